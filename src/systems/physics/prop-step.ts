import type { Prop } from '../../components/bodies.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { copyValues } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, rotateByFrame, turnQuaternion } from '../../math/frame.ts';
import { writeRotation } from '../../math/matrix3.ts';
import { applyToProp } from './external-forces.ts';

const lever = new Float64Array(3);
const local = new Float64Array(3);
const spin = new Float64Array(3);
const angularMomentum = new Float64Array(3);
const halfway = new Float64Array(4);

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

/** Writes the prop's block of M·v' = M·v + h·forces + impulses. */
export function writeProp(world: World, prop: Prop, solver: JointSolver): void {
  const { offset, tensor } = prop;
  const part = prop.links[0];
  const { inertia, momentum, velocity, size } = solver;
  const { mass } = prop.inertial;
  const { frame } = world.transform;
  const { twist } = world.velocity;
  const f = FRAME_SIZE * part.entity;
  const t = 6 * part.entity;
  rotateByFrame(lever, 0, frame, f, prop.center, 0);
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    velocity[offset + i] = twist[t + i] + twist[t + 3 + j] * lever[k] - twist[t + 3 + k] * lever[j];
    velocity[offset + 3 + i] = twist[t + 3 + i];
    inertia[(offset + i) * (size + 1)] = mass;
    momentum[offset + i] = mass * (velocity[offset + i] + world.step * world.settings.gravity[i]);

    rotateByFrame(local, 0, tensor, 0, frame, f + 3 * i);
    const row = (offset + 3 + i) * size + offset + 3;
    rotateByFrame(inertia, row, frame, f, local, 0);
    momentum[offset + 3 + i] =
      inertia[row] * twist[t + 3] + inertia[row + 1] * twist[t + 4] + inertia[row + 2] * twist[t + 5];
  }
  for (let i = 0; i < 6; i++) solver.setUnconstrained(offset + i);
  if (world.forced.length > 0) applyToProp(world, prop, momentum, offset);
}

/** Turning changes the inertia, so the spin is taken anew from the angular momentum, which is thus kept exactly. */
export function commitProp(
  world: World,
  { links, center, tensor, inverseTensor, nextVelocity, correction }: Prop,
): void {
  const part = links[0];
  const { step } = world;
  const { frame } = world.transform;
  const { twist } = world.velocity;
  const { quaternion } = world.orientation;
  const f = FRAME_SIZE * part.entity;
  const t = 6 * part.entity;
  const q = 4 * part.entity;
  applyTensor(angularMomentum, frame, f, tensor, nextVelocity, 3);
  rotateByFrame(lever, 0, frame, f, center, 0);
  for (let i = 0; i < 3; i++) {
    frame[f + FRAME_ORIGIN + i] += lever[i] + step * nextVelocity[i] + correction[i];
    spin[i] = 0.5 * step * nextVelocity[3 + i];
  }

  // The midpoint rule, so that a tumbling body keeps its energy too.
  copyValues(halfway, 0, quaternion, q, 4);
  turnQuaternion(halfway, 0, spin, 'outer');
  writeRotation(frame, f, halfway, 0);
  applyTensor(spin, frame, f, inverseTensor, angularMomentum, 0);
  for (let i = 0; i < 3; i++) spin[i] = step * spin[i] + correction[3 + i];
  turnQuaternion(quaternion, q, spin, 'outer');
  writeRotation(frame, f, quaternion, q);

  applyTensor(spin, frame, f, inverseTensor, angularMomentum, 0);
  rotateByFrame(lever, 0, frame, f, center, 0);
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    frame[f + FRAME_ORIGIN + i] -= lever[i];
    twist[t + i] = nextVelocity[i] - spin[j] * lever[k] + spin[k] * lever[j];
    twist[t + 3 + i] = spin[i];
    correction[i] = correction[3 + i] = 0;
  }
}
