import { checkName, checkOptions, invalid } from '../base/checks.ts';
import { type LinkworkError, messageOf } from '../base/errors.ts';
import type { Logger } from '../components/loggers.ts';
import type { System } from '../ecs/schedule.ts';
import type { Simulation } from '../simulation/simulation.ts';
import type { Check } from './checks.ts';
import { addComponent, type Component } from './component.ts';
import { type Control, type ControlOptions, createControl, type Guard } from './controls.ts';
import type { Params } from './params.ts';
import { placeOf, ScenarioError } from './place.ts';
import { createQuery, type Query } from './query.ts';

/** Controllers and debug drawing are added on `sim`, as anywhere else. */
export interface PluginContext<Values = Params> {
  readonly sim: Simulation;
  readonly params: Values;
  readonly check: Check;
  addSystem(system: System): void;
  /** `fields` gives the count of numbers in each field. */
  addComponent<Field extends string>(name: string, fields: Readonly<Record<Field, number>>): Component<Field>;
  /** The entities that have all these components, the plugin's own or built-in ones such as "Joint". */
  query(...components: string[]): Query;
  /** A logger samples each finished tick, in the record system. */
  addLogger(logger: Logger): void;
  /** Shown in the page. Headless it keeps its first value. */
  addControl(control: ControlOptions): void;
}

/** Runs once, after the robots and props are in place and before the script. */
export type Plugin<Values = Params> = (context: PluginContext<Values>) => void | Promise<void>;

interface PluginHost extends Pick<PluginContext, 'sim' | 'params' | 'check'> {
  readonly controls: Control[];
  fail(error: LinkworkError): void;
}

export function createPluginContext({ sim, params, check, controls, fail }: PluginHost): PluginContext {
  const { world } = sim.context;

  const guard: Guard = (who, action) => {
    if (typeof action !== 'function') throw invalid(who, 'given a function', action);
    const added = placeOf(new Error());
    return (...values) => {
      try {
        const result = action(...values);
        if (!(result instanceof Promise)) return result;
        result.catch(() => undefined);
        throw new Error('it is async, but a tick cannot wait. Await in the script instead.');
      } catch (error) {
        const message = `${who} failed at tick ${sim.tick}: ${messageOf(error)}`;
        fail(new ScenarioError('PLUGIN_FAILED', message, placeOf(error) ?? added, error));
        return undefined;
      }
    };
  };

  return {
    sim,
    params,
    check,
    addSystem(system) {
      checkOptions('A system', system, ['name', 'before', 'after', 'run']);
      sim.addSystem({ ...system, run: guard(`System "${system.name}"`, system.run) });
    },
    addComponent: (name, fields) => addComponent(world.entities, name, fields),
    query: (...components) => createQuery(world.entities, components),
    addLogger(logger) {
      checkOptions('A logger', logger, ['name', 'sample']);
      const name = checkName("A logger's name", logger.name);
      world.addLogger({ name, sample: guard(`Logger "${name}"`, logger.sample) });
    },
    addControl(options) {
      controls.push(createControl(options, guard));
    },
  };
}
