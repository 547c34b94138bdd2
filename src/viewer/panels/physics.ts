import type { SettingsOptions } from '../../engine/features/settings/setting-checks.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { changeSettings } from '../document/settings.ts';
import { checkbox, element, field, numberInput, select, showValue } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { Panel } from '../ui/panel.ts';

/** The settings that are not on the overlay. */
export function physics(app: App, doc: CellDocument): void {
  const change = (settings: SettingsOptions) => app.attempt(() => changeSettings(app, doc, settings));
  const ground = checkbox('Ground', true, (on) => change({ ground: on }));
  const selfCollision = checkbox('Self-collision', false, (on) => change({ enableSelfCollision: on }));
  const integrator = select(['implicit', 'rk4'] as const, (chosen) => change({ integrator: chosen }));
  const speed = numberInput('Speed', (factor) => {
    if (factor > 0) app.sim.realTimeFactor = factor;
    else notify('error', `Speed must be above 0, so it stays ${app.sim.realTimeFactor}.`);
  });
  speed.title = 'The real-time factor to aim for';

  const switches = element('div', { className: 'columns' }, ground.label, selfCollision.label);
  new Panel('Physics', switches, field('Speed', speed), field('Integrator', integrator)).open = true;
  app.onRefresh.add(() => {
    const { settings, realTimeFactor } = app.sim;
    ground.input.checked = settings.ground;
    selfCollision.input.checked = settings.enableSelfCollision;
    showValue(integrator, settings.integrator);
    showValue(speed, realTimeFactor < Infinity ? String(realTimeFactor) : '');
  });
}
