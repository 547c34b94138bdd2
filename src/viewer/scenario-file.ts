// The scenario file that `linkwork view` serves.

import { LinkworkError } from '../base/errors.ts';
import { remember } from '../model/remember.ts';
import { evaluateScenario, type ModuleBody } from '../scenario/modules.ts';
import type { Params } from '../scenario/params.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { ServedModule, ServedRobot } from './launch.ts';
import { fetchServedRobot } from './opening/open-robot.ts';
import { importSource, packageNamed } from './script/modules.ts';

async function ask<Value>(path: string): Promise<Value> {
  const response = await fetch(`scenario/${path}`).catch(() => undefined);
  if (!response?.ok) throw new LinkworkError('FETCH_FAILED', 'The local server is gone. Run "linkwork view" again.');
  const { value, error } = await response.json();
  if (error) throw Object.assign(new LinkworkError(error.code, error.message), { file: error.file, line: error.line });
  return value;
}

async function loadModels(params: Params) {
  const query = new URLSearchParams(Object.entries(params).map(([name, value]) => [name, String(value)]));
  // Copies of a part have the same files, which are fetched once.
  const models = new Map<string, ReturnType<typeof fetchServedRobot>>();
  const served = await ask<ServedRobot[]>(`robots?${query}`);
  return Promise.all(served.map((each) => remember(models, `${each.files}`, () => fetchServedRobot(each))));
}

/** The file as it is now. */
export async function fetchScenarioFile(): Promise<Scenario> {
  const { entry, modules } = await ask<{ entry: string; modules: Record<string, ServedModule> }>('modules');
  const scenario = await evaluateScenario(entry, {
    resolve: (specifier, parent) => modules[parent].imports[specifier],
    bodyOf: (file) => importSource<ModuleBody>(modules[file].source),
    importPackage: async (specifier) => packageNamed(specifier),
  });
  return { ...scenario, loadModels };
}

/** Calls `reload` after each save, never twice at once. */
export function onSave(reload: () => Promise<unknown>): void {
  let queue: Promise<unknown> = Promise.resolve();
  new EventSource('scenario/saves').onmessage = () => {
    queue = queue.then(reload);
  };
}
