import { describe, expect, it } from 'vitest';
import { transformInertial } from '../../src/math/inertia.ts';
import { add, cross, scale } from '../../src/math/vector.ts';
import { inertial, joint, link } from '../model/support.ts';
import { createFrom, distance, dot, G, largest, minus, sum, watch } from '../support/worlds.ts';

const MOMENTS = 'ixx="0.02" iyy="0.03" izz="0.04" ixy="0.004"';
const hinge = (axis) =>
  `<origin xyz="0.3 0.1 0"/><axis xyz="${axis}"/><limit lower="-9" upper="9" effort="900" velocity="900"/>`;
const CRAFT = [
  link('base', inertial(2, MOMENTS, '<origin xyz="0.05 0 0.02"/>')),
  link('upper', inertial(1, MOMENTS, '<origin xyz="0.2 0 0.05"/>')),
  link('lower', inertial(0.5, MOMENTS, '<origin xyz="0.2 0.1 0"/>')),
  joint('shoulder', 'base', 'upper', hinge('0 0 1')),
  joint('elbow', 'upper', 'lower', hinge('0 1 0')),
].join('');
const mounted = (type, body) => `${link('world', '')}${CRAFT}${joint('mount', 'world', 'base', body, type)}`;
const IN_SPACE = { ground: false, gravity: [0, 0, 0] };

/** Summed link by link, from the poses and velocities that a user reads. */
function totals(sim) {
  const parts = sim.model.links.map(({ name, inertial: own }) => {
    const pose = sim.getLinkPose(name);
    const { mass, center, tensor } = transformInertial(pose, own);
    const { linear, angular } = sim.getBodyVelocity(name);
    const velocity = add(linear, cross(angular, minus(center, pose.position)));
    const whirl = [0, 3, 6].map((row) => dot(tensor.slice(row, row + 3), angular));
    const energy = (mass * dot(velocity, velocity) + dot(whirl, angular)) / 2;
    const momentum = scale(velocity, mass);
    return { moment: scale(center, mass / 3.5), momentum, whirl: add(whirl, cross(center, momentum)), energy };
  });
  const [center, momentum, whirl] = ['moment', 'momentum', 'whirl'].map((key) => parts.map((p) => p[key]).reduce(add));
  const energy = sum(parts.map((part) => part.energy));
  return { center, momentum, whirl: minus(whirl, cross(center, momentum)), energy };
}

/** Throws the limbs about, up to three radians in a tick. */
const flail = (sim) =>
  watch(sim, 200, () => {
    if (sim.tick % 7 === 1) sim.setJointPositions([6 * sim.random() - 3, 6 * sim.random() - 3]);
    return totals(sim);
  });

describe('a free base', () => {
  it.each([
    ['floatingBase', CRAFT, { floatingBase: true }],
    ['a floating joint', mounted('floating', '<origin xyz="1 2 3" rpy="0.3 0.2 0.1"/>'), {}],
  ])('gains no momentum from its own joints: %s', async (_, body, options) => {
    const sim = await createFrom(body, { ...IN_SPACE, ...options });
    const start = totals(sim);
    const states = flail(sim);
    expect(Math.max(...states.map(({ energy }) => energy))).toBeGreaterThan(100);
    expect(
      largest(states.flatMap(({ center, momentum, whirl }) => [minus(center, start.center), momentum, whirl])),
    ).toBeLessThan(1e-10);
  });

  it('gains none in the plane of a planar joint', async () => {
    const sim = await createFrom(mounted('planar', '<axis xyz="0 0 1"/>'), { ground: false });
    const [x, y] = totals(sim).center;
    const drift = flail(sim).map(({ center: c, momentum: p, whirl }) => [c[0] - x, c[1] - y, p[0], p[1], whirl[2]]);
    expect(largest(drift)).toBeLessThan(1e-10);
  });

  it('falls as a stone does, whatever its joints do', async () => {
    const sim = await createFrom(CRAFT, { floatingBase: true, ground: false });
    const { momentum, whirl } = flail(sim).at(-1);
    expect(largest([minus(momentum, [0, 0, -3.5 * G * sim.time]), whirl])).toBeLessThan(1e-9);
  });

  it('tumbles at 20 rad/s for 10 s with its momentum and its energy', async () => {
    const sim = await createFrom(CRAFT, { ...IN_SPACE, floatingBase: true });
    sim.resetBodyState('base', { velocity: [1, 0, 0], angularVelocity: [14, 10, 10] });
    const start = totals(sim);
    sim.step(1000);
    const end = totals(sim);
    expect(distance(end.whirl, start.whirl)).toBeLessThan(1e-9);
    expect(distance(end.center, add(start.center, scale(start.momentum, sim.time / 3.5)))).toBeLessThan(1e-8);
    expect(Math.abs(end.energy / start.energy - 1)).toBeLessThan(0.01);
  });
});
