import type { Pair, Part, Prop, Robot } from '../../components/bodies.ts';
import {
  ARM,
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

/** Bodies that turn against each other more slowly than this, in rad/s, do not roll. */
const ROLLING = 0.2;

const drift = new Float64Array(6);
const centre = new Float64Array(3);

/** Adds a pair's Jacobian, about its first contact, and a row for each contact. */
export function writePair(world: World, pair: Pair, out: ContactRows): void {
  const { a, b, patch } = pair;
  const { contacts } = patch;
  const { friction, restitution } = world.surface;
  const entityA = a ? a.entity : world.ground;
  const shared = a && a.owner === b.owner ? lastSharedColumn(a, b) : -1;
  for (let sign = -1; sign <= 1; sign += 2) {
    const part = sign < 0 ? a : b;
    if (!part?.moves) continue;
    if (part.owner.kind === 'prop') writePropJacobian(world, part.owner, sign, contacts, out);
    else writeLinkJacobian(part.owner, part.link, shared, sign, contacts, out);
  }

  writeDrift(world, pair, drift);
  // A round surface's point of contact curves away although the gap stays, so only its sideways drift is real.
  const rolls = turnsAgainst(world, pair);
  const bounce = Math.max(restitution[entityA], restitution[b.entity]);
  const roughness = Math.min(friction[entityA], friction[b.entity]);
  const { step } = world;
  for (let from = 0; from < CONTACT_SIZE * patch.count; from += CONTACT_SIZE) {
    const at = out.addRow();
    const { rows } = out;
    writeAxes(rows, at + AXES, contacts, from);
    const x = contacts[from + POINT] - contacts[POINT];
    const y = contacts[from + POINT + 1] - contacts[POINT + 1];
    const z = contacts[from + POINT + 2] - contacts[POINT + 2];
    rows[at + ARM] = x;
    rows[at + ARM + 1] = y;
    rows[at + ARM + 2] = z;
    const driftX = -0.5 * step * (drift[3] + drift[1] * z - drift[2] * y);
    const driftY = -0.5 * step * (drift[4] + drift[2] * x - drift[0] * z);
    const driftZ = -0.5 * step * (drift[5] + drift[0] * y - drift[1] * x);
    const impulseX = contacts[from + IMPULSE];
    const impulseY = contacts[from + IMPULSE + 1];
    const impulseZ = contacts[from + IMPULSE + 2];
    for (let axis = 0, k = at + AXES; axis < 3; axis++, k += 3) {
      const dx = rows[k];
      const dy = rows[k + 1];
      const dz = rows[k + 2];
      rows[at + ESTIMATE + axis] = dx * impulseX + dy * impulseY + dz * impulseZ;
      rows[at + TARGET + axis] = dx * driftX + dy * driftY + dz * driftZ;
    }
    const gap = contacts[from + GAP];
    const impact = contacts[from + IMPACT];
    const floor = Math.min(0, SKIN - gap) / step - clamp(gap, -DEEP, SKIN) / RECOVERY_TIME;
    const parting = bounce > 0 && impact > SLOWEST_BOUNCE ? Math.max(floor, bounce * impact) : floor;
    rows[at + TARGET] = rolls ? parting : rows[at + TARGET] + parting;
    rows[at + ESTIMATE] = Math.max(0, rows[at + ESTIMATE]);
    rows[at + FRICTION] = roughness;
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

function writePropJacobian(world: World, prop: Prop, sign: number, contacts: Float64Array, out: ContactRows): void {
  transformByFrame(centre, 0, world.transform.frame, FRAME_SIZE * prop.links[0].entity, prop.center, 0);
  const x = sign * (contacts[POINT] - centre[0]);
  const y = sign * (contacts[POINT + 1] - centre[1]);
  const z = sign * (contacts[POINT + 2] - centre[2]);
  const { offset } = prop;
  out.reserveEntries(6);
  out.addEntry(offset, 0, 0, 0, sign, 0, 0);
  out.addEntry(offset + 1, 0, 0, 0, 0, sign, 0);
  out.addEntry(offset + 2, 0, 0, 0, 0, 0, sign);
  out.addEntry(offset + 3, sign, 0, 0, 0, -z, y);
  out.addEntry(offset + 4, 0, sign, 0, z, 0, -x);
  out.addEntry(offset + 5, 0, 0, sign, -y, x, 0);
}

function writeLinkJacobian(
  { evaluator, offset }: Robot,
  link: number,
  until: number,
  sign: number,
  contacts: Float64Array,
  out: ContactRows,
): void {
  const { frames, motions: s, columnDofs, columnParents, mechanism } = evaluator;
  const x = contacts[POINT] - frames[FRAME_ORIGIN];
  const y = contacts[POINT + 1] - frames[FRAME_ORIGIN + 1];
  const z = contacts[POINT + 2] - frames[FRAME_ORIGIN + 2];
  out.reserveEntries(columnDofs.length);
  for (let column = mechanism.tree.links[link].column; column !== until; column = columnParents[column]) {
    const m = 6 * column;
    const wx = sign * s[m];
    const wy = sign * s[m + 1];
    const wz = sign * s[m + 2];
    const vx = sign * s[m + 3] + wy * z - wz * y;
    const vy = sign * s[m + 4] + wz * x - wx * z;
    const vz = sign * s[m + 5] + wx * y - wy * x;
    out.addEntry(offset + columnDofs[column], wx, wy, wz, vx, vy, vz);
  }
}

/** The normal and two tangents (Duff and others, "Building an orthonormal basis, revisited"). */
function writeAxes(rows: Float64Array, at: number, contacts: Float64Array, from: number): void {
  const nx = contacts[from + NORMAL];
  const ny = contacts[from + NORMAL + 1];
  const nz = contacts[from + NORMAL + 2];
  const sign = nz < 0 ? -1 : 1;
  const k = -1 / (sign + nz);
  rows[at] = nx;
  rows[at + 1] = ny;
  rows[at + 2] = nz;
  rows[at + 3] = 1 + sign * nx * nx * k;
  rows[at + 4] = sign * nx * ny * k;
  rows[at + 5] = -sign * nx;
  rows[at + 6] = nx * ny * k;
  rows[at + 7] = sign + ny * ny * k;
  rows[at + 8] = -ny;
}

/** Keeps the solved impulses of a pair whose rows begin at `first`, and the speed of each impact that they stopped. */
export function readPair({ patch }: Pair, { rows }: ContactRows, first: number): void {
  const { contacts } = patch;
  for (let i = 0; i < patch.count; i++) {
    const at = ROW_SIZE * (first + i);
    const to = CONTACT_SIZE * i;
    const n = rows[at + SOLVED];
    const s = rows[at + SOLVED + 1];
    const t = rows[at + SOLVED + 2];
    const k = at + AXES;
    contacts[to + IMPULSE] = n * rows[k] + s * rows[k + 3] + t * rows[k + 6];
    contacts[to + IMPULSE + 1] = n * rows[k + 1] + s * rows[k + 4] + t * rows[k + 7];
    contacts[to + IMPULSE + 2] = n * rows[k + 2] + s * rows[k + 5] + t * rows[k + 8];
    const rebounded = contacts[to + IMPACT] > SLOWEST_BOUNCE;
    contacts[to + IMPACT] = n > 0 && !rebounded ? Math.max(0, rows[at + CLOSING]) : 0;
  }
}
