import type { App } from '../app.ts';
import { Simulation } from '../library.ts';
import { button, checkbox, element, field, numberInput, select, showValue } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';

/** The settings that are not on the overlay. */
export function physics(app: App): void {
  const change = (settings: Parameters<Simulation['configure']>[0]) => app.attempt(() => app.sim.configure(settings));
  const ground = checkbox('Ground', true, (on) => change({ ground: on }));
  const selfCollision = checkbox('Self-collision', false, (on) => change({ enableSelfCollision: on }));
  const integrator = select(['implicit', 'rk4'] as const, (chosen) => change({ integrator: chosen }));
  const speed = numberInput('Speed', (realTimeFactor) => app.attempt(() => Object.assign(app.sim, { realTimeFactor })));
  speed.title = 'The real-time factor to aim for';

  const isFloating = () => app.sim.context.robot.spec.floatingBase;
  const reopen = async () => {
    const { model, settings, endEffector } = app.sim;
    const options = {
      ...settings,
      disablePairs: [],
      model,
      joints: app.sim.context.robot.spec.joints,
      passive: app.sim.context.robot.spec.passive,
      endEffector,
      floatingBase: !isFloating(),
      liftBase: true,
    };
    app.show(await Simulation.create(options));
  };
  const base = button('', () => app.attempt(reopen), 'Starts a new scene with this robot alone');

  const switches = element('div', { className: 'columns' }, ground.label, selfCollision.label);
  new Panel('Physics', switches, field('Speed', speed), field('Integrator', integrator), base);
  app.onSimulation.add(() => {
    base.textContent = `Reopen with a ${isFloating() ? 'fixed' : 'floating'} base`;
  });
  app.onRefresh.add(() => {
    const { settings, realTimeFactor } = app.sim;
    ground.input.checked = settings.ground;
    selfCollision.input.checked = settings.enableSelfCollision;
    showValue(integrator, settings.integrator);
    showValue(speed, realTimeFactor < Infinity ? String(realTimeFactor) : '');
  });
}
