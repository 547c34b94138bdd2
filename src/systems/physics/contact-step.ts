// From an island's props and contacts to the solver's records, and back.

import type { Pair, Part, Prop } from '../../components/bodies.ts';
import { arena } from '../../dynamics/kernel/routine.ts';
import {
  BODY,
  ContactProblem,
  ENTRY,
  linkRow,
  measureRows,
  ROW,
  STILL_BODY,
  startRow,
  turnTensors,
} from '../../dynamics/solver/contact-rows.ts';
import type { World } from '../../ecs/world.ts';
import { ACTIVE, CONTACT_SIZE, IMPULSE, POINT, TORQUE } from '../../geometry/contact-patch.ts';
import { copyAll, copyValues, dot3 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { ContactRules } from '../collision/contact-rules.ts';
import { ConstraintRows, turningRowsOf } from './constraint-rows.ts';
import { writeDrift } from './contact-drift.ts';
import { ContactTargets } from './contact-targets.ts';
import { type Islands, NONE } from './islands.ts';
import { clearDrift, fillRows, PAIR, turnImpulses } from './patch-rows.ts';
import { steadyPinned } from './taut-pins.ts';

/** Bodies that turn against each other more slowly than this, in rad/s, do not roll. */
const ROLLING = 0.2;

const drift = new Float64Array(6);

export class ContactStep {
  readonly problem = new ContactProblem();
  readonly targets: ContactTargets;
  readonly #constraintRows: ConstraintRows;
  readonly #world: World;
  readonly #islands: Islands;
  readonly #rules: ContactRules;
  /** The links that have records, in their order. */
  readonly #links: (Part | undefined)[] = [];
  #row = 0;
  #turningRow = 0;

  constructor(world: World, islands: Islands) {
    this.#world = world;
    this.#islands = islands;
    this.#rules = world.resource(ContactRules);
    this.targets = new ContactTargets(world);
    this.#constraintRows = new ConstraintRows(world, (part, points, at, partner) =>
      this.#bodyOf(part, points, at, partner),
    );
  }

  /** The robots' offsets in the joint solver must be set. */
  write(root: number, joints: number, props: number): void {
    const { movers, nextMember, firstPair, nextPair, pairs } = this.#islands;
    const { problem } = this;
    let contacts = 0;
    let turning = 0;
    let links = 0;
    let entries = 0;
    let longest = 0;
    for (let index = firstPair[root]; index !== NONE; index = nextPair[index]) {
      const { a, b, patch } = pairs[index];
      const count = patch.activeCount;
      const columns = columnsOf(a) + columnsOf(b);
      contacts += count;
      turning += count * this.#turningRows(pairs[index]);
      links += columns > 0 ? 2 : 0;
      entries += columns;
      longest = Math.max(longest, patch.contacts.length);
    }
    const { firstConstraint, nextConstraint, constraints } = this.#islands;
    for (let index = firstConstraint[root]; index !== NONE; index = nextConstraint[index]) {
      contacts += 2;
      turning += turningRowsOf(constraints[index]);
      links += 2;
      entries += columnsOf(constraints[index].a) + columnsOf(constraints[index].b);
    }
    problem.begin(joints, props, links, entries, contacts, turning);
    arena.reserve(problem.end + PAIR.size + longest);
    for (let member = root, body = problem.firstBody; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      if (mover.kind !== 'prop') continue;
      this.#writeProp(mover, body);
      body += BODY.size;
    }
    if (firstConstraint[root] !== NONE) steadyPinned(this.#world, this.#islands, root);
    turnTensors.over(problem.firstBody, problem.firstLink);
    const rows = this.#constraintRows;
    rows.rewind(problem);
    for (let index = firstConstraint[root]; index !== NONE; index = nextConstraint[index])
      rows.write(constraints[index], this.targets.purpose, this.#islands, root);
    this.#row = rows.row;
    this.#turningRow = rows.turningRow;
    for (let index = firstPair[root]; index !== NONE; index = nextPair[index]) this.#writePair(pairs[index]);
  }

  /** Keeps the solved impulses, for reports and for the next solve to start from. */
  read(root: number): void {
    const { firstPair, nextPair, pairs, firstConstraint, nextConstraint, constraints } = this.#islands;
    const rows = this.#constraintRows;
    rows.rewind(this.problem);
    for (let index = firstConstraint[root]; index !== NONE; index = nextConstraint[index])
      rows.read(constraints[index]);
    let { row, turningRow } = rows;
    const { values } = arena;
    if (firstPair[root] !== NONE) turnImpulses.over(row, this.problem.rowEnd);
    for (let index = firstPair[root]; index !== NONE; index = nextPair[index]) {
      const { contacts, end } = pairs[index].patch;
      const turningRows = this.#turningRows(pairs[index]);
      for (let at = 0; at < end; at += CONTACT_SIZE) {
        if (contacts[at + ACTIVE] === 0) continue;
        for (let k = 0; k < 3; k++) {
          let torque = 0;
          for (let i = 0; i < turningRows; i++) torque += values[turningRow + ROW.size * i + ROW.trial + k];
          contacts[at + IMPULSE + k] = values[row + ROW.trial + k];
          contacts[at + TORQUE + k] = torque;
        }
        row += ROW.size;
        turningRow += ROW.size * turningRows;
      }
    }
  }

  /** Once the solved ways are traced: whether they curve away from a constraint, so that another solve is due. */
  followCurves(root: number): boolean {
    const { firstConstraint, nextConstraint, constraints } = this.#islands;
    let strays = false;
    measureRows.run(this.problem);
    this.#constraintRows.rewind(this.problem);
    for (let index = firstConstraint[root]; index !== NONE; index = nextConstraint[index])
      strays = this.#constraintRows.followCurve(constraints[index]) || strays;
    return strays;
  }

  /** Also leaves the pair's coefficients in the rules. */
  #turningRows({ a, b }: Pair): number {
    const rules = this.#rules;
    rules.mix(a, b);
    return this.targets.purpose === 'part' ? 0 : (rules.rolling > 0 ? 1 : 0) + (rules.spinning > 0 ? 1 : 0);
  }

  #writeProp(prop: Prop, body: number): void {
    const { values } = arena;
    const share = this.targets.purpose === 'part' ? 0 : 1;
    prop.offset = body;
    for (let k = 0; k < 6; k++) {
      values[body + BODY.velocity + k] = share * prop.velocity[k];
      values[body + BODY.free + k] = share * prop.freeVelocity[k];
    }
    values[body + BODY.mass] = prop.inertial.mass;
    values[body + BODY.inverseMass] = 1 / prop.inertial.mass;
    copyAll(values, body + BODY.inertia, prop.tensor);
    copyAll(values, body + BODY.inverseInertia, prop.inverseTensor);
    copyValues(values, body + BODY.rotation, this.#world.transform.frame, FRAME_SIZE * prop.links[0].entity, 9);
    copyValues(values, body + BODY.centre, prop.centre, 0, 3);
  }

  /**
   * A link's record is made about the first point that acts on it. With a `partner` in the same robot it is for their
   * constraint alone, and leaves out the joints that move both.
   */
  #bodyOf(part: Part | undefined, points: Float64Array, at: number, partner?: Part): number {
    if (!part?.moves) return STILL_BODY;
    const { owner } = part;
    if (owner.kind === 'prop') return owner.offset;
    const { problem } = this;
    const isLoop = partner?.owner === owner;
    for (let link = 0; !isLoop && link < problem.linkCount; link++) {
      if (this.#links[link] === part) return problem.firstLink + BODY.size * link;
    }
    const { values } = arena;
    const { frames, motions, columnDofs, columnParents, mechanism } = owner.evaluator;
    const x = points[at] - frames[FRAME_ORIGIN];
    const y = points[at + 1] - frames[FRAME_ORIGIN + 1];
    const z = points[at + 2] - frames[FRAME_ORIGIN + 2];
    let other = isLoop ? mechanism.tree.links[partner.link].column : -1;
    for (let column = mechanism.tree.links[part.link].column; column >= 0; column = columnParents[column]) {
      while (other > column) other = columnParents[other];
      if (other === column) break;
      const twist = problem.addEntry(owner.offset + columnDofs[column]) + ENTRY.twist;
      const from = 6 * column;
      const wx = motions[from];
      const wy = motions[from + 1];
      const wz = motions[from + 2];
      values[twist] = wx;
      values[twist + 1] = wy;
      values[twist + 2] = wz;
      values[twist + 3] = motions[from + 3] + wy * z - wz * y;
      values[twist + 4] = motions[from + 4] + wz * x - wx * z;
      values[twist + 5] = motions[from + 5] + wx * y - wy * x;
    }
    this.#links[problem.linkCount] = isLoop ? undefined : part;
    const body = problem.addLink();
    copyValues(values, body + BODY.centre, points, at, 3);
    return body;
  }

  #writePair(pair: Pair): void {
    const world = this.#world;
    const { values } = arena;
    const { a, b, patch } = pair;
    const { contacts, end } = patch;
    const isParting = this.targets.purpose === 'part';
    const bodyA = this.#bodyOf(a, contacts, POINT);
    const bodyB = this.#bodyOf(b, contacts, POINT);
    const turningRows = this.#turningRows(pair);
    // A round surface's point of contact curves away although the gap stays, so only its sideways drift is real.
    const rolls = turnsAgainst(world, pair);
    const drifts = !isParting && (columnsOf(a) + columnsOf(b) > 0 || (!rolls && a?.moves && b.moves));
    const first = this.#row;
    // The patch lies in the arena for as long as its rows are being made.
    const copy = this.problem.end + PAIR.size;
    const shared = this.problem.end;
    copyAll(values, copy, contacts);
    if (drifts) {
      writeDrift(world, pair, drift);
      copyAll(values, shared + PAIR.drift, drift);
    } else clearDrift.on(shared);
    let load = 0;
    for (let from = 0; from < end; from += CONTACT_SIZE) {
      if (!isParting) load += Math.max(0, patch.normalImpulse(from));
      if (contacts[from + ACTIVE] === 0) continue;
      linkRow(this.#row, bodyA, bodyB, this.#row);
      arena.point(this.#row + ROW.coupling, copy + from);
      values[this.#row + ROW.target] = from < CONTACT_SIZE * patch.standing ? -0.5 * world.step : 0;
      this.#row += ROW.size;
    }
    values[shared + PAIR.friction] = isParting ? 0 : this.#rules.friction;
    values[shared + PAIR.load] = load;
    values[shared + PAIR.warmth] = isParting ? 0 : 1;
    values[shared + PAIR.flatness] = rolls ? 0 : 1;
    fillRows.over(first, this.#row, shared);
    this.targets.isTangled = pair.solids.hasMesh && patch.isTangled;
    const isBelt = !isParting && this.targets.findBelt(pair);
    for (let from = 0, row = first; from < end; from += CONTACT_SIZE) {
      if (contacts[from + ACTIVE] === 0) continue;
      this.targets.write(pair, from, row);
      if (isBelt) this.targets.carry(row);
      if (turningRows > 0) this.#writeTurning(pair, from, row);
      row += ROW.size;
    }
  }

  /** Rolling is resisted about the contact's tangents, and spinning about its normal. */
  #writeTurning({ patch, solids }: Pair, from: number, contact: number): void {
    const { values } = arena;
    // The solver's tolerances are speeds, so a spin counts by the speed that it gives the smaller body's rim.
    const length = solids.size;
    for (let spins = 0; spins < 2; spins++) {
      const coefficient = spins ? this.#rules.spinning : this.#rules.rolling;
      if (coefficient === 0) continue;
      const row = this.#turningRow;
      this.#turningRow += ROW.size;
      startRow(row, arena.target(contact + ROW.bodyA), arena.target(contact + ROW.bodyB), contact);
      for (let k = 0; k < 9; k++) {
        const isUsed = spins ? k >= 3 && k < 6 : k >= 3;
        values[row + ROW.axes + k] = isUsed ? length * values[contact + ROW.axes + k - 3 * spins] : 0;
      }
      for (let k = 1; k < 3; k++) {
        values[row + ROW.impulse + k] =
          dot3(values, row + ROW.axes + 3 * k, patch.contacts, from + TORQUE) / (length * length);
      }
      values[row + ROW.friction] = coefficient / length;
      values[row + ROW.load] = (values[contact + ROW.load] * coefficient) / length;
    }
  }
}

/** The most entries that a link's Jacobian has; none for anything else. */
const columnsOf = (part: Part | undefined): number =>
  part?.moves && part.owner.kind === 'robot' ? part.owner.evaluator.columnDofs.length : 0;

function turnsAgainst({ velocity: { twist } }: World, { a, b }: Pair): boolean {
  let squared = 0;
  for (let k = 3; k < 6; k++) {
    const turn = twist[6 * b.entity + k] - (a ? twist[6 * a.entity + k] : 0);
    squared += turn * turn;
  }
  return squared > ROLLING * ROLLING;
}
