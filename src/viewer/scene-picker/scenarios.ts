import { unknownName } from '../../base/checks.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { checkValue, type ParamValue } from '../../scenario/params.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { ScenarioRun } from '../../scenario/scenario-run.ts';
import { SCENES } from '../../scenes/index.ts';
import type { App } from '../app.ts';
import { Signal } from '../signal.ts';
import { type Notice, notify } from '../ui/notices.ts';
import { writeAddress, writeScenarioAddress } from './address.ts';
import { ScenePanel } from './scene-panel.ts';

/** Parameters' values, or their text. */
type Given = Readonly<Record<string, ParamValue>>;

interface Request {
  readonly scenario: Scenario;
  readonly given: Given;
  /** A bundled scene's name. */
  readonly scene?: string;
  readonly isRerun?: boolean;
}

function fits({ params }: Scenario, name: string, value: ParamValue): boolean {
  try {
    if (params?.[name]) checkValue(name, params[name], value);
    return params?.[name] !== undefined;
  } catch {
    return false;
  }
}

/** Runs scenarios in the page, one at a time. */
export class Scenarios {
  /** After an error in loading or running one has been shown. */
  readonly onError = new Signal<[unknown]>();
  readonly #app: App;
  readonly #panel: ScenePanel;
  #current: (Request & { readonly run: ScenarioRun }) | undefined;
  /** The latest request, until it is shown or refused. */
  #pending: Request | undefined;
  #notice: Notice | undefined;

  constructor(app: App) {
    this.#app = app;
    const restart = app.addCommand({ key: 'e', description: 'Run the scene again', run: () => this.#rerun({}) });
    this.#panel = new ScenePanel(app, Object.assign(restart, { textContent: 'Run again' }));
    app.onSimulation.add(() => {
      if (!this.#current || app.live === this.#current.run.sim) return;
      this.#current = undefined;
      this.#panel.hide();
      writeAddress({});
    });
  }

  /** The scenario that the running simulation belongs to. */
  get run(): ScenarioRun | undefined {
    return this.#current?.run;
  }

  /** These resolve once the scenario is shown, with its script under way. */
  async openScene(scene: string, given: Given = {}): Promise<void> {
    if (!Object.hasOwn(SCENES, scene)) throw unknownName('scene', scene, Object.keys(SCENES));
    await this.#open({ scenario: await SCENES[scene].load(), given, scene });
  }

  /** Opened again after a save, a file keeps those of the user's parameters that it still accepts. */
  async openFile(load: () => Promise<Scenario>, first: Given): Promise<void> {
    try {
      const scenario = await load();
      const last = this.#current?.scene === undefined ? this.#current : undefined;
      const kept = Object.entries(last?.given ?? {}).filter(([name, value]) => fits(scenario, name, value));
      await this.#open({ scenario, given: last ? Object.fromEntries(kept) : first });
    } catch (error) {
      this.#fail(error);
    }
  }

  async #rerun(changes: Given): Promise<void> {
    const last = this.#pending ?? this.#current;
    if (!last) return void notify('info', 'No scene is open. Choose one under Scenes.');
    try {
      await this.#open({ ...last, given: { ...last.given, ...changes }, isRerun: true });
    } catch (error) {
      if (this.#current) this.#showParams(this.#current.run);
      this.#tell(error);
    }
  }

  async #open(request: Request): Promise<void> {
    const { scenario, given, scene } = request;
    this.#pending = request;
    try {
      // The library sets up what a script may ask for, such as workers.
      const [{ ScenarioRun }] = await Promise.all([import('../../scenario/scenario-run.ts'), import('../library.ts')]);
      // The timeline records every simulation, and a file name here would mean nothing in a browser.
      const run = await ScenarioRun.prepare(scenario, { params: given, simulation: { record: false } });
      if (this.#pending !== request) return run.sim.dispose();
      const last = this.#current;
      this.#current = { ...request, run };
      this.#notice?.close();
      this.#panel.show(run, scenario.description ?? (scene === undefined ? '' : SCENES[scene].summary));
      // The controls stay through a rerun, so that the one in use keeps the focus.
      if (!request.isRerun || last?.scenario !== scenario) this.#showParams(run);
      writeScenarioAddress(run, scene);
      this.#app.show(run.sim, scenario.name, { keepCamera: last?.scenario.name === scenario.name });
      void this.#play(run);
    } finally {
      if (this.#pending === request) this.#pending = undefined;
    }
  }

  #showParams(run: ScenarioRun): void {
    this.#panel.showParams(run, (name, value) => this.#rerun({ [name]: value }));
  }

  async #play(run: ScenarioRun): Promise<void> {
    run.onError = (error) => this.#fail(error);
    await this.#app.viewport.whenSettled();
    if (run !== this.run) return;
    try {
      const { passed, checks, results } = await run.start();
      if (run !== this.run) return;
      const failures = checks.filter((check) => !check.passed).length;
      const verdict = checks.length === 0 ? 'done' : passed ? 'passed' : `${failures} of ${checks.length} failed`;
      this.#panel.setStatus(verdict, passed ? 'good' : 'bad');
      this.#panel.showResults(results);
    } catch (error) {
      if (run !== this.run) return;
      if (error instanceof LinkworkError && error.code === 'INTERRUPTED') return this.#panel.setStatus('stopped');
      run.sim.paused = true;
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    this.#panel.showError(messageOf(error));
    this.#tell(error);
  }

  #tell(error: unknown): void {
    if (!(error instanceof LinkworkError)) reportError(error);
    this.#notice?.close();
    this.#notice = notify('error', messageOf(error));
    this.onError.emit(error);
  }
}
