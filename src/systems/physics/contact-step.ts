import type { Pair, Part } from '../../components/bodies.ts';
import {
  AXES,
  CLOSING,
  type ContactRows,
  ESTIMATE,
  FRICTION,
  ROW_SIZE,
  IMPULSE as SOLVED,
  TARGET,
} from '../../dynamics/solver/contact-rows.ts';
import type { World } from '../../ecs/world.ts';
import { CONTACT_SIZE, GAP, IMPACT, IMPULSE, NORMAL, POINT } from '../../geometry/contact-patch.ts';
import { dot6 } from '../../math/buffers.ts';
import { clamp } from '../../math/elementary.ts';
import { FRAME_ORIGIN, FRAME_SIZE, transformByFrame } from '../../math/frame.ts';
import { writeDrift } from './contact-drift.ts';

/** An overlap up to this depth is eased out over RECOVERY_TIME; a deeper one is undone without adding speed. */
export const DEEP = 3e-4;
const RECOVERY_TIME = 0.05;
/** The last of a gap is eased shut in the same way. A kink at zero would turn rounding into uneven forces. */
const SKIN = 2e-5;
/** A slower impact does not bounce, so that bouncing ends. */
const SLOWEST_BOUNCE = 0.2;
/** Forgetting a little of the last impulses keeps them bounded where contacts contradict each other. */
const WARM_START = 0.99;

/** Bodies that turn against each other more slowly than this, in rad/s, do not roll. */
const ROLLING = 0.2;

const drift = new Float64Array(6);
const lever = new Float64Array(3);

/** Adds a pair's Jacobian, about its first contact, and a row for each contact. */
export function writePair(world: World, pair: Pair, out: ContactRows): void {
  const { a, b, patch } = pair;
  const { contacts } = patch;
  const { friction, restitution } = world.surface;
  const entityA = a ? a.entity : world.ground;
  const shared = a && a.owner === b.owner ? lastSharedColumn(a, b) : -1;
  if (a?.moves) writeJacobian(world, a, shared, -1, contacts, out);
  if (b.moves) writeJacobian(world, b, shared, 1, contacts, out);

  writeDrift(world, pair, drift);
  // A round surface's point of contact curves away although the gap stays, so only its sideways drift is real.
  const rolls = turnsAgainst(world, pair);
  const bounce = Math.max(restitution[entityA], restitution[b.entity]);
  for (let from = 0; from < CONTACT_SIZE * patch.count; from += CONTACT_SIZE) {
    const at = out.addRow();
    const { rows } = out;
    writeAxes(rows, at + AXES, contacts, from);
    for (let axis = 0; axis < 3; axis++) {
      const direction = at + AXES + 6 * axis + 3;
      let along = 0;
      for (let k = 0; k < 3; k++) along += rows[direction + k] * contacts[from + IMPULSE + k];
      rows[at + ESTIMATE + axis] = WARM_START * (axis === 0 ? Math.max(0, along) : along);
      rows[at + TARGET + axis] = axis === 0 && rolls ? 0 : -0.5 * world.step * dot6(rows, direction - 3, drift, 0);
    }
    const gap = contacts[from + GAP];
    const impact = contacts[from + IMPACT];
    const floor = Math.min(0, SKIN - gap) / world.step - clamp(gap, -DEEP, SKIN) / RECOVERY_TIME;
    rows[at + TARGET] += bounce > 0 && impact > SLOWEST_BOUNCE ? Math.max(floor, bounce * impact) : floor;
    rows[at + FRICTION] = Math.min(friction[entityA], friction[b.entity]);
  }
  out.endPatch();
}

function turnsAgainst({ velocity: { twist } }: World, { a, b }: Pair): boolean {
  let squared = 0;
  for (let k = 3; k < 6; k++) {
    const turn = twist[6 * b.entity + k] - (a ? twist[6 * a.entity + k] : 0);
    squared += turn * turn;
  }
  return squared > ROLLING * ROLLING;
}

/** Joints that carry both links move them together, and drop out. */
function lastSharedColumn(a: Part, b: Part): number {
  if (a.owner.kind !== 'robot') return -1;
  const { mechanism, columnParents } = a.owner.evaluator;
  let first = mechanism.tree.links[a.link].column;
  let second = mechanism.tree.links[b.link].column;
  while (first !== second) {
    if (first > second) first = columnParents[first];
    else second = columnParents[second];
  }
  return first;
}

function writeJacobian(
  world: World,
  part: Part,
  until: number,
  sign: number,
  contacts: Float64Array,
  out: ContactRows,
): void {
  const { owner } = part;
  if (owner.kind === 'prop') {
    transformByFrame(lever, 0, world.transform.frame, FRAME_SIZE * part.entity, owner.center, 0);
    for (let dof = 0; dof < 6; dof++) {
      const at = out.addEntry(owner.offset + dof);
      const { twists } = out;
      for (let k = 0; k < 6; k++) twists[at + k] = 0;
      twists[at + ((dof + 3) % 6)] = sign;
      if (dof < 3) continue;
      const j = (dof + 1) % 3;
      const k = (dof + 2) % 3;
      twists[at + 3 + j] = -sign * (contacts[POINT + k] - lever[k]);
      twists[at + 3 + k] = sign * (contacts[POINT + j] - lever[j]);
    }
    return;
  }
  const { frames, motions: s, columnDofs, columnParents, mechanism } = owner.evaluator;
  const x = contacts[POINT] - frames[FRAME_ORIGIN];
  const y = contacts[POINT + 1] - frames[FRAME_ORIGIN + 1];
  const z = contacts[POINT + 2] - frames[FRAME_ORIGIN + 2];
  for (let column = mechanism.tree.links[part.link].column; column !== until; column = columnParents[column]) {
    const at = out.addEntry(owner.offset + columnDofs[column]);
    const { twists } = out;
    const m = 6 * column;
    for (let k = 0; k < 3; k++) twists[at + k] = sign * s[m + k];
    twists[at + 3] = sign * (s[m + 3] + s[m + 1] * z - s[m + 2] * y);
    twists[at + 4] = sign * (s[m + 4] + s[m + 2] * x - s[m] * z);
    twists[at + 5] = sign * (s[m + 5] + s[m] * y - s[m + 1] * x);
  }
}

/** For the normal and two tangents (Duff and others, "Building an orthonormal basis, revisited"): r × d, then d. */
function writeAxes(rows: Float64Array, at: number, contacts: Float64Array, from: number): void {
  const nx = contacts[from + NORMAL];
  const ny = contacts[from + NORMAL + 1];
  const nz = contacts[from + NORMAL + 2];
  const sign = nz < 0 ? -1 : 1;
  const k = -1 / (sign + nz);
  rows[at + 3] = nx;
  rows[at + 4] = ny;
  rows[at + 5] = nz;
  rows[at + 9] = 1 + sign * nx * nx * k;
  rows[at + 10] = sign * nx * ny * k;
  rows[at + 11] = -sign * nx;
  rows[at + 15] = nx * ny * k;
  rows[at + 16] = sign + ny * ny * k;
  rows[at + 17] = -ny;
  const x = contacts[from + POINT] - contacts[POINT];
  const y = contacts[from + POINT + 1] - contacts[POINT + 1];
  const z = contacts[from + POINT + 2] - contacts[POINT + 2];
  for (let axis = at; axis < at + 18; axis += 6) {
    rows[axis] = y * rows[axis + 5] - z * rows[axis + 4];
    rows[axis + 1] = z * rows[axis + 3] - x * rows[axis + 5];
    rows[axis + 2] = x * rows[axis + 4] - y * rows[axis + 3];
  }
}

/** Keeps the solved impulses of a pair whose rows begin at `first`, and the speed of each impact that they stopped. */
export function readPair({ patch }: Pair, { rows }: ContactRows, first: number): void {
  const { contacts } = patch;
  for (let i = 0; i < patch.count; i++) {
    const at = ROW_SIZE * (first + i);
    const to = CONTACT_SIZE * i;
    for (let k = 0; k < 3; k++) {
      const direction = at + AXES + 3 + k;
      const rubbing = rows[at + SOLVED + 1] * rows[direction + 6] + rows[at + SOLVED + 2] * rows[direction + 12];
      contacts[to + IMPULSE + k] = rows[at + SOLVED] * rows[direction] + rubbing;
    }
    const rebounded = contacts[to + IMPACT] > SLOWEST_BOUNCE;
    contacts[to + IMPACT] = rows[at + SOLVED] > 0 && !rebounded ? Math.max(0, rows[at + CLOSING]) : 0;
  }
}
