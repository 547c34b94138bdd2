import { join } from 'node:path';
import { Simulation } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { corpusPath, corpusRobots, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { folderWith } from '../support/files.ts';
import { create } from '../support/worlds.ts';

describe.skipIf(!hasCorpus)("a cell file of a vendor's robot, the suction cup and a scan", () => {
  it.each(corpusRobots.map(({ id }) => id))('gives the same run with %s, as JSON and as a zip', async (id) => {
    const { model } = await create(vendorRobot(id));
    const sim = await create({ model, tools: [{ model: 'suction-cup', link: model.links.at(-1).name }] });
    await sim.loadBody({ name: 'mug', model: corpusPath('objects/mug.urdf'), position: [2, 0, 0.1] });
    const files = ['cell.json', 'cell.zip'].map((name) => join(folderWith(), name));
    for (const file of files) await sim.saveCell(file);
    sim.step(5);
    for (const file of files) {
      const loaded = await Simulation.load(file, { logLevel: 'silent' });
      loaded.step(5);
      expect([loaded.stateHash(), loaded.warnings]).toEqual([sim.stateHash(), sim.warnings]);
    }
  });
});
