import { realpath, stat } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { listNames } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import * as library from '../../index.ts';
import { evaluateScenario, type ModuleHost } from '../../scenario/modules.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { SCENES } from '../../scenes/index.ts';
import { compile, isRelative, resolveImport } from './compile.ts';

const SCENARIO_FILE = /\.m?[jt]s$/i;

/** By its form alone: a bundled scene's name, or a .ts or .js file. */
export function namesScenario(reference: string): boolean {
  return Object.hasOwn(SCENES, reference) || SCENARIO_FILE.test(reference);
}

/** Node's own loader would find another copy of the library or none, and would never read a file again. */
export const scenarioHost: ModuleHost = {
  resolve: (specifier, parent) =>
    isRelative(specifier) && !specifier.endsWith('.cjs') ? resolveImport(specifier, parent) : undefined,
  bodyOf: async (file) => runInThisContext(`(${await compile(file)})`, { filename: file }),
  async importPackage(specifier, parent) {
    if (specifier === 'linkwork') return library;
    if (isBuiltin(specifier)) return import(/* @vite-ignore */ specifier);
    const file = resolveImport(specifier, parent);
    if (file) return import(/* @vite-ignore */ pathToFileURL(file).href);
    const remedy = isRelative(specifier) ? 'Correct the path' : 'Install that package';
    throw new LinkworkError('IMPORT_NOT_FOUND', `There is no "${specifier}" to import. ${remedy}.`);
  },
};

export async function findScenarioFile(reference: string): Promise<string> {
  const status = await stat(reference).catch(() => undefined);
  if (status?.isFile() && SCENARIO_FILE.test(reference)) return realpath(reference);
  const message = `There is no scenario ${reference}. Give a .ts or .js file, or one of: ${listNames(Object.keys(SCENES))}.`;
  throw new LinkworkError(SCENARIO_FILE.test(reference) ? 'FILE_NOT_FOUND' : 'UNKNOWN_SCENE', message);
}

/** A bundled scene by its name, or the default export of a file, which is read anew on each call. */
export async function loadScenario(reference: string): Promise<Scenario> {
  if (Object.hasOwn(SCENES, reference)) return SCENES[reference].load();
  return evaluateScenario(await findScenarioFile(reference), scenarioHost);
}
