import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { ROOT, run } from '../support/command-line.ts';

const PROGRAM = `
  import { Simulation } from ${JSON.stringify(pathToFileURL(`${ROOT}dist/lib/node.js`))};
  const sim = await Simulation.create({ urdf: 'cobot-gripper', floatingBase: true });
  sim.setJointPositions([1, 0.7, -0.9, 1, 0.5, 2, 0.03]);
  sim.step(100);
  let evaluates = true;
  try { new Function(''); } catch { evaluates = false; }
  console.log(JSON.stringify({ evaluates, hash: sim.stateHash(), moved: sim.getJointPositions()[5] }));`;

it('gives the same bits where eval is forbidden', async () => {
  const [allowed, forbidden] = await Promise.all(
    [[], ['--disallow-code-generation-from-strings']].map(async (flags) => {
      const { stdout, stderr } = await run(process.execPath, [...flags, '--input-type=module', '-e', PROGRAM]);
      expect(stdout, stderr).not.toBe('');
      return JSON.parse(stdout);
    }),
  );
  expect(allowed).toMatchObject({ evaluates: true, moved: expect.closeTo(2, 3) });
  expect(forbidden).toEqual({ ...allowed, evaluates: false });
});
