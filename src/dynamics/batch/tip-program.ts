// What a batch computes for each joint vector, traced from the same frames as the tick's kernel.
import { FRAME_ORIGIN } from '../../math/frame.ts';
import { type Vec3, vec3 } from '../../math/vector.ts';
import { BASE, type BodyTree } from '../body-tree.ts';
import type { Evaluator } from '../evaluator.ts';
import { Algebra, type Values } from '../kernel/algebra.ts';
import { type TracedFrame, traceFrames, traceMotions } from '../kernel/kinematics.ts';
import { type Program, type Scalar, Trace } from '../kernel/trace.ts';
import type { Mechanism } from '../mechanism.ts';

/** A link's position, and on request the square of its manipulability. */
export interface TipQuery {
  readonly mechanism: Mechanism;
  readonly link: number;
  /** Values out per pose. */
  readonly width: 3 | 4;
  /** The robot's kernel memory when it was asked. The base and the passive joints stay as they are there. */
  readonly held: Float64Array;
}

/** What a program loads from `slot`: scale · q[joint] + offset. */
export interface Input {
  readonly slot: number;
  readonly joint: number;
  readonly scale: number;
  readonly offset: number;
  readonly isAngle: boolean;
}

/**
 * Code with no sines or cosines, fit for single precision. It takes angles in turns, from −½ to ½, and its stores are
 * relative to the root link, so that neither a wound-up joint nor a distant base costs digits.
 */
export interface SingleProgram extends Program {
  readonly inputs: readonly Input[];
  readonly jointCount: number;
}

export function queryOf({ mechanism, memory }: Evaluator, link: number, width: 3 | 4): TipQuery {
  return { mechanism, link, width, held: memory.slice() };
}

/** The bodies between the link and the base that a named joint moves. */
function drivenChain(tree: BodyTree, link: number): number[] {
  const chain: number[] = [];
  for (let body = tree.links[link].body; body !== BASE; body = tree.bodies[body].parent) chain.unshift(body);
  return chain.filter((body) => tree.bodies[body].position < tree.jointCount);
}

export function inputsOf({ mechanism: { tree, layout }, link }: TipQuery): Input[] {
  return drivenChain(tree, link).map((body) => {
    const { position, multiplier, offset, kind } = tree.bodies[body];
    return { slot: layout.displacements + body, joint: position, scale: multiplier, offset, isAngle: kind === 'hinge' };
  });
}

/** det(J·Jᵀ) of the rows vx, vy, vz; det(Jᵀ·J) where fewer than three joints move the link. */
function squaredManipulability(v: Algebra, query: TipQuery, frames: readonly TracedFrame[], tip: Values): Scalar {
  const { tree } = query.mechanism;
  const byJoint = new Map<number, Values>();
  for (const index of drivenChain(tree, query.link)) {
    const body = tree.bodies[index];
    const [motion] = traceMotions(v, body, frames[index], tip);
    byJoint.set(body.position, v.add(byJoint.get(body.position) ?? [0, 0, 0], motion.slice(3)));
  }
  const columns = [...byJoint.values()].filter((column) => column.some((entry) => entry !== 0));
  if (columns.length === 0) return 0;
  const vectors = columns.length < 3 ? columns : [0, 1, 2].map((row) => columns.map((column) => column[row]));
  const gram = v.symmetric((i, j) => (j < vectors.length ? v.dot(vectors[i], vectors[j]) : Number(i === j)));
  return v.dot(v.row(gram, 0), v.cross(v.row(gram, 1), v.row(gram, 2)));
}

/** The results follow the robot's own memory. */
export function traceTip(query: TipQuery, trace = new Trace()): Program {
  const { tree, layout } = query.mechanism;
  const v = new Algebra(trace);
  const { bodies, links } = traceFrames(v, tree, layout, trace.loadMany(layout.displacements, tree.bodies.length));
  const tip = links[query.link].origin;
  trace.store(layout.size, query.width === 3 ? tip : [...tip, squaredManipulability(v, query, bodies, tip)]);
  return trace.finish();
}

/** The root link's origin, which a SingleProgram's positions are measured from. */
export function anchorOf({ mechanism, held }: TipQuery): Vec3 {
  return vec3(held, mechanism.layout.frames + FRAME_ORIGIN);
}

/** Taylor's series of sin(πx)/x and cos(πx) in x². The first terms left out are below 1e-8 for |x| ≤ ½. */
const SERIES_TERMS = 7;

function seriesFrom(firstPower: 0 | 1): number[] {
  const coefficients = [firstPower === 1 ? Math.PI : 1];
  for (let power = firstPower + 2; coefficients.length < SERIES_TERMS; power += 2) {
    coefficients.push((-coefficients[coefficients.length - 1] * Math.PI * Math.PI) / (power * (power - 1)));
  }
  return coefficients;
}

/** Takes all but the inputs as constants, and spells sines out: a shader's own may be wrong in the fourth digit. */
class SingleTrace extends Trace {
  readonly #held: Float64Array;
  readonly #inputs: ReadonlySet<number>;

  constructor(held: Float64Array, inputs: readonly Input[]) {
    super();
    this.#held = held;
    this.#inputs = new Set(inputs.map(({ slot }) => slot));
  }

  override load(slot: number): Scalar {
    return this.#inputs.has(slot) ? super.load(slot) : this.#held[slot];
  }

  /** By the half angle: sin = 2·s·c, cos = c² − s². */
  override sinCos(angle: Scalar): [Scalar, Scalar] {
    const turns = typeof angle === 'number' ? withinHalfTurn(angle / (2 * Math.PI)) : angle;
    const square = this.mul(turns, turns);
    const [s, c] = [this.mul(turns, this.polynomial(seriesFrom(1), square)), this.polynomial(seriesFrom(0), square)];
    return [this.mul(this.add(s, s), c), this.mul(this.add(c, s), this.sub(c, s))];
  }
}

export function withinHalfTurn(turns: number): number {
  return turns - Math.floor(turns + 0.5);
}

export function singleProgram(query: TipQuery): SingleProgram {
  const { tree, layout } = query.mechanism;
  const held = query.held.slice();
  for (const [i, coordinate] of anchorOf(query).entries()) held[layout.base + FRAME_ORIGIN + i] -= coordinate;
  const all = inputsOf(query);
  const program = traceTip(query, new SingleTrace(held, all));
  const inputs = all
    .filter(({ slot }) => program.terms.some(({ operation, a }) => operation === 'load' && a === slot))
    .map((input) => {
      const unit = input.isAngle ? 2 * Math.PI : 1;
      return { ...input, scale: input.scale / unit, offset: input.offset / unit };
    });
  return { ...program, inputs, jointCount: tree.jointCount };
}
