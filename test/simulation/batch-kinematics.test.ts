import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { installPlatform, platform } from '../../src/engine/platform.ts';
import { poseAt, worstGap, worstMiss } from '../batch/support.ts';
import { joint, LIMIT, link } from '../model/support.ts';
import { codesOf, create, createFrom, distance, emptyWorld, expectRefusal } from '../support/worlds.ts';

const chain = (joints) =>
  [
    link('l0'),
    ...joints.flatMap(([body, type], i) => [link(`l${i + 1}`), joint(`j${i}`, `l${i}`, `l${i + 1}`, body, type)]),
  ].join('\n');

/** Two links in the XY plane, with no joint limits. */
const elbow = (length) =>
  chain([
    ['<axis xyz="0 0 1"/>', 'continuous'],
    [`<origin xyz="${length} 0 0"/><axis xyz="0 0 1"/>`, 'continuous'],
    [`<origin xyz="${length} 0 0"/>`, 'fixed'],
  ]);

const triple = (most) =>
  fc.array(
    fc.integer({ min: -100, max: 100 }).map((n) => (n * most) / 100),
    { minLength: 3, maxLength: 3 },
  );
const anyJoint = fc
  .record({
    type: fc.constantFrom('revolute', 'continuous', 'prismatic', 'fixed', 'planar', 'floating'),
    xyz: triple(0.2),
    rpy: triple(3),
    axis: triple(1).filter((axis) => axis.some(Boolean)),
    mimic: fc.boolean(),
  })
  .map(({ type, xyz, rpy, axis, mimic }) => {
    const follows = mimic && type === 'revolute' ? '<mimic joint="j0" multiplier="-1.5" offset="0.3"/>' : '';
    return [
      `<origin xyz="${xyz.join(' ')}" rpy="${rpy.join(' ')}"/><axis xyz="${axis.join(' ')}"/>${LIMIT}${follows}`,
      type,
    ];
  });

describe('batch kinematics', () => {
  it('matches the closed form of a planar arm, however far its joints have wound up', async () => {
    const sim = await createFrom(elbow(0.5));
    const q = Array.from({ length: 2002 }, (_, i) => 1.37 * (i - 1000) * (i % 7));
    const expected = Array.from({ length: 1001 }, (_, pose) => {
      const [a, b] = q.slice(2 * pose);
      return [0.5 * (Math.cos(a) + Math.cos(a + b)), 0.5 * (Math.sin(a) + Math.sin(a + b)), 0];
    }).flat();
    for (const [backend, tolerance] of [
      ['f64', 1e-11],
      ['simd', 1e-6],
    ]) {
      expect(worstGap(await sim.robot.batchForwardKinematics(q, { backend }), expected)).toBeLessThan(tolerance);
      expect(sim.robot.lastBatchBackend).toBe(backend);
    }
  });

  it('keeps a million poses within 1e-5 m on a distant, tilted base', async () => {
    const sim = await create({ basePosition: [4000, -900, 30], baseQuaternion: [0.1, 0.2, 0.3, 0.9] });
    const { q, positions } = await sim.robot.sampleWorkspace({ count: 1_000_000, backend: 'f64' });
    const fast = await sim.robot.batchForwardKinematics(q, { backend: 'simd' });
    expect(sim.robot.lastBatchBackend).toBe('simd');
    expect(worstGap(fast, positions)).toBeLessThan(1e-5);
    expect(worstMiss(sim, q, positions, { every: 997 })).toBe(0);
  });

  it('writes into a given array, if that fits', async () => {
    const { robot } = await create();
    const { q, positions } = await robot.sampleWorkspace({ count: 50, backend: 'f64' });
    const out = new Float64Array(150);
    expect(await robot.batchForwardKinematics(q, { backend: 'f64', out })).toBe(out);
    expect(out).toEqual(positions);
    for (const unfit of [new Float64Array(149), new Float32Array(150)]) {
      await expect(robot.batchForwardKinematics(q, { out: unfit })).rejects.toThrow('a Float64Array of 150 numbers');
    }
  });

  it('agrees with forwardKinematics for any chain and link, also once passive joints have moved', async () => {
    const robots = fc.tuple(
      fc.array(anyJoint, { maxLength: 6 }),
      fc.boolean(),
      fc.nat(),
      fc.integer({ min: 1, max: 600 }),
    );
    await fc.assert(
      fc.asyncProperty(robots, async ([joints, floatingBase, pick, count]) => {
        const sim = await createFrom(chain([[LIMIT, 'revolute'], ...joints]), { floatingBase, ground: false });
        const name = `l${pick % (joints.length + 2)}`;
        const { q } = await sim.robot.sampleWorkspace({ count });
        for (const backend of ['simd', 'f64', 'simd']) {
          const positions = await sim.robot.batchForwardKinematics(q, { backend, link: name });
          expect(worstMiss(sim, q, positions, { link: name })).toBeLessThan(backend === 'f64' ? 1e-13 : 3e-6);
          expect(sim.robot.lastBatchBackend).toBe(backend);
          sim.step(5);
        }
      }),
      { seed: 7, numRuns: 25 },
    );
  });

  it('is served by the kinematics system in a tick, and leaves the state alone', async () => {
    const [sim, untouched] = [await create(), await create()];
    const pause = vi.spyOn(platform, 'pause').mockReturnValue(new Promise(() => {}));
    const q = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6];
    const given = [...q];
    const answer = sim.robot.batchForwardKinematics(given);
    given.fill(0);
    await new Promise(setImmediate);
    pause.mockRestore();
    expect(sim.robot.lastBatchBackend).toBeUndefined();
    sim.step();
    untouched.step();
    expect([...(await answer)]).toEqual(sim.robot.forwardKinematics(q).position);
    expect(sim.stateHash()).toBe(untouched.stateHash());
  });

  it('lets the event loop turn during a long batch, and answers several at once', async () => {
    const sim = await create();
    const clouds = await Promise.all([1, 2].map((seed) => sim.robot.sampleWorkspace({ count: 400_000, seed })));
    let turns = 0;
    let waiting = true;
    const count = () => waiting && setImmediate(count, turns++);
    count();
    const answers = await Promise.all(clouds.map(({ q }) => sim.robot.batchForwardKinematics(q, { backend: 'simd' })));
    waiting = false;
    expect(turns).toBeGreaterThan(2);
    for (const [i, { q }] of clouds.entries()) expect(worstMiss(sim, q, answers[i], { every: 499 })).toBeLessThan(1e-5);
  });

  it('refuses bad input, naming the place', async () => {
    const sim = await create();
    const ask = (q, options?) => () => sim.robot.batchForwardKinematics(q, options);
    const holed = new Float64Array(6 * 50_001).fill(Number.NaN, -1);
    await expectRefusal(sim, ask(holed, { backend: 'simd' }), 'NOT_FINITE', 'pose 50000', sim.jointNames[5]);
    await expectRefusal(sim, ask([0, 0, 0, 0]), 'WRONG_LENGTH', '6 numbers');
    await expectRefusal(sim, ask([[0, 0, 0, 0, 0, 0]]), 'INVALID_ARGUMENT', 'flat list');
    await expectRefusal(sim, ask([0, 0, null, 0, 0, 0]), 'INVALID_ARGUMENT', 'flatQ[2]');
    await expectRefusal(sim, ask([], { backend: 'cuda' }), 'INVALID_ARGUMENT', '"simd"');
    await expectRefusal(sim, ask([], { link: 'nose' }), 'UNKNOWN_LINK');
    await expectRefusal(sim, async () => (await emptyWorld()).robot.sampleWorkspace(), 'NO_JOINTS');
    expect(await ask([])()).toHaveLength(0);
    expect(sim.warnings).toEqual([]);
  });
});

describe('falling back', () => {
  it('says once that Node has no GPU', async () => {
    const sim = await create();
    for (const _ of [1, 2]) await sim.robot.batchForwardKinematics([0, 0, 0, 0, 0, 0], { backend: 'gpu' });
    expect(sim.robot.lastBatchBackend).toBe('simd');
    expect(sim.warnings).toEqual([{ code: 'BACKEND_FALLBACK', message: expect.stringContaining('WebGL2') }]);
  });

  it.each(['gpu', 'auto'])('%s catches a GPU that answers wrongly', async (backend) => {
    const sim = await createFrom(elbow(backend === 'gpu' ? 0.3 : 0.4));
    const real = platform;
    installPlatform({ ...real, gpu: async () => new Float32Array(4 * 65_536) });
    const { q, positions } = await sim.robot
      .sampleWorkspace({ count: 200_000, backend })
      .finally(() => installPlatform(real));
    expect(worstMiss(sim, q, positions, { every: 101 })).toBeLessThan(1e-5);
    expect(sim.warnings.at(-1).message).toMatch(/"gpu".*off by/);
  });

  it('uses f64 for a robot too long for single precision', async () => {
    const sim = await createFrom(elbow(200));
    const { q, positions } = await sim.robot.sampleWorkspace({ count: 5000, backend: 'simd' });
    expect([sim.robot.lastBatchBackend, codesOf(sim).at(-1)]).toEqual(['f64', 'BACKEND_FALLBACK']);
    expect(worstMiss(sim, q, positions)).toBeLessThan(1e-9);
  });
});

describe('the workspace', () => {
  it('is seeded, and fills the joint limits', async () => {
    const sim = await create({ jointLimits: new Array(6).fill([-0.5, 0.25]) });
    const [first, again, other] = await Promise.all(
      [3, 3, 4].map((seed) => sim.robot.sampleWorkspace({ count: 999, seed })),
    );
    expect(again).toEqual(first);
    expect(distance(first.q.slice(0, 6), other.q.slice(0, 6))).toBeGreaterThan(0.01);
    expect(Math.min(...first.q)).toSatisfy((least) => least >= -0.5 && least < -0.49);
    expect(Math.max(...first.q)).toSatisfy((most) => most <= 0.25 && most > 0.24);
  });

  it('gives l²·|sin q₂| for two links', async () => {
    const { q, manipulability } = await (await createFrom(elbow(0.5))).robot.sampleWorkspace({ count: 200 });
    for (const [i, value] of manipulability.entries())
      expect(value).toBeCloseTo(0.25 * Math.abs(Math.sin(q[2 * i + 1])), 9);
  });

  it.each([
    ['f64', 1e-9],
    ['simd', 1e-3],
  ])('%s agrees with the Jacobian of an arm', async (backend, tolerance) => {
    const sim = await create({ urdf: 'cobot-gripper' });
    const { q, manipulability } = await sim.robot.sampleWorkspace({ count: 300, backend });
    for (const [pose, value] of manipulability.entries()) {
      const rows = sim.robot.jacobian(poseAt(sim, q, pose)).slice(0, 3);
      const [[a, b, c], [, d, e], [, , f]] = rows.map((u) =>
        rows.map((w) => u.reduce((sum, x, i) => sum + x * w[i], 0)),
      );
      const determinant = a * d * f + 2 * b * c * e - a * e * e - d * c * c - f * b * b;
      expect(Math.abs(value - Math.sqrt(determinant))).toBeLessThan(tolerance);
    }
  });
});
