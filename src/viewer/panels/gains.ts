import { AXIS_GAINS, type ControllerType, GAIN_NAMES, type GainName } from '../../control/law.ts';
import { XYZ } from '../../math/vector.ts';
import type { ControllerHandle } from '../../simulation/controllers.ts';
import type { App } from '../app.ts';
import { checkHasJoints } from '../joints.ts';
import { button, element, field, numberInput, select, setOptions, showValue } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';

const NONE = 'joint drives';
const LAWS = [NONE, ...Object.keys(GAIN_NAMES).filter((type) => type !== 'function')];
/** A gain's slider is logarithmic, and spans this many decades either side of the value that it starts at. */
const DECADES = 2;

function gainRow(app: App, controller: ControllerHandle, gain: GainName, label: string, index: number) {
  const values = () => controller.gains[gain] as readonly number[];
  const tune = (value: number) =>
    app.attempt(() => {
      controller.tune({ [gain]: values().with(index, value) });
      refresh(value);
    });
  const middle = Math.log10(values()[index] > 0 && values()[index] < Infinity ? values()[index] : 1);
  const slider = element('input', {
    type: 'range',
    min: String(middle - DECADES),
    max: String(middle + DECADES),
    step: 'any',
    ariaLabel: `${gain} of ${label}, slider`,
    oninput: () => tune(Number((10 ** slider.valueAsNumber).toPrecision(3))),
  });
  const input = numberInput(`${gain} of ${label}`, tune);
  const root = element('div', { className: 'gain' }, element('span', { title: label }, label), slider, input);
  const refresh = (value: number) => {
    showValue(slider, String(value > 0 ? Math.log10(value) : slider.min));
    showValue(input, String(Number(value.toPrecision(4))));
  };
  return { root, refresh };
}

/** Puts a control law on the robot, and tunes its gains while it runs. */
export function gains(app: App): void {
  const current = (): ControllerHandle | undefined => {
    const all = app.robot.controllers.list();
    return all.find(({ name }) => name === controllers.value) ?? all[0];
  };
  const changeLaw = (type: string) => {
    checkHasJoints(app.robot, 'to control');
    const last = current();
    if (type === NONE) last?.remove();
    else app.robot.controllers.attach({ type: type as ControllerType, joints: last?.joints });
  };
  const restoreDefaults = () => {
    const controller = current();
    controller?.tune(Object.fromEntries(GAIN_NAMES[controller.type].map((name) => [name, null])));
  };
  const law = select(LAWS, (type) => app.attempt(() => changeLaw(type)));
  law.append(element('option', { hidden: true }, 'function'));
  const [controllers, gain] = [select([]), select([])];
  const [controllerField, gainField] = [field('Controller', controllers), field('Gain', gain)];
  const list = element('div', { className: 'gains' });
  const defaults = button('Default gains', () => app.attempt(restoreDefaults));
  const hint = element(
    'p',
    { className: 'hint' },
    'The joints’ own drives follow their targets as closely as the limits allow, and have no gains. Choose a law to tune one.',
  );
  const panel = new Panel('Gains', controllerField, field('Law', law), hint, gainField, list, defaults);

  let layout = '';
  let rows: ReturnType<typeof gainRow>[] = [];
  app.onSimulation.add(() => {
    layout = '';
  });
  app.onRefresh.add(() => {
    const controller = current();
    panel.badge.textContent = controller?.type ?? '';
    if (!panel.open) return;
    showValue(law, controller?.type ?? NONE);
    const names = app.robot.controllers.list().map(({ name }) => name);
    const describe = () =>
      JSON.stringify([app.robotIndex, names, controller?.name, controller?.type, controller?.joints, gain.value]);
    if (layout !== describe()) {
      setOptions(controllers, names);
      setOptions(gain, controller ? GAIN_NAMES[controller.type] : []);
      const chosen = gain.value as GainName;
      const labels = AXIS_GAINS.includes(chosen) ? XYZ : (controller?.joints ?? []);
      rows = controller && chosen ? labels.map((label, i) => gainRow(app, controller, chosen, label, i)) : [];
      list.replaceChildren(...rows.map(({ root }) => root));
      controllerField.hidden = names.length < 2;
      gainField.hidden = list.hidden = defaults.hidden = rows.length === 0;
      hint.hidden = controller !== undefined;
      layout = describe();
    }
    const values = controller?.gains[gain.value as GainName] ?? [];
    for (const [i, row] of rows.entries()) row.refresh(values[i]);
  });
}
