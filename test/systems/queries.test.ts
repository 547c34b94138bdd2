import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createPeer, mujoco } from '../../bench/mujoco.mjs';
import { inertial, joint, link, pendulum } from '../model/support.ts';
import { codesOf, create, createFrom, cube, dot, emptyWorld, G, gap, sum, watch } from '../support/worlds.ts';

const BENT = [0, -0.3, -1, 0, 0.5, 0];
const box = (size, xyz = '0 0 0') =>
  `<collision><origin xyz="${xyz}"/><geometry><box size="${size}"/></geometry></collision>`;

describe('queries', () => {
  it("give MuJoCo's distance between any two shapes that are apart", async () => {
    const shapes = [
      { type: 'box', size: [0.1, 0.2, 0.05] },
      { type: 'sphere', radius: 0.05 },
      { type: 'cylinder', radius: 0.04, length: 0.15 },
      { type: 'capsule', radius: 0.03, length: 0.1 },
    ];
    const property = fc.asyncProperty(
      fc.constantFrom(...shapes),
      fc.constantFrom(...shapes),
      fc.nat(),
      async (a, b, seed) => {
        const sim = await emptyWorld({ ground: false, seed });
        const draw = (count, size) => Array.from({ length: count }, () => size * (sim.random() - 0.5));
        const props = [a, b].map((shape, i) => {
          return { name: `p${i}`, shape, mass: 1, position: draw(3, 0.4), quaternion: draw(4, 1) };
        });
        for (const prop of props) sim.addBody(prop);
        const peer = createPeer(sim, { props });
        const expected = mujoco.mj_geomDistance(peer.model, peer.data, 0, 1, 10, null);
        peer.dispose();
        if (expected > 0) expect(Math.abs(sim.getDistance('p0', 'p1') - expected)).toBeLessThan(1e-8);
        else expect(sim.getDistance('p0', 'p1')).toBeLessThan(0);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 100, endOnFailure: true });
  });

  it('cast rays at props, links and the ground', async () => {
    const sim = await create();
    sim.addBody({ name: 'ball', shape: { type: 'sphere', radius: 0.1 }, position: [2, 0, 0.5], fixed: true });
    const hit = sim.castRay([2.06, 0, 3], [0, 0, -2]);
    expect(hit.name).toBe('ball');
    expect(gap([hit.distance, hit.point, hit.normal], [2.42, 2.06, 0, 0.58, 0.6, 0, 0.8])).toBeLessThan(1e-4);
    expect(sim.castRay([3, 0, 1], [1, 0, -1])).toMatchObject({
      name: 'ground',
      distance: expect.closeTo(Math.SQRT2, 9),
    });
    expect(sim.castRay([-1, 0, 0.05], [1, 0, 0]).name).toBe('base');
    expect(sim.castRay([2, 0, 3], [0, 0, -1], 1)).toBeUndefined();
  });

  it('give the wrench at a joint, at rest and in motion', async () => {
    const sim = await create({ initialPositions: BENT });
    const weight = G * sum(sim.model.links.slice(1).map((item) => item.inertial.mass));
    sim.step();
    expect(gap(sim.getJointWrench('joint1').force, [0, 0, weight])).toBeLessThan(1e-6);

    const arm = inertial(2, undefined, '<origin xyz="0 0.5 0"/>');
    const spinner = await createFrom(pendulum({ arm, type: 'continuous' }), { gravity: [0, 0, 0] });
    spinner.setJointVelocities([2]);
    spinner.step(100);
    const { force, torque } = spinner.getJointWrench('j');
    expect(gap([Math.hypot(...force), torque], [2 * 0.5 * 4, 0, 0, 0])).toBeLessThan(1e-6);
  });

  it('show an external force on a link in the drives as Jᵀ·F', async () => {
    const sim = await create({ initialPositions: BENT });
    const force = [5, -8, 12];
    sim.setExternalForce(sim.endEffector, { force });
    sim.step(3);
    const rows = sim.robot.jacobian(BENT).slice(0, 3);
    const expected = sim.dynamics.gravityTorques(BENT).map(
      (torque, i) =>
        torque -
        dot(
          rows.map((row) => row[i]),
          force,
        ),
    );
    expect(gap(sim.getJointTorques(), expected)).toBeLessThan(1e-9);
  });
});

describe('collision shapes', () => {
  const boxMesh = (centre, half) =>
    [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => centre.map((c, k) => c + ((i >> k) & 1 ? half[k] : -half[k])));
  const FACES = [
    0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6,
  ];
  const trough = [
    boxMesh([0, 0, 0.02], [0.2, 0.1, 0.02]),
    boxMesh([-0.18, 0, 0.17], [0.02, 0.1, 0.13]),
    boxMesh([0.18, 0, 0.17], [0.02, 0.1, 0.13]),
  ];
  const whole = { vertices: trough.flat(), indices: [0, 8, 16].flatMap((base) => FACES.map((index) => base + index)) };

  it.each([
    ["a mesh's own triangles", whole, 0.06],
    ['one hull for a mesh on request', whole, 0.32, 'hull'],
    ['a hull for each part', { parts: trough.map((vertices) => ({ vertices })) }, 0.06],
    ['convex pieces on request', { ...whole, convexDecomposition: true }, 0.06],
  ])('are %s', async (_, mesh, height, collision = undefined) => {
    const sim = await emptyWorld();
    sim.addBody({ name: 'trough', shape: { type: 'mesh', ...mesh }, position: [0, 0, 0], fixed: true, collision });
    sim.addBody(cube('box', [0, 0, 0.4]));
    sim.step(150);
    expect(Math.abs(sim.getBodyPose('box').position[2] - height)).toBeLessThan(0.02);
  });

  it('that are adjacent, through a fixed joint too, or that always overlap, are filtered and listed', async () => {
    const solid = inertial() + box('0.2 0.2 0.2');
    const body = [
      ...['base', 'mount', 'a', 'b'].map((name) => link(name, solid)),
      joint('weld', 'base', 'mount', '', 'fixed'),
      joint('j', 'mount', 'a'),
      joint('k', 'a', 'b'),
    ];
    const sim = await createFrom(body.join(''), { enableSelfCollision: true, ground: false });
    expect(sim.robot.filteredPairs.map((pair) => Object.values(pair).join(' '))).toEqual([
      'base a adjacent',
      'base b always overlapping',
      'mount a adjacent',
      'mount b always overlapping',
      'a b adjacent',
    ]);
    expect([sim.checkCollisions(), codesOf(sim)]).toEqual([[], []]);
  });

  it('that collide at home are reported, and another home is accepted', async () => {
    const folded = [0, 0.2, 0.19, 0, 1.6, 0];
    const options = { enableSelfCollision: true, ground: false };
    expect(codesOf(await create({ ...options, initialPositions: folded }))).toContain('HOME_COLLIDES');
    expect(codesOf(await create({ ...options, initialPositions: BENT }))).toEqual([]);
  });

  it('that merely meet at home, as shut fingers do, are no fault of the home', async () => {
    const finger = (name, y) =>
      `<link name="${name}">${inertial()}${box('0.1 0.1 0.1', `0 ${y} 0`)}</link>
      <joint name="${name}" type="prismatic"><parent link="base"/><child link="${name}"/><axis xyz="0 ${y} 0"/>
      <limit lower="0" upper="0.1" effort="100" velocity="1"/></joint>`;
    const isReported = async (y) => {
      const hand = `<link name="base"/>${finger('left', y)}${finger('right', -y)}`;
      return codesOf(await createFrom(hand, { enableSelfCollision: true, ground: false })).includes('HOME_COLLIDES');
    };
    expect([await isReported(0.04998), await isReported(0.0498)]).toEqual([false, true]);
  });

  it('inside the ground at home are reported, and lifted clear on request', async () => {
    const body = pendulum({ arm: inertial() + box('0.2 0.2 0.2', '0 0 -0.3') });
    const [sunken, lifted] = await Promise.all([false, true].map((liftBase) => createFrom(body, { liftBase })));
    expect(sunken.warnings).toMatchObject([{ code: 'HOME_IN_GROUND', file: 'r.urdf', line: 3 }]);
    expect(lifted.getDistance('arm', 'ground')).toBeCloseTo(0, 12);
  });
});

describe('two robots', () => {
  it('stand at their own bases, and push on each other equally', async () => {
    const sim = await create({ initialPositions: BENT });
    const facing = { basePosition: [0.75, 0, 0], baseQuaternion: [0, 0, 1, 0] };
    const other = await sim.addRobot({ name: 'other', initialPositions: BENT.with(0, 1), ...facing });
    const [x, y, z] = sim.robot.forwardKinematics(other.getJointPositions()).position;
    expect(gap(other.getEndEffectorPosition(), [0.75 - x, -y, z])).toBeLessThan(1e-12);

    other.setJointVelocities({ joint1: -0.5 });
    const depths = watch(sim, 220, () => Math.max(0, ...sim.getContacts().map(({ depth }) => depth)));
    expect(Math.max(...depths)).toBeLessThan(5e-4);
    expect(sim.getContacts()[0].linkB).toMatch(/^other\/link/);
    const [ours, theirs] = [sim, other].map((robot) => robot.getJointWrench('joint1').force);
    expect(Math.hypot(ours[0], ours[1])).toBeGreaterThan(20);
    expect(gap([ours[0] + theirs[0], ours[1] + theirs[1]], [0, 0])).toBeLessThan(0.1 * Math.hypot(ours[0], ours[1]));
  });
});
