// Over a step a link follows an arc and a prop a straight line, so two bodies with the same velocity still part by
// ½·h²·(the difference of their coasting accelerations). Left alone, that walks a held prop out of the grip.
import type { Pair, Part, Prop, Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { POINT } from '../../geometry/contact-patch.ts';
import { addCross } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, transformByFrame } from '../../math/frame.ts';
import { applyTensor } from './prop-step.ts';

/** Angular, then linear at the pair's first contact. */
const own = new Float64Array(6);
const beyond = new Float64Array(6);
const coasting = new Float64Array(6);
const lever = new Float64Array(3);

/** Writes the spatial acceleration of b less that of a, at their first contact, while no joint accelerates. */
export function writeDrift(world: World, { a, b, patch }: Pair, out: Float64Array): void {
  for (let k = 0; k < 6; k++) out[k] = 0;
  for (let sign = -1; sign <= 1; sign += 2) {
    const part = sign < 0 ? a : b;
    const partner = sign < 0 ? b : a;
    if (!part?.moves) continue;
    if (part.owner.kind === 'robot') coastLink(part.owner, part.link, patch.contacts);
    else if (partner?.moves) coastProp(world, part.owner, partner.owner.kind === 'robot' ? partner : b, patch.contacts);
    else continue;
    for (let k = 0; k < 6; k++) out[k] += sign * coasting[k];
  }
}

/** The sum, over the link's joints, of each one's twist × the twist of those beyond it. */
function coastLink({ evaluator }: Robot, link: number, contacts: Float64Array): void {
  const { motions, velocities, frames, mechanism } = evaluator;
  const { bodies, links } = mechanism.tree;
  for (let k = 0; k < 6; k++) coasting[k] = beyond[k] = 0;
  for (let index = links[link].body; index >= 0; index = bodies[index].parent) {
    const { column, dof, axes } = bodies[index];
    for (let k = 0; k < 6; k++) own[k] = motions[6 * column + k] * velocities[dof];
    for (let i = 1; i < axes.length; i++) {
      for (let k = 0; k < 6; k++) own[k] += motions[6 * (column + i) + k] * velocities[dof + i];
    }
    addCross(coasting, 0, own, 0, beyond, 0);
    addCross(coasting, 3, own, 0, beyond, 3);
    addCross(coasting, 3, own, 3, beyond, 0);
    for (let k = 0; k < 6; k++) beyond[k] += own[k];
  }
  for (let k = 0; k < 3; k++) lever[k] = contacts[POINT + k] - frames[FRAME_ORIGIN + k];
  addCross(coasting, 3, coasting, 0, lever, 0);
}

/** As if the prop moved with its carrier, so that its own rolling does not count. */
function coastProp(world: World, prop: Prop, carrier: Part, contacts: Float64Array): void {
  const { frame } = world.transform;
  const { twist } = world.velocity;
  const f = FRAME_SIZE * prop.links[0].entity;
  const spin = 6 * carrier.entity + 3;
  // Euler's equation: I·α = I·ω × ω
  applyTensor(own, frame, f, prop.tensor, twist, spin);
  for (let k = 0; k < 6; k++) coasting[k] = beyond[k] = 0;
  addCross(beyond, 0, own, 0, twist, spin);
  applyTensor(coasting, frame, f, prop.inverseTensor, beyond, 0);

  transformByFrame(own, 0, frame, f, prop.center, 0);
  for (let k = 0; k < 3; k++) {
    lever[k] = own[k] - frame[FRAME_SIZE * carrier.entity + FRAME_ORIGIN + k];
    own[3 + k] = twist[6 * carrier.entity + k];
    own[k] = contacts[POINT + k] - own[k];
  }
  addCross(own, 3, twist, spin, lever, 0);
  addCross(coasting, 3, own, 3, twist, spin);
  addCross(coasting, 3, coasting, 0, own, 0);
}
