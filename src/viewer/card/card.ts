import './card.css';
import { Button } from '@babylonjs/gui/2D/controls/button.js';
import { Rectangle } from '@babylonjs/gui/2D/controls/rectangle.js';
import type { TextBlock } from '@babylonjs/gui/2D/controls/textBlock.js';
import { DRIVE_MODES, type DriveMode } from '../../components/state.ts';
import { clamp } from '../../math/elementary.ts';
import type { App, Command } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { changeSettings } from '../document/settings.ts';
import { button, element, region, select, setOptions, showValue } from '../ui/dom.ts';
import { actuatorSliders, command, jointSliders, neutralCommands } from './joint-sliders.ts';
import { SliderList, type SliderSpec } from './slider-list.ts';
import { pixelsToUnits, REM, Surface, themeColor } from './surface.ts';

/** In rem. A lower view gets rows of one line. */
const ROOMY_HEIGHT = 42;

function worldSliders(app: App, doc: CellDocument): SliderSpec[] {
  const gravity: SliderSpec = {
    name: 'Gravity',
    unit: 'm/s²',
    digits: 2,
    range: [-20, 20],
    target: () => app.sim.settings.gravity[2],
    set: (z) => changeSettings(app, doc, { gravity: app.sim.settings.gravity.with(2, clamp(z, -20, 20)) }),
  };
  const timeStep: SliderSpec = {
    name: 'Time step',
    unit: 's',
    digits: 3,
    range: [0.001, 0.1],
    target: () => app.sim.settings.timeStep,
    set: (seconds) => changeSettings(app, doc, { timeStep: clamp(seconds, 0.001, 0.1) }),
  };
  return [gravity, timeStep];
}

const isEngaged = ({ context: { world, robot } }: App['robot'], actuator: number): boolean =>
  world.actuator.engaged[robot.actuators[actuator]] === 1;

function timeButtons(app: App, surface: Surface): HTMLElement {
  const row = element('div', { className: 'buttons row' });
  const add = (label: string, action: Command) => {
    const place = Object.assign(app.addCommand(action), { textContent: label });
    const control = surface.mount(Button.CreateSimpleButton(label, label), row.appendChild(place), {
      background: themeColor('raised'),
      thickness: 0,
      cornerRadius: 6,
      fontSize: '14px',
      hoverCursor: 'pointer',
    });
    control.onPointerClickObservable.add(() => app.attempt(action.run));
    return { place, caption: control.textBlock as TextBlock };
  };
  const pause = add('Pause', { key: ' ', description: 'Pause or resume', run: () => app.togglePause() });
  add('Step', { key: '.', description: 'Pause, and run one tick', run: () => app.stepOnce() });
  add('Reset', { key: 'r', description: 'Return to the start, as the cell was edited', run: () => app.sim.reset() });
  app.onRefresh.add(() => {
    const { paused } = app.transport;
    const text = paused ? 'Resume' : 'Pause';
    if (pause.caption.text === text) return;
    app.viewport.invalidate();
    pause.place.textContent = text;
    Object.assign(pause.caption, { text, color: themeColor(paused ? 'amber' : 'text') });
  });
  return row;
}

/** The overlay on the viewport: a slider for each joint, gravity and the time step, and pause, step and reset. */
export function card(app: App, doc: CellDocument): void {
  const surface = new Surface(app.viewport);
  const root = region('view').appendChild(element('section', { className: 'card', ariaLabel: 'Joints' }));
  const backing = { background: `${themeColor('surface')}f0`, thickness: 0, cornerRadius: 10, isPointerBlocker: true };
  surface.mount(new Rectangle(), root, backing);

  const disclosure = button('Joints', () => {
    disclosure.ariaExpanded = String(!root.classList.toggle('collapsed'));
  });
  Object.assign(disclosure, { className: 'disclosure', ariaExpanded: 'true' });
  new ResizeObserver(() => {
    app.viewport.inset = root.offsetHeight > app.viewport.canvas.clientHeight / 3 ? root.offsetWidth : 0;
  }).observe(root);

  const changeMode = (chosen: DriveMode | 'actuator') =>
    app.attempt(() => {
      app.takeOver();
      if (chosen === 'actuator') app.robot.setControls(app.robot.getControls());
      else command(app.robot, chosen, neutralCommands(app.robot, chosen));
    });
  const guarded = (spec: SliderSpec): SliderSpec => ({ ...spec, set: (value) => app.attempt(() => spec.set(value)) });
  const mode = Object.assign(select(DRIVE_MODES, changeMode), { ariaLabel: 'Drive mode', title: 'Drive mode' });
  const byActuators = element('option', {}, 'actuator');
  mode.append(element('option', { hidden: true }, 'mixed'));
  const keyframes = select([], () =>
    app.attempt(() => {
      const name = app.robot.keyframeNames[keyframes.selectedIndex - 1];
      keyframes.selectedIndex = 0;
      app.takeOver();
      if (name !== undefined) app.robot.resetToKeyframe(name);
    }),
  );
  keyframes.ariaLabel = 'Keyframe';
  const angles = Object.assign(
    select(['deg', 'rad'] as const, (unit) => Object.assign(app, { angles: unit })),
    { ariaLabel: 'Angle unit', title: 'Angle unit' },
  );
  const robots = select([], () => {
    app.robotIndex = robots.selectedIndex;
  });
  robots.ariaLabel = 'Robot';

  const [joints, world] = [new SliderList(surface, 'scrolling'), new SliderList(surface)];
  const header = element('header', {}, disclosure, mode, angles);
  root.append(header, robots, keyframes, joints.root, world.root, timeButtons(app, surface));

  let layout = '';
  let wasCompact: boolean | undefined;
  app.onSimulation.add(() => {
    layout = '';
  });
  app.onRefresh.add(() => {
    const names = app.sim.robots.map(({ name }) => name);
    const modes = app.robot.getDriveModes();
    const isCompact = pixelsToUnits(app.viewport.canvas.clientHeight) < ROOMY_HEIGHT * REM;
    if (isCompact !== wasCompact) world.show(worldSliders(app, doc).map(guarded), isCompact);
    wasCompact = root.classList.toggle('compact', isCompact);
    const wanted = JSON.stringify([names, app.robotIndex, modes, app.angles, isCompact]);
    if (wanted !== layout) {
      layout = wanted;
      setOptions(robots, names);
      Object.assign(robots, { hidden: names.length < 2, value: app.robot.name });
      const { actuatorNames, keyframeNames } = app.robot;
      setOptions(keyframes, ['Go to a keyframe…', ...keyframeNames]);
      keyframes.hidden = keyframeNames.length === 0;
      if (actuatorNames.length === 0) byActuators.remove();
      else mode.append(byActuators);
      const driven = jointSliders(app).filter((_, i) => modes[i] !== 'actuator');
      joints.show(
        [...driven, ...actuatorSliders(app).filter((_, i) => isEngaged(app.robot, i))].map(guarded),
        isCompact,
      );
    }
    showValue(mode, new Set(modes).size > 1 ? 'mixed' : (modes[0] ?? 'position'));
    joints.refresh();
    world.refresh();
  });
}
