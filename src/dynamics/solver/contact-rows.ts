// An island's contact problem as records in the arena. Six-vectors are angular, then linear, in world axes.
import type { Algebra, Values } from '../kernel/algebra.ts';
import { arena, type Fields, Routine, recordOf } from '../kernel/routine.ts';
import type { Scalar } from '../kernel/trace.ts';

/** Routines' parameters and sums. */
export const SHARED = recordOf({
  fraction: 1,
  rigidity: 1,
  /** The same for a constraint's rows. */
  tieRigidity: 1,
  velocityTolerance: 1,
  relaxation: 1,
  momentum: 1,
  sum: 1,
  otherSum: 1,
  worst: 1,
});

/** A prop about its centre of mass; a robot's link, which has no mass here; or all that stands still. */
export const BODY = recordOf({
  velocity: 6,
  inverseMass: 1,
  inverseInertia: 9,
  /** For sweeps: the velocity before one, and the direction in which they have been heading. */
  before: 6,
  direction: 6,
  /** The velocity that it would have with no contact. */
  free: 6,
  mass: 1,
  inertia: 9,
  rotation: 9,
  centre: 3,
  /** For Newton's method: its block of the Hessian, and its right-hand side, which becomes its trial velocity. */
  diagonal: 36,
  trial: 6,
});

/**
 * One contact. Triples are along the normal and the two tangents. A turning row resists rolling or spinning: its
 * tangents measure the relative spin, times a length, and it has no normal.
 */
export const ROW = recordOf({
  bodyA: 1,
  bodyB: 1,
  /** From each body's centre to the contact. */
  armA: 3,
  armB: 3,
  axes: 9,
  /** The least normal velocity allowed, and the tangential velocity that counts as sticking. */
  target: 3,
  friction: 1,
  /** A tangential impulse that it bears with no pressure, as a constraint's rows do. */
  cohesion: 1,
  /** On b. */
  impulse: 3,
  /** For sweeps: the velocities for a unit normal impulse, and the impulses for unit velocities. */
  response: 3,
  inertia: 2,
  change: 3,
  direction: 3,
  /** The row whose normal impulse bounds this one's friction: itself, unless it is a turning row. */
  source: 1,
  /** The Hessian's block of b with a; while the row is being made, its contact. */
  coupling: 1,
  /** −1 where a and b have changed places, and the axes their signs, to suit the order of elimination. */
  sense: 1,
  /** The sum of its pair's normal impulses in the last step. */
  load: 1,
  /** The multiplier: the best estimate of the impulse so far. */
  estimate: 3,
  /** The largest tangential impulse, which follows friction × normal impulse from pass to pass. */
  grip: 1,
  gripError: 1,
  penalty: 1,
  tolerance: 1,
  /** Both less the target. */
  velocity: 3,
  trial: 3,
  /** The linear model, impulse = offset − stiffness · velocity, with stiffness entries nn, t₁t₁, t₁t₂, t₂t₂. */
  offset: 3,
  stiffness: 4,
  pressing: 1,
  slipping: 1,
});

/** One degree of freedom of the joint solver's, and the twist that it gives a link at unit rate. */
export const ENTRY = recordOf({
  twist: 6,
  /** These lead to the link, and to what the degree of freedom has in the joints' vector, matrix and wrenches. */
  link: 1,
  joint: 1,
  row: 1,
  wrench: 1,
});

/** The body that never moves, and a block that takes what is of no use. */
export const STILL_BODY = SHARED.size;
export const SPARE_BLOCK = STILL_BODY + BODY.size;
/** For the joint solver's coordinates: a vector, a matrix, and a wrench each. */
export const JOINT_AREA = SPARE_BLOCK + 36;

/** Where the records are. Props come first among the bodies, then links; contacts come before turning rows. */
export class ContactProblem {
  jointCount = 0;
  firstWrench = 0;
  firstBody = 0;
  firstLink = 0;
  bodyEnd = 0;
  firstRow = 0;
  firstTurning = 0;
  rowEnd = 0;
  entryEnd = 0;
  /** The arena is free from here on. */
  end = 0;
  /** Link l has the entries from entryStarts[l] to entryStarts[l + 1]. */
  readonly entryStarts: number[] = [];

  get propCount(): number {
    return (this.firstLink - this.firstBody) / BODY.size;
  }

  get linkCount(): number {
    return (this.bodyEnd - this.firstLink) / BODY.size;
  }

  /** The counts of links and entries are upper bounds. */
  begin(joints: number, props: number, links: number, entries: number, contacts: number, turning: number): void {
    this.jointCount = joints;
    this.firstWrench = JOINT_AREA + joints * (joints + 1);
    this.firstBody = this.firstWrench + 6 * joints;
    this.firstLink = this.bodyEnd = this.firstBody + BODY.size * props;
    this.firstRow = this.firstLink + BODY.size * links;
    this.firstTurning = this.firstRow + ROW.size * contacts;
    this.rowEnd = this.entryEnd = this.entryStarts[0] = this.firstTurning + ROW.size * turning;
    this.end = this.rowEnd + ENTRY.size * entries;
    arena.reserve(this.end);
    clearBody.on(STILL_BODY);
  }

  /** Returns its place. Its entries must have been added just before. */
  addLink(): number {
    clearBody.on(this.bodyEnd);
    this.bodyEnd += BODY.size;
    this.entryStarts[this.linkCount] = this.entryEnd;
    return this.bodyEnd - BODY.size;
  }

  /** Of the next link. Returns its place. */
  addEntry(dof: number): number {
    const entry = this.entryEnd;
    arena.point(entry + ENTRY.link, this.bodyEnd);
    arena.point(entry + ENTRY.joint, JOINT_AREA + dof);
    arena.point(entry + ENTRY.row, JOINT_AREA + this.jointCount * (dof + 1));
    arena.point(entry + ENTRY.wrench, this.firstWrench + 6 * dof);
    this.entryEnd += ENTRY.size;
    return entry;
  }
}

const clearBody = new Routine((_v, _, body) => body.set(0, new Array(BODY.size).fill(0)));

/** A prop's tensors come in its own axes, and are turned to the world's: R·T·Rᵀ. */
export const turnTensors = new Routine((v, _, body) => {
  const rotation = body.many(BODY.rotation, 9);
  for (const field of [BODY.inertia, BODY.inverseInertia]) {
    const turned = v.multiply(rotation, body.many(field, 9));
    body.set(
      field,
      v.symmetric((i, j) => v.dot(v.row(turned, i), v.row(rotation, j))),
    );
  }
}, BODY.size);

/** A row with the mathematics of its Jacobian. */
export class TracedRow {
  readonly fields: Fields;
  readonly sides: readonly { readonly body: Fields; readonly arm: Values; readonly sign: number }[];
  readonly axes: Values;
  readonly turns: boolean;
  readonly #v: Algebra;

  constructor(v: Algebra, row: Fields, turns: boolean) {
    this.#v = v;
    this.fields = row;
    this.turns = turns;
    this.axes = row.many(ROW.axes, 9);
    this.sides = [
      { body: row.follow(ROW.bodyA), arm: row.many(ROW.armA, 3), sign: -1 },
      { body: row.follow(ROW.bodyB), arm: row.many(ROW.armB, 3), sign: 1 },
    ];
  }

  /** What a twist of one side adds to the relative motion, in world axes: ±(v + ω × r), or ±ω. */
  motion(side: number, twist: Values): Values {
    const [v, { arm, sign }] = [this.#v, this.sides[side]];
    return v.scale(this.turns ? twist.slice(0, 3) : v.add(twist.slice(3), v.cross(twist.slice(0, 3), arm)), sign);
  }

  /** What one side feels of a push in world axes: ±(r × p, p), or ±(p, 0). */
  wrench(side: number, push: Values): Values {
    const [v, { arm, sign }] = [this.#v, this.sides[side]];
    return v.scale(this.turns ? [...push, 0, 0, 0] : [...v.cross(arm, push), ...push], sign);
  }

  inWorld(triple: Values): Values {
    return this.#v.apply(this.#v.transpose(this.axes), triple);
  }

  /** J·v − target, for the twists in a field of the bodies. */
  measure(field: number): Values {
    const [a, b] = this.sides.map(({ body }, side) => this.motion(side, body.many(field, 6)));
    return this.#v.sub(this.#v.apply(this.axes, this.#v.add(a, b)), this.fields.many(ROW.target, 3));
  }

  /** The change in one side's twist for a push in world axes: M⁻¹·Jᵀ·p. */
  yieldTo(side: number, push: Values): Values {
    const [v, { body }, wrench] = [this.#v, this.sides[side], this.wrench(side, push)];
    const inverse = v.symmetric((i, j) => body.get(BODY.inverseInertia + 3 * i + j));
    return [...v.apply(inverse, wrench.slice(0, 3)), ...v.scale(wrench.slice(3), body.get(BODY.inverseMass))];
  }

  /** J·M⁻¹·Jᵀ, in the row's axes. */
  mobility(): Values {
    const v = this.#v;
    const moved = [0, 1, 2].map((i) => {
      const [a, b] = [0, 1].map((side) => this.motion(side, this.yieldTo(side, v.row(this.axes, i))));
      return v.add(a, b);
    });
    return v.symmetric((i, j) => v.dot(moved[i], v.row(this.axes, j)));
  }
}

/** One piece of mathematics, compiled for contacts and for turning rows. */
export class RowRoutine {
  readonly #contacts: Routine;
  readonly #turning: Routine;

  constructor(body: (v: Algebra, shared: Fields, row: TracedRow) => void) {
    [this.#contacts, this.#turning] = [false, true].map(
      (turns) => new Routine((v, shared, row) => body(v, shared, new TracedRow(v, row, turns)), ROW.size),
    );
  }

  run({ firstRow, firstTurning, rowEnd }: ContactProblem): void {
    this.#contacts.over(firstRow, firstTurning);
    this.#turning.over(firstTurning, rowEnd);
  }
}

/** Writes each row's velocity, less its target, from the bodies'. */
export const measureRows = new RowRoutine((_v, _, row) => row.fields.set(ROW.velocity, row.measure(BODY.velocity)));

export function linkRow(row: number, bodyA: number, bodyB: number, source: number): void {
  arena.point(row + ROW.bodyA, bodyA);
  arena.point(row + ROW.bodyB, bodyB);
  arena.point(row + ROW.source, source);
}

/** Links a row, and leaves it with no target, impulse or cohesion. */
export function startRow(row: number, bodyA: number, bodyB: number, source: number): void {
  const { values } = arena;
  linkRow(row, bodyA, bodyB, source);
  values[row + ROW.sense] = 1;
  values[row + ROW.cohesion] = 0;
  for (let k = 0; k < 3; k++) values[row + ROW.target + k] = values[row + ROW.impulse + k] = 0;
}

/** The largest tangential impulse that a row bears under a normal one. */
export function gripUnder(v: Algebra, row: Fields, normal: Scalar): Scalar {
  return v.dot(row.many(ROW.friction, 2), [normal, 1]);
}
