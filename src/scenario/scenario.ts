import { checkName, checkOptions, invalid } from '../base/checks.ts';
import type { BodyOptions } from '../engine/features/props/prop-spec.ts';
import type { RobotOptions, ToolOptions } from '../engine/features/robots/robot-options.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { BUNDLED_ROBOTS, BUNDLED_TOOLS } from '../simulation/bundled-robots.ts';
import type { LoadBodyOptions } from '../simulation/load-body.ts';
import { modelOf } from '../simulation/load-model.ts';
import type { SimulationOptions } from '../simulation/options.ts';
import { checkTools } from '../simulation/tools.ts';
import { checkParamSpec, type ParamSpecs, type Params, type ParamsOf } from './params.ts';
import { callingFile } from './place.ts';
import type { Plugin, PluginContext } from './plugin.ts';

/** What a script returns. A batch makes a column of each. */
export type Results = Readonly<Record<string, number | string | boolean | null>>;

export interface ScriptContext<Values = Params> extends PluginContext<Values> {
  /** Lets this much simulated time pass, rounded up to whole ticks. */
  wait(seconds: number): Promise<void>;
  /** Asks now and after every tick. Rejects with TIMED_OUT after `timeout` simulated seconds; default 60. */
  until(condition: () => boolean, options?: { timeout?: number }): Promise<void>;
}

type PropOptions = BodyOptions | LoadBodyOptions;

/** A value, or a function that makes it from the parameters. */
type Dependent<Value, Values> = Value | ((params: Values) => Value);

interface ScenarioDefinition<Specs extends ParamSpecs = ParamSpecs, Values = ParamsOf<Specs>> {
  /** Default: the file's name. */
  readonly name?: string;
  readonly description?: string;
  readonly params?: Specs;
  /** As for `Simulation.create`, with paths relative to the scenario's file. */
  readonly simulation?: Dependent<SimulationOptions, Values>;
  /** More robots, as for `addRobot`. They follow the first in `sim.robots`. */
  readonly robots?: Dependent<readonly (RobotOptions & { readonly name: string })[], Values>;
  /** As for `addBody`, or with a `model`, for `loadBody`. */
  readonly props?: Dependent<readonly PropOptions[], Values>;
  readonly plugins?: readonly Plugin<Values>[];
  // biome-ignore lint/suspicious/noConfusingVoidType: a script need not return anything
  script(context: ScriptContext<Values>): Promise<Results | void> | Results | void;
}

export interface Scenario extends ScenarioDefinition<ParamSpecs, Params> {
  readonly kind: 'scenario';
  readonly name: string;
  /** The file that defined it, which relative paths start from. */
  readonly file?: string;
  /** @internal Where the page cannot open the files itself: the models of `robotsOf`, then of the loaded `propsOf`. */
  readonly loadModels?: (params: Params) => Promise<RobotModel[]>;
}

const FIELDS = ['name', 'description', 'params', 'simulation', 'robots', 'props', 'plugins', 'script'];

export function defineScenario<const Specs extends ParamSpecs = Record<never, never>>(
  definition: ScenarioDefinition<Specs>,
): Scenario {
  checkOptions('defineScenario', definition, FIELDS);
  const { params = {}, plugins = [], script } = definition;
  if (typeof script !== 'function') throw invalid("A scenario's script", 'a function', script);
  if (!Array.isArray(plugins) || plugins.some((plugin) => typeof plugin !== 'function')) {
    throw invalid("A scenario's plugins", 'a list of functions', plugins);
  }
  checkOptions("A scenario's params", params, Object.keys(params ?? {}));
  for (const [name, spec] of Object.entries(params as ParamSpecs)) checkParamSpec(`Parameter "${name}"`, spec);
  const file = callingFile();
  const stem = file?.replace(/^.*\//, '').replace(/(\.scenario)?\.\w+(\?.*)?$/, '');
  const name = checkName("A scenario's name", definition.name ?? (stem || 'scenario'));
  return { ...(definition as unknown as Scenario), kind: 'scenario', name, file };
}

export function isScenario(value: unknown): value is Scenario {
  return (value as Scenario | undefined)?.kind === 'scenario';
}

function evaluate<Value>(given: Dependent<Value, Params>, params: Params): Value {
  return typeof given === 'function' ? (given as (params: Params) => Value)(params) : given;
}

function listOf<Item>(what: string, given: Dependent<readonly Item[], Params> = [], params: Params): readonly Item[] {
  const list = evaluate(given, params);
  if (!Array.isArray(list)) throw invalid(`A scenario's ${what}`, 'a list', list);
  return list;
}

function beside(file: string | undefined, path: string): string {
  if (file === undefined || typeof path !== 'string' || /^([a-z][a-z+]*:|[\\/]|$)/i.test(path)) return path;
  return file.replace(/[^/]*$/, '') + path.replace(/^\.\//, '');
}

function withPathsFrom<Options extends RobotOptions>(
  file: string | undefined,
  options: Options,
  bundled = BUNDLED_ROBOTS,
): Options {
  if (typeof options !== 'object' || options === null) throw invalid("A robot's options", 'an object', options);
  const { packages, tools } = options;
  const model = modelOf(options);
  const forTool = (tool: ToolOptions): ToolOptions => withPathsFrom(file, tool, [...BUNDLED_ROBOTS, ...BUNDLED_TOOLS]);
  const folders = Object.entries(packages ?? {}).map(([name, folder]) => [name, beside(file, folder)]);
  return {
    ...options,
    urdf: undefined,
    model: typeof model === 'string' && !bundled.includes(model) ? beside(file, model) : model,
    ...(tools !== undefined && { tools: checkTools(tools).map(forTool) }),
    ...(folders.length > 0 && { packages: Object.fromEntries(folders) }),
  };
}

/** The options of the simulation and of each further robot, for these parameters. */
export function robotsOf(
  { simulation = {}, robots, file }: Scenario,
  params: Params,
  overrides: SimulationOptions = {},
): [SimulationOptions, ...(RobotOptions & { readonly name: string })[]] {
  const own = withPathsFrom(file, evaluate(simulation, params));
  const first = { ...own, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
  [first.model, first.urdf] = [modelOf(overrides) ?? own.model, undefined];
  first.packages = { ...own.packages, ...overrides.packages };
  first.xacroArgs = { ...own.xacroArgs, ...overrides.xacroArgs };
  return [first, ...listOf('robots', robots, params).map((robot) => withPathsFrom(file, robot))];
}

export function isLoadedProp(prop: PropOptions): prop is LoadBodyOptions {
  return typeof prop === 'object' && prop !== null && ('model' in prop || 'urdf' in prop);
}

export function propsOf({ props, file }: Scenario, params: Params): PropOptions[] {
  return listOf('props', props, params).map((prop) => (isLoadedProp(prop) ? withPathsFrom(file, prop, []) : prop));
}
