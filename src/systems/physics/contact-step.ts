// From an island's props and contacts to the solver's records, and back.

import type { Pair, Part, Prop } from '../../components/bodies.ts';
import { arena } from '../../dynamics/kernel/routine.ts';
import {
  BODY,
  ContactProblem,
  ENTRY,
  measureRows,
  ROW,
  STILL_BODY,
  startRow,
  turnTensors,
} from '../../dynamics/solver/contact-rows.ts';
import type { World } from '../../ecs/world.ts';
import { ACTIVE, CONTACT_SIZE, IMPULSE, LEAD_A, LEAD_B, NORMAL, POINT, TORQUE } from '../../geometry/contact-patch.ts';
import { addCross, completeAxes, copyValues, dot3 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { ContactRules } from '../collision/contact-rules.ts';
import { ConstraintRows, turningRowsOf } from './constraint-rows.ts';
import { writeDrift } from './contact-drift.ts';
import { ContactTargets } from './contact-targets.ts';
import { type Islands, NONE } from './islands.ts';
import { steadyPinned } from './taut-pins.ts';

/** Bodies that turn against each other more slowly than this, in rad/s, do not roll. */
const ROLLING = 0.2;

const drift = new Float64Array(6);
const arm = new Float64Array(3);
const shift = new Float64Array(3);

export class ContactStep {
  readonly problem = new ContactProblem();
  readonly targets: ContactTargets;
  readonly #constraintRows: ConstraintRows;
  readonly #world: World;
  readonly #islands: Islands;
  readonly #rules: ContactRules;
  /** The links that have records, in their order. */
  readonly #links: Part[] = [];
  #row = 0;
  #turningRow = 0;

  constructor(world: World, islands: Islands) {
    this.#world = world;
    this.#islands = islands;
    this.#rules = world.resource(ContactRules);
    this.targets = new ContactTargets(world);
    this.#constraintRows = new ConstraintRows(world, (part, points, at) => this.#bodyOf(part, points, at));
  }

  /** The robots' offsets in the joint solver must be set. */
  write(root: number, props: number): void {
    const { movers, nextMember, firstPair, nextPair, pairs } = this.#islands;
    const { problem } = this;
    let contacts = 0;
    let turning = 0;
    let links = 0;
    let entries = 0;
    for (let index = firstPair[root]; index !== NONE; index = nextPair[index]) {
      const { a, b, patch } = pairs[index];
      const count = patch.activeCount;
      const columns = columnsOf(a) + columnsOf(b);
      contacts += count;
      turning += count * this.#turningRows(pairs[index]);
      links += columns > 0 ? 2 : 0;
      entries += columns;
    }
    const { firstConstraint, nextConstraint, constraints } = this.#islands;
    for (let index = firstConstraint[root]; index !== NONE; index = nextConstraint[index]) {
      contacts += 2;
      turning += turningRowsOf(constraints[index]);
      links += 2;
      entries += columnsOf(constraints[index].a) + columnsOf(constraints[index].b);
    }
    problem.begin(props, links, entries, contacts, turning);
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
    for (let index = firstPair[root]; index !== NONE; index = nextPair[index]) {
      const { contacts, end } = pairs[index].patch;
      const turningRows = this.#turningRows(pairs[index]);
      for (let at = 0; at < end; at += CONTACT_SIZE) {
        if (contacts[at + ACTIVE] === 0) continue;
        for (let k = IMPULSE; k < IMPULSE + 6; k++) contacts[at + k] = 0;
        addImpulse(contacts, at + IMPULSE, row);
        row += ROW.size;
        for (let i = 0; i < turningRows; i++, turningRow += ROW.size) addImpulse(contacts, at + TORQUE, turningRow);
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
    copyValues(values, body + BODY.inertia, prop.tensor, 0, 9);
    copyValues(values, body + BODY.inverseInertia, prop.inverseTensor, 0, 9);
    copyValues(values, body + BODY.rotation, this.#world.transform.frame, FRAME_SIZE * prop.links[0].entity, 9);
    copyValues(values, body + BODY.centre, prop.centre, 0, 3);
  }

  /** A link's record is made about the first point that acts on it. */
  #bodyOf(part: Part | undefined, points: Float64Array, at: number): number {
    if (!part?.moves) return STILL_BODY;
    const { owner } = part;
    if (owner.kind === 'prop') return owner.offset;
    const { problem } = this;
    for (let link = 0; link < problem.linkCount; link++) {
      if (this.#links[link] === part) return problem.firstLink + BODY.size * link;
    }
    const { values } = arena;
    const { frames, motions, columnDofs, columnParents, mechanism } = owner.evaluator;
    for (let k = 0; k < 3; k++) arm[k] = points[at + k] - frames[FRAME_ORIGIN + k];
    for (let column = mechanism.tree.links[part.link].column; column >= 0; column = columnParents[column]) {
      const entry = problem.addEntry();
      copyValues(values, entry + ENTRY.twist, motions, 6 * column, 6);
      addCross(values, entry + ENTRY.twist + 3, motions, 6 * column, arm, 0);
      arena.point(entry + ENTRY.dof, owner.offset + columnDofs[column]);
    }
    this.#links[problem.linkCount] = part;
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
    const roughness = isParting ? 0 : this.#rules.friction;
    // A round surface's point of contact curves away although the gap stays, so only its sideways drift is real.
    const rolls = turnsAgainst(world, pair);
    const drifts = !isParting && (columnsOf(a) + columnsOf(b) > 0 || (!rolls && a?.moves && b.moves));
    if (drifts) writeDrift(world, pair, drift);
    const isBelt = !isParting && this.targets.findBelt(pair);
    let load = 0;
    for (let from = 0; !isParting && from < end; from += CONTACT_SIZE) load += Math.max(0, patch.normalImpulse(from));
    for (let from = 0; from < end; from += CONTACT_SIZE) {
      if (contacts[from + ACTIVE] === 0) continue;
      const row = this.#row;
      this.#row += ROW.size;
      startRow(row, bodyA, bodyB, row);
      copyValues(values, row + ROW.axes, contacts, from + NORMAL, 3);
      completeAxes(values, row + ROW.axes);
      for (let k = 0; k < 3; k++) {
        const point = contacts[from + POINT + k];
        values[row + ROW.armA + k] = point - contacts[from + LEAD_A + k] - values[bodyA + BODY.centre + k];
        values[row + ROW.armB + k] = point - contacts[from + LEAD_B + k] - values[bodyB + BODY.centre + k];
        if (!isParting) values[row + ROW.impulse + k] = dot3(values, row + ROW.axes + 3 * k, contacts, from + IMPULSE);
      }
      if (values[row + ROW.impulse] < 0) values[row + ROW.impulse] = 0;
      values[row + ROW.friction] = roughness;
      values[row + ROW.load] = load;
      if (drifts && from < CONTACT_SIZE * patch.standing) this.#allowForDrift(contacts, from, row, rolls ? 1 : 0);
      this.targets.write(pair, from, row);
      if (isBelt) this.targets.carry(row);
      if (turningRows > 0) this.#writeTurning(pair, from, row);
    }
  }

  #allowForDrift(contacts: Float64Array, from: number, row: number, firstAxis: number): void {
    const { values } = arena;
    for (let k = 0; k < 3; k++) {
      arm[k] = contacts[from + POINT + k] - contacts[POINT + k];
      shift[k] = drift[3 + k];
    }
    addCross(shift, 0, drift, 0, arm, 0);
    for (let k = firstAxis; k < 3; k++) {
      values[row + ROW.target + k] = -0.5 * this.#world.step * dot3(values, row + ROW.axes + 3 * k, shift, 0);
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

function addImpulse(contacts: Float64Array, to: number, row: number): void {
  const { values } = arena;
  for (let axis = 0; axis < 3; axis++) {
    const impulse = values[row + ROW.sense] * values[row + ROW.impulse + axis];
    for (let k = 0; k < 3; k++) contacts[to + k] += impulse * values[row + ROW.axes + 3 * axis + k];
  }
}

function turnsAgainst({ velocity: { twist } }: World, { a, b }: Pair): boolean {
  let squared = 0;
  for (let k = 3; k < 6; k++) {
    const turn = twist[6 * b.entity + k] - (a ? twist[6 * a.entity + k] : 0);
    squared += turn * turn;
  }
  return squared > ROLLING * ROLLING;
}
