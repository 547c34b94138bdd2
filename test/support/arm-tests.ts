// What the xArm6 must do. The bundled arm has its dimensions, so it must too.
import { expect, it } from 'vitest';
import { codesOf, create, distance, dot, gap, largest, SHARES, SINUSOID, sum, watch } from './worlds.ts';

const within = (limit) => SHARES.map(() => [-limit, limit]);
const BENT = [0, -0.3, -1, 0, 0.5, 0];

export function armTests(robot) {
  async function runQuickStart(torque) {
    const sim = await create({ ...robot(), jointLimits: within(3.14), torqueLimits: within(torque) });
    const ticks = SINUSOID.map((waypoint) => {
      sim.setJointPositions(waypoint);
      sim.step();
      const clamped = waypoint.with(2, Math.min(waypoint[2], 0.19198));
      return { error: gap(sim.getJointPositions(), clamped), torque: largest(sim.getJointTorques()) };
    });
    const error = largest(ticks.slice(20).map((tick) => tick.error));
    return { sim, error, torque: largest(ticks.map((tick) => tick.torque)) };
  }

  it("follows ManipulaPy's quick start within its limits", async () => {
    const { sim, error, torque } = await runQuickStart(50);
    expect(error).toBeLessThan(1e-3);
    expect(torque).toBeLessThanOrEqual(50);
    expect(distance(sim.getEndEffectorPosition(), [0.207, 0, 0.112])).toBeLessThan(1e-3);
    const clamps = sim.warnings.filter(({ code }) => code === 'TARGET_CLAMPED');
    expect(clamps.map(({ message }) => message)).toEqual([expect.stringContaining('joint3')]);
  });

  it('sags when its motors are too weak', async () => {
    const { error, torque } = await runQuickStart(2);
    expect([error > 0.2, torque]).toEqual([true, 2]);
  });

  it.each([0.001, 0.01, 0.1])('takes a 1 rad step with no overshoot, within its speed, at %f s', async (timeStep) => {
    const sim = await create({ ...robot(), ground: false, initialPositions: BENT, timeStep });
    const directions = [1, 1, -1, 1, 1, 1];
    for (const moving of [[0], [1], [2], [3], [4], [5], [0, 1, 2, 3, 4, 5]]) {
      sim.reset();
      const target = BENT.map((angle, i) => angle + (moving.includes(i) ? directions[i] : 0));
      sim.setJointPositions(target);
      const states = watch(sim, Math.round(1.5 / timeStep), () => [sim.getJointPositions(), sim.getJointVelocities()]);
      const overshoot = Math.max(...states.flatMap(([q]) => moving.map((i) => (q[i] - target[i]) * directions[i])));
      const speeds = states.map(([, qd]) => qd.map((speed, i) => speed / sim.robot.velocityLimits[i]));
      expect(overshoot).toBeLessThan(0.01);
      expect(largest(speeds)).toBeLessThanOrEqual(1 + 1e-9);
      expect(gap(sim.getJointPositions(), target)).toBeLessThan(1e-6);
    }
  });

  it('stays stable while gravity and the time step jump about', async () => {
    const sim = await create({ ...robot(), initialPositions: BENT, seed: 7 });
    const fastest = [];
    for (let change = 0; change < 200; change++) {
      sim.setGravity(change % 3 ? 40 * sim.random() - 20 : 20 * (-1) ** change);
      sim.setTimeStep([0.001, 0.1, 0.001 + 0.099 * sim.random()][change % 3]);
      sim.setJointPositions(BENT.map((angle) => angle + sim.random() - 0.5));
      fastest.push(largest(watch(sim, 1 + (change % 9), () => sim.getJointVelocities())));
    }
    // A drive at its torque limit cannot always hold its joint back.
    expect(largest(fastest)).toBeLessThan(1.1 * Math.max(...sim.robot.velocityLimits));
    for (const timeStep of [0.001, 0.02, 0.1]) {
      for (const gravity of [-20, 0, 20]) {
        sim.configure({ timeStep, gravity: [0, 0, gravity] });
        sim.setJointPositions(BENT.map((angle) => angle + gravity / 100));
        sim.step(Math.round(2 / timeStep));
        expect(gap(sim.getJointPositions(), sim.getJointTargets())).toBeLessThan(1e-6);
      }
    }
  });

  it('cannot pass through the ground', async () => {
    const sim = await create(robot());
    sim.setJointPositions([0.5, 2, -1, 0, 0, 0]);
    const lowest = () => Math.min(...[3, 4, 5, 6].map((link) => sim.getDistance(`link${link}`, 'ground')));
    expect(Math.min(...watch(sim, 300, lowest))).toBeGreaterThan(-5e-4);
    expect(sim.getContacts().map(({ linkB }) => linkB)).toContain('ground');
  });

  it('cannot pass through itself when self-collision is on, and says where it hit', async () => {
    const folded = [0, 0.2, 0.19, 0, 1.6, 0];
    const [solid, ghost] = await Promise.all(
      [true, false].map((on) => create({ ...robot(), ground: false, initialPositions: BENT, enableSelfCollision: on })),
    );
    expect(solid.robot.collides(folded)).toBe(true);
    for (const sim of [solid, ghost]) sim.setJointPositions(folded);
    const depths = watch(solid, 300, () => solid.robot.distances(solid.getJointPositions())[0].distance);
    ghost.step(300);
    expect(Math.min(...depths)).toBeGreaterThan(-1e-3);
    expect(gap(ghost.getJointPositions(), folded)).toBeLessThan(1e-6);
    expect(largest(solid.getJointVelocities())).toBeLessThan(1e-3);
    const [{ linkA, linkB }] = solid.checkCollisions();
    expect(solid.warnings.some(({ message }) => message.includes(`${linkA} and ${linkB} collide`))).toBe(true);
    expect(codesOf(solid).filter((code) => code === 'SELF_COLLISION').length).toBeLessThan(5);

    solid.configure({ disablePairs: solid.robot.distances(folded, { within: 0.05 }).map((p) => [p.linkA, p.linkB]) });
    solid.step(200);
    expect(gap(solid.getJointPositions(), folded)).toBeLessThan(1e-6);
  });

  // Joint friction bears up to 1 N·m either way at rest, which the prediction cannot know.
  it.each([
    [45, 1, 0.02],
    [8, 0, 1e-3],
  ])('presses the ground as its Jacobian predicts, at %d N·m and joint friction × %d', async (torque, share, bound) => {
    const { model } = await create(robot());
    const links = model.links.map(({ joint, ...link }) => ({
      ...link,
      joint: joint && { ...joint, friction: share * joint.friction },
    }));
    const sim = await create({ urdf: { ...model, links } });
    sim.setSurface('ground', { friction: 0 });
    sim.setJointPositions([0, 0.75, -0.6, 0, 0, 0]);
    sim.step(200);
    sim.setJointTorques({ joint2: torque });
    sim.step(200);
    const q = sim.getJointPositions();
    const contacts = sim.getContacts().filter(({ force }) => force > 0);
    const force = sum(contacts.map((contact) => contact.force));
    const [x, y] = [0, 1].map(
      (k) =>
        dot(
          contacts.map(({ point }) => point[k]),
          contacts.map((c) => c.force),
        ) / force,
    );
    const [, , vz, wx, wy] = sim.robot.jacobian(q).map((row) => row[1]);
    const [tipX, tipY] = sim.getEndEffectorPosition();
    const predicted = (sim.dynamics.gravityTorques(q)[1] - torque) / (vz + wx * (y - tipY) - wy * (x - tipX));
    expect(predicted).toBeGreaterThan(20);
    expect(Math.abs(force / predicted - 1)).toBeLessThan(bound);
  });
}
