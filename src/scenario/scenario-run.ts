import { checkOptions, invalid } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { withLoaded } from '../simulation/load-model.ts';
import type { SimulationOptions } from '../simulation/options.ts';
import { SIMULATION_OPTIONS } from '../simulation/setup.ts';
import { Simulation } from '../simulation/simulation.ts';
import { type CheckResult, createCheck } from './checks.ts';
import type { Control } from './controls.ts';
import { type Params, resolveParams } from './params.ts';
import { located } from './place.ts';
import { createPluginContext, type PluginContext } from './plugin.ts';
import { isLoadedProp, isScenario, propsOf, type Results, robotsOf, type Scenario } from './scenario.ts';
import { until, wait } from './waiting.ts';

interface ScenarioOptions {
  /** Values, or their text as a command line gives it. The rest keep their defaults. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** These win over the scenario's own. */
  readonly simulation?: SimulationOptions;
}

export interface ScenarioOutcome {
  /** Whether every check passed. */
  readonly passed: boolean;
  readonly checks: readonly CheckResult[];
  readonly results: Results;
  readonly params: Params;
  /** As the script left it. */
  readonly sim: Simulation;
}

/** A scenario's world, set up and held at its first tick until `start`. */
export class ScenarioRun {
  readonly scenario: Scenario;
  readonly params: Params;
  readonly sim: Simulation;
  /** A script may add to these later on. */
  readonly controls: Control[] = [];
  /** Told of a plugin's error, also after the script has ended. The simulation is paused by then. */
  onError: ((error: LinkworkError) => void) | undefined;
  readonly #checks = new Map<string, CheckResult>();
  readonly #context: PluginContext;
  #failure: LinkworkError | undefined;
  #outcome: Promise<ScenarioOutcome> | undefined;

  private constructor(scenario: Scenario, params: Params, sim: Simulation) {
    this.scenario = scenario;
    this.params = params;
    this.sim = sim;
    sim.context.runner.holds++;
    sim.context.runner.explain = (error) => located(error, 'PLUGIN_FAILED', `A callback at tick ${sim.tick}`);
    const fail = (error: LinkworkError): void => {
      this.#failure ??= error;
      sim.context.runner.halt(error);
      this.onError?.(error);
    };
    this.#context = createPluginContext({
      sim,
      params,
      check: createCheck(this.#checks),
      controls: this.controls,
      fail,
    });
  }

  /** Loads the robots, adds the props and runs the plugins. Whatever is wrong with them is refused here. */
  static async prepare(scenario: Scenario, options: ScenarioOptions = {}): Promise<ScenarioRun> {
    if (!isScenario(scenario)) throw invalid('The scenario', 'what defineScenario returns', scenario);
    checkOptions('runScenario', options, ['params', 'simulation']);
    const { simulation = {} } = options;
    checkOptions("runScenario's simulation", simulation, SIMULATION_OPTIONS);
    const params = resolveParams(scenario.params, options.params);
    let sim: Simulation | undefined;
    try {
      const [first, ...others] = robotsOf(scenario, params, simulation);
      const models = (await scenario.loadModels?.(params)) ?? [];
      sim = await Simulation.create(withLoaded(first, models[0]));
      for (const [i, robot] of others.entries()) await sim.addRobot(withLoaded(robot, models[i + 1]));
      const parts = models.slice(1 + others.length);
      for (const prop of propsOf(scenario, params)) {
        if (isLoadedProp(prop)) await sim.loadBody(withLoaded(prop, parts.shift()));
        else sim.addBody(prop);
      }
      const run = new ScenarioRun(scenario, params, sim);
      for (const plugin of scenario.plugins ?? []) await plugin(run.#context);
      return run;
    } catch (error) {
      sim?.dispose();
      throw located(error, 'PLUGIN_FAILED', 'Setting up');
    }
  }

  /** So far. */
  get checks(): CheckResult[] {
    return [...this.#checks.values()];
  }

  /** Runs the script, once. A failed check resolves; an error rejects, and leaves `sim` as it was then. */
  start(): Promise<ScenarioOutcome> {
    this.#outcome ??= this.#play();
    return this.#outcome;
  }

  async #play(): Promise<ScenarioOutcome> {
    const { sim, params } = this;
    try {
      const returned = await this.scenario.script({
        ...this.#context,
        wait: (seconds) => wait(sim, seconds),
        until: (condition, options) => until(sim, condition, options),
      });
      if (this.#failure) throw this.#failure;
      if (sim.context.runner.isBusy) {
        throw new LinkworkError('NOT_AWAITED', 'The script ended during a motion or a wait. Put await before it.');
      }
      const { checks } = this;
      return { passed: checks.every(({ passed }) => passed), checks, results: checkResults(returned), params, sim };
    } catch (error) {
      const failure = this.#failure ?? located(error, 'SCRIPT_FAILED', 'The script');
      // An interruption is the user's own doing, such as Reset.
      if (failure.code !== 'INTERRUPTED') sim.context.runner.abandon();
      throw failure;
    } finally {
      sim.context.runner.holds--;
    }
  }
}

function checkResults(results: unknown = {}): Results {
  if (typeof results !== 'object' || results === null || Array.isArray(results)) {
    throw invalid('What a script returns', 'an object of results, such as { error: 0.01 }', results);
  }
  const entries = Object.entries(results).map(([name, value = null]) => {
    if (value === null || ['number', 'string', 'boolean'].includes(typeof value)) return [name, value];
    throw invalid(`The result "${name}"`, 'a number, a string, true, false or null', value);
  });
  return Object.fromEntries(entries);
}

/** Sets the scenario up and runs its script to the end. */
export async function runScenario(scenario: Scenario, options?: ScenarioOptions): Promise<ScenarioOutcome> {
  return (await ScenarioRun.prepare(scenario, options)).start();
}
