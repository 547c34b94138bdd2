import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import { boxObj } from '../simulation/cell-support.ts';
import { controlPoint, describeInBrowser, drag, enter, settle, useSite } from '../support/browser.ts';
import { linkwork as command, ROOT, serve, view } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const plugin = (statement: string) => `import { type Plugin, sin } from 'linkwork';
interface Stripped {
  lines: number;
}
export const wind: Plugin = ({ sim, addSystem }) => addSystem({ name: 'wind', run() {
  sim.setExternalForce('bob', { force: [sin(9 * sim.time), 0, 0] });
  ${statement}
} });`;

const FILES = {
  'robots/pendulum.urdf': PENDULUM,
  'parts/block.obj': boxObj([40, 40, 40]),
  'lab/wind.ts': plugin(''),
  'lab/swing.scenario.ts': `import { defineScenario } from 'linkwork';
    import { wind } from './wind.js';
    export default defineScenario({
      params: { angle: { default: 0.5 } },
      simulation: ({ angle }) => ({ urdf: '../robots/pendulum.urdf', initialPositions: [angle] }),
      robots: [{ name: 'arm', tools: [{ model: 'gripper' }], basePosition: [1, 0, 0] }],
      props: [
        { name: 'ball', shape: { type: 'sphere', radius: 0.03 }, mass: 0.1, position: [1.21, 0, 0.5] },
        { name: 'block', model: '../parts/block.obj', scale: 0.001, density: 700, position: [0, 1, 0.1] },
      ],
      plugins: [wind],
      async script({ sim, until, wait }) {
        sim.setJointTorques([0]);
        await until(() => sim.getJointPositions()[0] < 0);
        await wait(0.3);
        return { hash: sim.stateHash() };
      },
    });`,
};

const script = `import { Simulation } from '${pathToFileURL(`${ROOT}dist/lib/node.js`)}';
  const sim = await Simulation.create({ initialPositions: [0, -0.5, -0.5, 0, 1, 0] });
  await sim.addRobot({ name: 'second', urdf: 'pendulum.urdf', basePosition: [0, 1, 0] });
  await sim.loadBody({ name: 'block', model: 'block.obj', mass: 0.1, position: [1, 0, 0] });
  await sim.runTrajectory(sim.planner.jointTrajectory({ end: [0, -0.5, -1, 0, 1, 0], duration: 1 }));
  const same = await sim.manualControl();
  console.log(JSON.stringify({ same: same === sim, hash: sim.stateHash(), q: sim.getJointPositions() }));`;

describeInBrowser('scenario files and manual control', { timeout: 180_000 }, () => {
  const visit = useSite();

  it('runs a file as the command line does, reloads it on save, and places its errors', async () => {
    const folder = folderWith(FILES);
    const hashFor = async (angle: number) => {
      const args = ['run', 'lab/swing.scenario.ts', '--param', `angle=${angle}`, '--json'];
      return JSON.parse((await command(args, { cwd: folder })).stdout).stateHash;
    };
    const { page, faults } = await visit((await view(folder, 'lab/swing.scenario.ts', '--param', 'angle=0.8')).url);
    await page.getByText(await hashFor(0.8)).waitFor();
    await enter(page, 'angle', 1.1);
    const hash = await hashFor(1.1);
    await page.getByText(hash).waitFor();

    const file = join(folder, 'lab/wind.ts');
    const alert = (words: string) => page.getByRole('alert').filter({ hasText: words }).waitFor();
    writeFileSync(file, plugin('const = 1;'));
    await alert(`${file}:7: Unexpected token`);
    writeFileSync(file, plugin("if (sim.tick === 12) throw new Error('<b>gust</b>');"));
    await alert(`${file}:7: System "wind" failed at tick 12: <b>gust</b>`);
    const state = await page.evaluate(() => [
      linkwork.sim.tick,
      linkwork.sim.paused,
      linkwork.sim.recording.range.lastTick,
    ]);
    expect(state).toEqual([12, true, 12]);

    writeFileSync(file, plugin(''));
    await page.getByText(hash).waitFor();
    expect([await page.getByRole('alert').count(), faults]).toEqual([0, []]);
    await page.close();
  });

  it('waits in the page until Continue is pressed, with time running and through a Reset', async () => {
    const folder = folderWith({
      'ask.js': `import { defineScenario } from 'linkwork';
        export default defineScenario({ async script({ sim }) {
          await sim.manualControl();
          return { left: 'at ' + sim.getJointPositions()[0].toFixed(2) };
        } });`,
    });
    const { page, faults } = await visit((await view(folder, 'ask.js')).url);
    await page.getByRole('button', { name: 'Continue' }).waitFor();
    await page.evaluate(() => {
      linkwork.sim.reset();
      linkwork.sim.setJointPositions({ joint1: 0.25 });
    });
    await page.waitForFunction(() => linkwork.sim.getJointPositions()[0] > 0.249);
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.getByText('at 0.25').waitFor();
    expect([await page.getByRole('button', { name: 'Continue' }).count(), faults]).toEqual([0, []]);
    await page.close();
  });

  it.each(['Continue', 'closing the page'])('gives a Node script the state that was left, on %s', async (ending) => {
    const { url, rest } = await serve(
      folderWith({ 'main.mjs': script, 'pendulum.urdf': PENDULUM, 'block.obj': boxObj([0.1, 0.1, 0.1]) }),
      'main.mjs',
    );
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const { page } = await visit(url);
    await settle(page);
    await drag(page, await controlPoint(page, 'joint1', 0.5), await controlPoint(page, 'joint1', 0.56));
    await page.waitForFunction(() => linkwork.sim.getJointPositions()[0] > 0.2);
    const hash = await page.evaluate(() => {
      linkwork.sim.paused = true;
      return linkwork.sim.stateHash();
    });
    if (ending === 'Continue') await page.getByRole('button', { name: 'Continue' }).click();
    else {
      // The first report may have set out before the pause.
      for (let i = 0; i < 2; i++) await page.waitForResponse('**/manual/state');
      await page.close();
    }
    const result = JSON.parse(await rest());
    expect(result).toMatchObject({ same: true, hash });
    expect(result.q[2]).toBeCloseTo(-1, 6);
    await page.close();
  });
});
