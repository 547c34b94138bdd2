// A scenario file is compiled once for a batch, so that saving it meanwhile changes no run, and evaluated for each run.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { LinkworkError } from '../../base/errors.ts';
import type { OpenedScenario } from '../../batch/host.ts';
import type { ScenarioSource } from '../../batch/job.ts';
import type { ScenarioFactory } from '../../batch/job-runner.ts';
import { remember } from '../../model/remember.ts';
import { evaluateScenario, type ModuleBody, type ModuleHost } from '../../scenario/modules.ts';
import { SCENES } from '../../scenes/index.ts';
import { compile, isRelative } from '../scenario/compile.ts';
import { findScenarioFile, scenarioHost } from '../scenario/load.ts';
import type { InputWatch } from './input-watch.ts';

/** A file that starts its own batch would do so again in every worker, without end. */
function refuseNestedBatch(): never {
  throw new LinkworkError('NESTED_BATCH', "A batch's scenario cannot call runBatch. Move that call to another file.");
}

/** Files that are not yet in `compiled` are added to it. */
function hostOf(compiled: Record<string, string>, watch?: InputWatch): ModuleHost {
  const fingerprinted = new Set(Object.keys(compiled));
  const files = new Map<string, string | undefined>();
  const bodies = new Map<string, Promise<ModuleBody>>();
  const packages = new Map<string, Promise<object>>();
  return {
    resolve: (specifier, parent) =>
      remember(files, `${parent}\n${specifier}`, () => scenarioHost.resolve(specifier, parent)),
    bodyOf(file) {
      if (!fingerprinted.has(file)) watch?.imported(file);
      return remember(bodies, file, async () => {
        compiled[file] ??= await compile(file);
        return runInThisContext(`(${compiled[file]})`, { filename: file });
      });
    },
    importPackage(specifier, parent) {
      // A .cjs file, or one that is missing.
      if (watch && isRelative(specifier)) watch.imported(fileURLToPath(new URL(specifier, pathToFileURL(parent))));
      return remember(packages, `${parent}\n${specifier}`, async () => {
        const exports = await scenarioHost.importPackage(specifier, parent);
        if (watch && /^(node:)?fs(\/promises)?$/.test(specifier)) return watch.fileSystem({ ...exports });
        return specifier === 'linkwork' ? { ...exports, runBatch: refuseNestedBatch } : exports;
      });
    },
  };
}

export function scenarioFactory({ reference, compiled }: ScenarioSource, watch?: InputWatch): ScenarioFactory {
  if (!compiled) return SCENES[reference].load;
  const host = hostOf(compiled, watch);
  return () => evaluateScenario(reference, host);
}

export async function openScenario(reference: string): Promise<OpenedScenario> {
  const path = reference.startsWith('file:') ? fileURLToPath(reference) : reference;
  const source = Object.hasOwn(SCENES, reference)
    ? { reference }
    : { reference: await findScenarioFile(path), compiled: {} };
  return { source, scenario: await scenarioFactory(source)() };
}
