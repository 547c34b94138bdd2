// The bags were written by the rosbags package: tools/make-bags.py says what is in each.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LinkworkError } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { linkwork, ROOT } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { codesOf, create, expectRefusal, flywheel, gap } from '../support/worlds.ts';

const bag = (name) => join(ROOT, 'test/fixtures/bags', name);
const mcap = (name) => join(bag(name), `${name}.mcap`);
const wave = (time) => [1, 2, 3, 4, 5, 6].map((joint) => -0.05 * joint * (1 - Math.cos(Math.PI * time)));
const WAVE = Array.from({ length: 21 }, (_, k) => wave(k / 20));

describe('a JointState topic', () => {
  it.each(['plain', 'zstd-chunks', 'lz4-chunks', 'zstd-file', 'zstd-messages', 'big-endian'])(
    'is matched by name, and timed by its stamps: %s',
    async (name) => {
      const sim = await create({ timeStep: 0.025 });
      const rows = await sim.loadTrajectory(bag(name));
      expect([rows.length, sim.warnings]).toEqual([41, []]);
      expect(
        gap(
          rows.filter((_, k) => k % 2 === 0),
          WAVE,
        ),
      ).toBeLessThan(1e-12);
      expect(rows[21][5]).toBeCloseTo((WAVE[10][5] + WAVE[11][5]) / 2, 12);
    },
  );

  it('is the same from a file, from bytes and from a bag that was split', async () => {
    const [sim, folder] = [await create({ timeStep: 0.05 }), folderWith()];
    copyFileSync(mcap('first-half'), join(folder, 'run_9.mcap'));
    copyFileSync(mcap('second-half'), join(folder, 'run_10.mcap'));
    for (const given of [mcap('plain'), readFileSync(mcap('plain')), folder])
      expect(gap(await sim.loadTrajectory(given), WAVE)).toBeLessThan(1e-12);
  });
});

describe('the oddities of real bags', () => {
  const read = async (topic) => {
    const sim = await create({ timeStep: 0.5, initialPositions: [0, 0, -0.7, 0, 0, 0] });
    return { sim, rows: await sim.loadTrajectory(bag('oddities'), { topic }) };
  };

  it.each([
    ['/unstamped', [0, 0.05, 0.1, 0.15, 0.2], ['LOG_REPAIRED']],
    ['sim_time', [0, 0.05, 0.1, 0.15, 0.2], []],
    ['/two_publishers', [0, 0.05, 0.1, 0.15, 0.2, 0.2], ['JOINTS_IGNORED', 'LOG_REPAIRED']],
    ['/quintic', [0, 0.103515625, 0.5, 0.896484375, 1], []],
    // The second trajectory takes over after a second, and an empty one stops it after three.
    ['/replaced', [0, 0.05, 0.1, 0, -0.1, -0.15, -0.2], []],
  ])('%s', async (topic, first, codes) => {
    const { sim, rows } = await read(topic);
    expect(rows.map(([q]) => q)).toEqual(first.map((q) => expect.closeTo(q, 9)));
    expect(rows.every((row) => row[2] === -0.7)).toBe(true);
    expect(codesOf(sim)).toEqual(['JOINTS_MISSING', ...codes]);
  });
});

describe('what cannot be followed', () => {
  it('is refused, with what would work', async () => {
    const sim = await create({ record: true });
    const refused = (file, options, ...what) => expectRefusal(sim, () => sim.loadTrajectory(file, options), ...what);
    const text = (content) => new TextEncoder().encode(content);
    await refused(bag('controller'), {}, 'AMBIGUOUS_TOPIC', 'controller', '/joint_states, /arm/joint_trajectory');
    await refused(bag('plain'), { topic: '/chatter' }, 'UNKNOWN_TOPIC', '/joint_states');
    await refused(bag('plain'), { degrees: true }, 'INVALID_ARGUMENT', 'radians');
    await refused(bag('oddities'), { topic: '/broken' }, 'INVALID_TRAJECTORY', 'message 1 of /broken', '2 names and 1');
    await refused(text('SQLite format 3\0'), {}, 'INVALID_TRAJECTORY', 'ros2 bag convert');
    const zstdFrame = [0x28, 0xb5, 0x2f, 0xfd, 0x20, 16, (16 << 3) | 1, 0, 0, ...text('SQLite format 3\0')];
    await refused(Uint8Array.from(zstdFrame), {}, 'INVALID_TRAJECTORY', 'ros2 bag convert');
    await refused(text('#ROSBAG V2.0\n'), {}, 'INVALID_TRAJECTORY', 'ROS 1');
    await refused(text('0,0,0,0,0,0\n'), { topic: '/a' }, 'INVALID_ARGUMENT', 'no bag');
    await refused(await sim.recording.toBytes(), {}, 'INVALID_TRAJECTORY', 'linkwork export');
    await refused(folderWith({ 'a.txt': '' }), {}, 'INVALID_TRAJECTORY', 'no .mcap');
    const other = await flywheel();
    await expectRefusal(other, () => other.loadTrajectory(bag('plain')), 'INVALID_TRAJECTORY', 'joint6', "robot's (j)");
  });

  it('gives finite rows or a refusal, whichever byte is changed, and warns of a cut', async () => {
    const sim = await create({ timeStep: 0.5 });
    const outcomeOf = (bytes) =>
      sim.loadTrajectory(bytes).then(
        (rows) => rows.flat().every(Number.isFinite),
        (error) => error instanceof LinkworkError || error,
      );
    for (const name of ['plain', 'lz4-chunks']) {
      const bytes = readFileSync(mcap(name));
      for (let at = 0; at < bytes.length; at += 23)
        expect(await outcomeOf(bytes.with(at, bytes[at] ^ 0x41))).toBe(true);
    }
    const fresh = await create({ timeStep: 0.05 });
    expect(gap(await fresh.loadTrajectory(readFileSync(mcap('plain')).subarray(0, -40)), WAVE)).toBeLessThan(1e-12);
    expect(codesOf(fresh)).toEqual(['BAG_CUT_SHORT']);
  });
});

it('is followed by linkwork run and linkwork batch, which leave its files alone', async () => {
  const topic = ['--topic', '/arm/joint_trajectory'];
  const cwd = folderWith();
  copyFileSync(mcap('plain'), join(cwd, 'run.mcap'));
  const [run, batch, ambiguous, overwriting] = await Promise.all([
    linkwork(['run', 'cobot', '--trajectory', bag('controller'), ...topic, '--json']),
    linkwork(['batch', 'cobot', '--trajectory', mcap('controller'), ...topic, '--workers', '1', '--out', 'out.csv'], {
      cwd,
    }),
    linkwork(['run', 'cobot', '--trajectory', bag('controller')]),
    linkwork(['run', 'cobot', '--trajectory', '.', '--record', 'run.mcap'], { cwd }),
  ]);
  expect(JSON.parse(run.stdout).jointPositions[0]).toBeCloseTo(0.5, 3);
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8'), batch.stderr).toContain(JSON.parse(run.stdout).stateHash);
  expect([ambiguous.code, ambiguous.stderr]).toEqual([2, expect.stringContaining('AMBIGUOUS_TOPIC')]);
  expect([overwriting.code, overwriting.stderr]).toEqual([2, expect.stringContaining('would overwrite')]);
});
