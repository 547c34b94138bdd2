// Runs a scenario's files once they are compiled. Node and the page share this, and so treat a file alike.
import { LinkworkError } from '../base/errors.ts';
import { located } from './place.ts';
import { isScenario, type Scenario } from './scenario.ts';

type Exports = Record<string, unknown>;
type Import = (specifier: string) => Promise<unknown>;

/** A file as a function. */
export type ModuleBody = (exports: Exports, module: { exports: Exports }, load: Import) => Promise<void>;

export interface ModuleHost {
  /** The file that `specifier` means in `parent`, if it is one of the scenario's own. */
  resolve(specifier: string, parent: string): string | undefined;
  bodyOf(file: string): Promise<ModuleBody>;
  /** Any other import, "linkwork" included. */
  importPackage(specifier: string, parent: string): Promise<object>;
}

/** Evaluates `entry` and its imports afresh, and gives its default export. */
export async function evaluateScenario(entry: string, host: ModuleHost): Promise<Scenario> {
  const modules = new Map<string, { exports: Exports }>();

  async function evaluate(file: string): Promise<Exports> {
    const known = modules.get(file);
    if (known) return known.exports;
    const module = { exports: {} };
    modules.set(file, module);
    await (await host.bodyOf(file))(module.exports, module, async (specifier) => {
      const own = host.resolve(specifier, file);
      return own ? evaluate(own) : { ...(await host.importPackage(specifier, file)), __esModule: true };
    });
    return module.exports;
  }

  const { default: scenario } = await evaluate(entry).catch((error) => {
    throw located(error, 'SCENARIO_UNREADABLE', 'Loading');
  });
  if (isScenario(scenario)) return scenario;
  const message = `${entry} does not export a scenario. Write: export default defineScenario({ ... }).`;
  throw new LinkworkError('NOT_A_SCENARIO', message);
}
