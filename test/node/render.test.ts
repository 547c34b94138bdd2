import { readdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { Simulation } from 'linkwork';
import { expect, it } from 'vitest';
import { linkwork } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const VIEW = { position: [0.9, -0.5, 0.6], lookAt: [0.3, 0, 0.2], width: 48, height: 36 };
const ball = (name, y) => ({ name, shape: { type: 'sphere', radius: 0.08 }, mass: 1, position: [0.5, y, 0.3] });

async function recorded() {
  const sim = await Simulation.create({ record: true });
  sim.addBody(ball('first', 0.2));
  sim.addBody(ball('second', -0.1));
  sim.addCamera({ name: '../eye', ...VIEW });
  sim.setJointPositions([0.5, -0.4, -0.7, 0, 1, 0]);
  sim.step(7);
  sim.removeBody('first');
  sim.step(3);
  const cwd = folderWith({ 'run.mcap': await sim.recording.toBytes() });
  const render = (...flags) => linkwork(['render', 'run.mcap', '--out', 'set', '--json', ...flags], { cwd });
  return { sim, cwd, render, read: (path) => readFileSync(join(cwd, 'set', path)) };
}

it('writes what the cameras saw, with labels that outlast a body, and resumes', async () => {
  const { sim, cwd, render, read } = await recorded();
  const flags = [
    '--every',
    '5',
    '--camera',
    '../eye',
    '--camera',
    ` ${JSON.stringify({ ...VIEW, name: 'new', link: 'link1' })}`,
  ];
  const first = await render(...flags);
  expect([JSON.parse(first.stdout), first.stderr]).toEqual([
    { out: 'set', frames: 6, resumed: 0, complete: true },
    expect.stringContaining('6/6'),
  ]);
  expect(readdirSync(join(cwd, 'set'))).toEqual(['___eye', 'frames.csv', 'images.json', 'new']);
  const { labels } = JSON.parse(read('images.json'));
  for (const [folder, image] of [
    ['___eye', sim.capture('../eye')],
    ['new', sim.capture({ ...VIEW, link: 'link1' })],
  ]) {
    const pixels = (kind) => [...decode(read(`${folder}/${kind}/0000010.png`)).data];
    expect(pixels('color')).toEqual([...image.color].filter((_, i) => i % 4 < 3));
    expect(pixels('depth')).toEqual([...image.depth].map((depth) => (depth < 65.535 ? Math.round(1000 * depth) : 0)));
    expect(pixels('labels').map((label) => labels[label])).toEqual(
      [...image.segmentation].map((label) => image.names[label]),
    );
  }
  const [header, ...rows] = String(read('frames.csv'))
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const last = ['tick', 'time', 'joint1.position', 'joint1.target'].map((name) =>
    Number(rows[2][header.indexOf(name)]),
  );
  expect(last).toEqual([10, sim.time, sim.getJointPositions()[0], 0.5]);

  const [lost, kept] = [read('new/depth/0000005.png'), () => statSync(join(cwd, 'set/new/depth/0000010.png')).ino];
  const before = kept();
  // As a killed run leaves it.
  renameSync(join(cwd, 'set/new/depth/0000005.png'), join(cwd, 'set/new/depth/0000005.png.0123abcd.tmp'));
  const [again, other] = await Promise.all([render(...flags), render('--resume')]);
  expect([again.stderr, other.stderr]).toEqual([
    expect.stringContaining('Add --resume'),
    expect.stringContaining('other files'),
  ]);
  expect(JSON.parse((await render(...flags, '--resume')).stdout)).toMatchObject({ frames: 6, resumed: 5 });
  expect([read('new/depth/0000005.png'), kept()]).toEqual([lost, before]);
  expect(readdirSync(join(cwd, 'set/new/depth'))).toHaveLength(3);
});

it('refuses before it writes anything', async () => {
  const { cwd, render } = await recorded();
  const cases = [
    [['--camera', 'ear'], 'one of: ../eye'],
    [['--from', '9'], 'reach into'],
    [['--out', 'one.png'], 'a folder'],
    [['--no-ground'], 'cannot change'],
  ];
  const results = await Promise.all(cases.map(([flags]) => render(...flags)));
  expect(results).toMatchObject(cases.map(([, text]) => ({ code: 2, stderr: expect.stringContaining(text) })));
  expect(readdirSync(cwd)).toEqual(['run.mcap']);
});

it("writes one picture of a cell, with the same bytes as the library's in a worker", async () => {
  const scenario = `import { defineScenario } from 'linkwork';
    export default defineScenario({ script: ({ sim }) => ({ color: sim.capture(${JSON.stringify(VIEW)}).color.join() }) });`;
  const cwd = folderWith({
    'look.ts': scenario,
    'cell.json': JSON.stringify({ version: 1, robots: [{ model: 'cobot' }], cameras: [{ name: 'eye', ...VIEW }] }),
  });
  const [, batch] = await Promise.all([
    linkwork(['render', 'cell.json', '--out', 'arm.png'], { cwd }),
    linkwork(['batch', 'look.ts', '--seeds', '2', '--workers', '2', '--out', 'runs.jsonl'], { cwd }),
  ]);
  const { color } = (await Simulation.create()).capture(VIEW);
  expect([...decode(readFileSync(join(cwd, 'arm.png'))).data]).toEqual([...color].filter((_, i) => i % 4 < 3));
  expect(batch.code, batch.stderr).toBe(0);
  expect(readFileSync(join(cwd, 'runs.jsonl'), 'utf8').split(color.join())).toHaveLength(3);
});
