// Over a step a link follows an arc and a prop a straight line, so two bodies with the same velocity still part by
// ½·h²·(the difference of their coasting accelerations). Left alone, that walks a held prop out of the grip.
import type { Pair, Part, Prop, Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { POINT } from '../../geometry/contact-patch.ts';
import { addCross } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, transformByFrame } from '../../math/frame.ts';
import { applyTensor } from './prop-step.ts';

const momentum = new Float64Array(3);
const turning = new Float64Array(3);
const centre = new Float64Array(3);

/**
 * Writes the spatial acceleration of b less that of a while no joint accelerates: angular, then linear at their first
 * contact.
 */
export function writeDrift(world: World, { a, b, patch }: Pair, out: Float64Array): void {
  for (let k = 0; k < 6; k++) out[k] = 0;
  for (let sign = -1; sign <= 1; sign += 2) {
    const part = sign < 0 ? a : b;
    const partner = sign < 0 ? b : a;
    if (!part?.moves) continue;
    const { owner } = part;
    if (owner.kind === 'robot') coastLink(owner, part.link, patch.contacts, sign, out);
    else if (partner?.moves)
      coastCarried(world, owner, partner.owner.kind === 'robot' ? partner : b, patch.contacts, sign, out);
  }
}

function coastLink({ evaluator }: Robot, link: number, contacts: Float64Array, sign: number, out: Float64Array): void {
  const { coasting, frames, mechanism } = evaluator;
  const at = 6 * mechanism.tree.links[link].body;
  const x = contacts[POINT] - frames[FRAME_ORIGIN];
  const y = contacts[POINT + 1] - frames[FRAME_ORIGIN + 1];
  const z = contacts[POINT + 2] - frames[FRAME_ORIGIN + 2];
  const ax = coasting[at];
  const ay = coasting[at + 1];
  const az = coasting[at + 2];
  out[0] += sign * ax;
  out[1] += sign * ay;
  out[2] += sign * az;
  out[3] += sign * (coasting[at + 3] + ay * z - az * y);
  out[4] += sign * (coasting[at + 4] + az * x - ax * z);
  out[5] += sign * (coasting[at + 5] + ax * y - ay * x);
}

/** As if the prop moved with its carrier, so that its own rolling does not count. */
function coastCarried(
  world: World,
  prop: Prop,
  carrier: Part,
  contacts: Float64Array,
  sign: number,
  out: Float64Array,
): void {
  const { frame } = world.transform;
  const { twist } = world.velocity;
  const f = FRAME_SIZE * prop.links[0].entity;
  const t = 6 * carrier.entity;
  const wx = twist[t + 3];
  const wy = twist[t + 4];
  const wz = twist[t + 5];
  // Euler's equation: I·α = I·ω × ω
  applyTensor(momentum, frame, f, prop.tensor, twist, t + 3);
  turning[0] = turning[1] = turning[2] = 0;
  addCross(turning, 0, momentum, 0, twist, t + 3);
  applyTensor(turning, frame, f, prop.inverseTensor, turning, 0);
  const ax = turning[0];
  const ay = turning[1];
  const az = turning[2];

  // v × ω + α × r, with v the carrier's velocity at the prop's centre, and r from there to the contact.
  transformByFrame(centre, 0, frame, f, prop.center, 0);
  const origin = FRAME_SIZE * carrier.entity + FRAME_ORIGIN;
  const cx = centre[0] - frame[origin];
  const cy = centre[1] - frame[origin + 1];
  const cz = centre[2] - frame[origin + 2];
  const vx = twist[t] + wy * cz - wz * cy;
  const vy = twist[t + 1] + wz * cx - wx * cz;
  const vz = twist[t + 2] + wx * cy - wy * cx;
  const x = contacts[POINT] - centre[0];
  const y = contacts[POINT + 1] - centre[1];
  const z = contacts[POINT + 2] - centre[2];
  out[0] += sign * ax;
  out[1] += sign * ay;
  out[2] += sign * az;
  out[3] += sign * (vy * wz - vz * wy + ay * z - az * y);
  out[4] += sign * (vz * wx - vx * wz + az * x - ax * z);
  out[5] += sign * (vx * wy - vy * wx + ax * y - ay * x);
}
