import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runScenario, Simulation } from 'linkwork';
import { expect, it } from 'vitest';
import { loadScenario } from '../../src/node/scenario/load.ts';
import { PENDULUM } from '../scenario/support.ts';
import { folderWith } from '../support/files.ts';

const HEAD = "import { defineScenario } from 'linkwork';\n";
const load = (files: Record<string, string>) => loadScenario(join(folderWith(files), Object.keys(files)[0]));

it('loads TypeScript with its imports, the running library and a robot beside it', async () => {
  const scenario = await load({
    'a/swing.scenario.ts': `${HEAD}import { angle, type Unused } from '../lib/angle.js';
      import data from './data.json' with { type: 'json' };
      import { basename } from 'node:path';
      enum Speed { Slow = 2 }
      export default defineScenario({
        simulation: { urdf: '../robots/pendulum.urdf' },
        async script({ sim, wait }) {
          sim.setJointPositions([await angle()]);
          await wait(Speed.Slow);
          return { angle: sim.getJointPositions()[0], name: basename(data.path) };
        },
      });`,
    'a/data.json': '{ "path": "x/y" }',
    'lib/angle.ts': "export const angle = async (): Promise<number> => (await import('./half.mjs')).default;",
    'lib/half.mjs': "import { cos } from 'linkwork';\nexport default await Promise.resolve(cos(0) / 2);",
    'robots/pendulum.urdf': PENDULUM,
  });
  const { sim, results } = await runScenario(scenario);
  expect(scenario.name).toBe('swing');
  expect(sim).toBeInstanceOf(Simulation);
  expect(results).toEqual({ angle: expect.closeTo(0.5, 6), name: 'y' });
});

it('finds the robot beside a scenario that came in a package', async () => {
  const scenario = await load({
    'node_modules/lab/main.js': `${HEAD}export default defineScenario({ simulation: { urdf: 'a.urdf' }, script() {} });`,
    'node_modules/lab/a.urdf': PENDULUM,
  });
  expect((await runScenario(scenario)).sim.jointNames).toEqual(['swing']);
});

it('reads a changed import again', async () => {
  const folder = folderWith({
    'main.js': `${HEAD}import name from './name.js';\nexport default defineScenario({ name, script() {} });`,
    'name.js': "export default 'before';",
  });
  expect((await loadScenario(join(folder, 'main.js'))).name).toBe('before');
  writeFileSync(join(folder, 'name.js'), "export default 'after';");
  expect((await loadScenario(join(folder, 'main.js'))).name).toBe('after');
});

it.each([
  ['SCENARIO_SYNTAX', /main\.ts:3: Unexpected token/, `${HEAD}\nconst = 1;`],
  ['SCENARIO_UNREADABLE', /main\.ts:3: Loading failed: nothing is not defined/, `${HEAD}type A = 1;\nnothing();`],
  ['IMPORT_NOT_FOUND', /main\.ts:2: There is no ".\/gone.ts"/, `${HEAD}import './gone.ts';`],
  ['UNKNOWN_OPTION', /main\.ts:2: .*"prop"/, `${HEAD}export default defineScenario({ prop: [], script() {} });`],
  ['NOT_A_SCENARIO', /export default defineScenario/, 'export const a = 1;'],
])('refuses a bad file with %s', async (code, message, source) => {
  await expect(load({ 'main.ts': source })).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

it("gives a plugin's own file and line", async () => {
  const scenario = await load({
    'main.ts': `${HEAD}import { faulty } from './plugin.ts';
      export default defineScenario({ plugins: [faulty], script: ({ wait }) => wait(1) });`,
    'plugin.ts': `interface Ignored {\n  a: 1;\n}
      export const faulty = ({ sim, addSystem }) => addSystem({ name: 'faulty', run() {
        if (sim.tick === 7) sim.getLinkPose('elbow');
      } });`,
  });
  await expect(runScenario(scenario)).rejects.toMatchObject({
    code: 'PLUGIN_FAILED',
    file: expect.stringMatching(/\(é\) \w+\/plugin\.ts$/),
    line: 5,
    message: expect.stringMatching(/System "faulty" failed at tick 7: There is no link "elbow"/),
  });
});
