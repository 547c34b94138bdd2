import type { Prop } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { reachOf } from '../../geometry/solid.ts';
import { ANGLE, END, PIVOT, SHIFT, START, SWING, TURN } from '../../geometry/timeline.ts';
import { addCross, copyValues, dot3 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, rotateByFrame, turnQuaternion } from '../../math/frame.ts';
import { writeRotation } from '../../math/matrix3.ts';
import { findWrenchOnProp } from './external-forces.ts';

/** In radians: beyond this, a turn is no longer small. */
const LARGEST_MEND = 0.05;

const lever = new Float64Array(3);
const spin = new Float64Array(3);
const momentum = new Float64Array(3);
const wrench = new Float64Array(6);

/** out = R·T·Rᵀ·v, for a tensor in the frame's own axes. */
export function applyTensor(
  out: Float64Array,
  frame: Float64Array,
  f: number,
  tensor: Float64Array,
  v: Float64Array,
  at: number,
): void {
  const x = frame[f] * v[at] + frame[f + 3] * v[at + 1] + frame[f + 6] * v[at + 2];
  const y = frame[f + 1] * v[at] + frame[f + 4] * v[at + 1] + frame[f + 7] * v[at + 2];
  const z = frame[f + 2] * v[at] + frame[f + 5] * v[at + 1] + frame[f + 8] * v[at + 2];
  const tx = tensor[0] * x + tensor[1] * y + tensor[2] * z;
  const ty = tensor[3] * x + tensor[4] * y + tensor[5] * z;
  const tz = tensor[6] * x + tensor[7] * y + tensor[8] * z;
  out[0] = frame[f] * tx + frame[f + 1] * ty + frame[f + 2] * tz;
  out[1] = frame[f + 3] * tx + frame[f + 4] * ty + frame[f + 5] * tz;
  out[2] = frame[f + 6] * tx + frame[f + 7] * ty + frame[f + 8] * tz;
}

/** As it is turned at the start of its traced path. */
export function kineticEnergy({ links, tensor, inertial }: Prop, velocity: Float64Array): number {
  applyTensor(momentum, links[0].path, START, tensor, velocity, 0);
  return (dot3(momentum, 0, velocity, 0) + inertial.mass * dot3(velocity, 3, velocity, 3)) / 2;
}

/** Writes the prop's centre, its velocity, and the one that gravity and external forces alone would give it. */
export function coastProp(world: World, prop: Prop): void {
  const { centre, velocity, freeVelocity } = prop;
  const { entity } = prop.links[0];
  const { frame } = world.transform;
  const { twist } = world.velocity;
  rotateByFrame(lever, 0, frame, FRAME_SIZE * entity, prop.center, 0);
  for (let k = 0; k < 3; k++) {
    centre[k] = frame[FRAME_SIZE * entity + FRAME_ORIGIN + k] + lever[k];
    velocity[k] = freeVelocity[k] = twist[6 * entity + 3 + k];
    velocity[3 + k] = twist[6 * entity + k];
  }
  addCross(velocity, 3, velocity, 0, lever, 0);
  for (let k = 0; k < 3; k++) freeVelocity[3 + k] = velocity[3 + k] + world.step * world.settings.gravity[k];
  if (world.forced.length === 0 || !findWrenchOnProp(world, prop, wrench)) return;
  applyTensor(spin, frame, FRAME_SIZE * entity, prop.inverseTensor, wrench, 0);
  for (let k = 0; k < 3; k++) {
    freeVelocity[k] += world.step * spin[k];
    freeVelocity[3 + k] += (world.step * wrench[3 + k]) / prop.inertial.mass;
  }
}

/** Writes its path and its next quaternion from its pace. In contact it turns as solved, which keeps surfaces apart. */
export function traceProp(world: World, prop: Prop, isFlying: boolean): void {
  const { pace, nextQuaternion, centre, tensor, inverseTensor } = prop;
  const part = prop.links[0];
  const { path } = part;
  const { step } = world;
  const { quaternion } = world.orientation;
  copyValues(path, START, world.transform.frame, FRAME_SIZE * part.entity, FRAME_SIZE);
  for (let k = 0; k < 3; k++) {
    path[PIVOT + k] = centre[k];
    path[SHIFT + k] = step * pace[3 + k];
    spin[k] = step * pace[k];
  }
  if (isFlying && (spin[0] !== 0 || spin[1] !== 0 || spin[2] !== 0)) {
    // The midpoint rule, for the angular momentum that it keeps.
    applyTensor(momentum, path, START, tensor, spin, 0);
    copyValues(nextQuaternion, 0, quaternion, 4 * part.entity, 4);
    for (let k = 0; k < 3; k++) spin[k] /= 2;
    turnQuaternion(nextQuaternion, 0, spin, 'outer');
    writeRotation(path, END, nextQuaternion, 0);
    applyTensor(spin, path, END, inverseTensor, momentum, 0);
  }
  copyValues(path, TURN, spin, 0, 3);
  path[ANGLE] = Math.sqrt(dot3(spin, 0, spin, 0));
  copyValues(nextQuaternion, 0, quaternion, 4 * part.entity, 4);
  turnQuaternion(nextQuaternion, 0, spin, 'outer');
  writeRotation(path, END, nextQuaternion, 0);
  if (isFlying && path[ANGLE] > 0) keepEnergy(world, prop);
  // However a ball spins, it fills the same space.
  if (prop.spec.shape.type === 'sphere') {
    path[ANGLE] = 0;
    copyValues(path, END, path, START, FRAME_ORIGIN);
  }
  path[SWING] = Math.min(path[ANGLE], 2) * reachOf(part.solid, prop.center);
  rotateByFrame(lever, 0, path, END, prop.center, 0);
  for (let k = 0; k < 3; k++) path[END + FRAME_ORIGIN + k] = centre[k] + path[SHIFT + k] - lever[k];
}

/** A small turn δ changes the energy by δ·(ω × L) and leaves L alone, so it takes back what the midpoint rule gave. */
function keepEnergy({ step }: World, { links, pace, inverseTensor, nextQuaternion }: Prop): void {
  const { path } = links[0];
  for (let pass = 0; pass < 2; pass++) {
    applyTensor(spin, path, END, inverseTensor, momentum, 0);
    const gain = (dot3(spin, 0, momentum, 0) - step * dot3(pace, 0, momentum, 0)) / 2;
    lever[0] = lever[1] = lever[2] = 0;
    addCross(lever, 0, spin, 0, momentum, 0);
    const squared = dot3(lever, 0, lever, 0);
    if (
      !(gain * gain < LARGEST_MEND * LARGEST_MEND * squared) ||
      squared < 1e-20 * dot3(spin, 0, momentum, 0) * dot3(spin, 0, momentum, 0)
    )
      return;
    for (let k = 0; k < 3; k++) lever[k] *= -gain / squared;
    turnQuaternion(nextQuaternion, 0, lever, 'outer');
    writeRotation(path, END, nextQuaternion, 0);
  }
}

/** Turning changes the inertia, so the spin is taken anew from the angular momentum, unless that would add energy. */
export function commitProp(
  world: World,
  { links, center, tensor, inverseTensor, nextVelocity, nextQuaternion }: Prop,
): void {
  const { entity, path } = links[0];
  const { frame } = world.transform;
  const { twist } = world.velocity;
  const f = FRAME_SIZE * entity;
  applyTensor(momentum, frame, f, tensor, nextVelocity, 0);
  copyValues(world.orientation.quaternion, 4 * entity, nextQuaternion, 0, 4);
  writeRotation(frame, f, nextQuaternion, 0);
  applyTensor(spin, frame, f, inverseTensor, momentum, 0);
  const growth = dot3(spin, 0, momentum, 0) / dot3(nextVelocity, 0, momentum, 0);
  const kept = growth > 1 + 1e-9 ? 1 / Math.sqrt(growth) : 1;
  rotateByFrame(lever, 0, frame, f, center, 0);
  for (let k = 0; k < 3; k++) {
    frame[f + FRAME_ORIGIN + k] = path[PIVOT + k] + path[SHIFT + k] - lever[k];
    twist[6 * entity + k] = nextVelocity[3 + k];
    twist[6 * entity + 3 + k] = kept * spin[k];
  }
  addCross(twist, 6 * entity, lever, 0, twist, 6 * entity + 3);
}
