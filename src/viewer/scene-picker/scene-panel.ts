import type { CheckResult } from '../../scenario/checks.ts';
import type { Control } from '../../scenario/controls.ts';
import type { ParamValue } from '../../scenario/params.ts';
import type { Results } from '../../scenario/scenario.ts';
import type { ScenarioRun } from '../../scenario/scenario-run.ts';
import type { App } from '../app.ts';
import { button, element, table } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';
import { settingControl } from './setting.ts';

const shorten = (value: ParamValue | null): string =>
  String(typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value);

function checkLine({ name, passed, detail }: CheckResult): HTMLElement {
  const mark = element('span', { role: 'img', ariaLabel: passed ? 'passed' : 'failed' }, passed ? '✓' : '✗');
  const text = element('div', {}, element('p', {}, name), element('p', { className: 'hint small' }, detail ?? ''));
  return element('div', { className: `verdict ${passed ? 'good' : 'bad'}` }, mark, text);
}

/** A scenario's parameters, its plugins' controls, and what its run has come to. */
export class ScenePanel {
  readonly #app: App;
  readonly #panel: Panel;
  readonly #summary = element('p', { className: 'hint' });
  readonly #error = element('p', { className: 'fault', hidden: true });
  readonly #params = element('div', { className: 'stack' });
  readonly #controls = element('div', { className: 'stack' });
  readonly #checks = element('div', { className: 'stack' });
  readonly #results = element('div');
  #run: ScenarioRun | undefined;
  #readouts: (() => void)[] = [];
  #shownChecks = '';

  constructor(app: App, restart: HTMLButtonElement) {
    this.#app = app;
    const parts = [this.#summary, this.#error, this.#params, this.#controls, restart, this.#checks, this.#results];
    this.#panel = new Panel('Scene', ...parts);
    this.#panel.body.classList.add('scene');
    this.hide();
    app.onRefresh.add(() => this.#refresh());
  }

  show(run: ScenarioRun, summary: string): void {
    const isNew = this.#run?.scenario !== run.scenario;
    this.#run = run;
    this.#readouts = [];
    this.#summary.textContent = summary;
    this.#panel.root.hidden = false;
    this.#error.hidden = true;
    this.#controls.replaceChildren();
    this.#results.replaceChildren();
    this.setStatus('running');
    if (isNew) this.#panel.reveal();
  }

  showParams({ scenario, params }: ScenarioRun, change: (name: string, value: ParamValue) => void): void {
    const controls = Object.entries(scenario.params ?? {}).map(([label, spec]) =>
      settingControl({ label, spec, value: params[label], whileDragged: false, change: (to) => change(label, to) }),
    );
    this.#params.replaceChildren(...controls);
  }

  hide(): void {
    this.#run = undefined;
    this.#panel.root.hidden = true;
    this.#params.replaceChildren();
  }

  setStatus(text: string, tone: '' | 'good' | 'bad' = ''): void {
    Object.assign(this.#panel.badge, { textContent: text, className: `badge ${tone}` });
  }

  showResults(results: Results): void {
    this.#results.replaceChildren(table(Object.entries(results).map(([name, value]) => [name, shorten(value)])));
  }

  showError(message: string): void {
    Object.assign(this.#error, { textContent: message, hidden: false });
    this.#panel.open = true;
    this.setStatus('error', 'bad');
  }

  #refresh(): void {
    if (!this.#run) return;
    const { controls, checks } = this.#run;
    for (const control of controls.slice(this.#controls.children.length)) this.#controls.append(this.#render(control));
    for (const read of this.#readouts) read();
    if (this.#shownChecks === JSON.stringify(checks)) return;
    this.#shownChecks = JSON.stringify(checks);
    this.#checks.replaceChildren(...checks.map(checkLine));
  }

  #render(control: Control): HTMLElement {
    const { label } = control;
    if (control.type === 'button') return button(label, () => this.#app.attempt(control.onPress));
    if (control.type === 'readout') {
      const reading = element('output', { ariaLabel: label, ariaLive: 'off' });
      this.#readouts.push(() => reading.replaceChildren(shorten(control.read())));
      return table([[label, reading]]);
    }
    const change = (value: ParamValue) => this.#app.attempt(() => control.onChange(value as never));
    const { value } = control;
    return settingControl({ label, spec: { ...control, default: value }, value, whileDragged: true, change });
  }
}
