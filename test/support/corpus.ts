import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** Suites that need other people's robots use `describe.skipIf(!hasCorpus)`, in files under test/corpus. */
export const hasCorpus = Boolean(process.env.LINKWORK_CORPUS);

export const corpusPath = (...parts) => resolve(process.env.LINKWORK_CORPUS ?? '', ...parts);

export const readCorpusJson = (...parts) => JSON.parse(readFileSync(corpusPath(...parts), 'utf8'));

export const corpusRobots = hasCorpus ? readCorpusJson('robots', 'manifest.json').robots : [];

/** Options for `Simulation.create`, by the manifest's id. */
export function vendorRobot(id) {
  const { entry, xacro_args: xacroArgs } = corpusRobots.find((robot) => robot.id === id);
  return { urdf: corpusPath('robots', entry), xacroArgs };
}
