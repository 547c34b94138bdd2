// Constraints as rows of the contact problem. Each row holds its two tangents by cohesion, and has no normal.

import type { Part } from '../../components/bodies.ts';
import type { Constraint } from '../../components/constraints.ts';
import { arena } from '../../dynamics/kernel/routine.ts';
import { BODY, type ContactProblem, ROW, startRow } from '../../dynamics/solver/contact-rows.ts';
import type { World } from '../../ecs/world.ts';
import { copyAll, copyValues, dot3 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { anchors, offset, placeAnchors } from './anchors.ts';
import { LEVER, writeStrengths } from './constraint-strength.ts';
import type { Purpose } from './contact-targets.ts';
import type { Islands } from './islands.ts';

/** An offset is eased out over this time, and at this speed at most. */
const RECOVERY_TIME = 0.05;
const FASTEST_RECOVERY = 0.2;
/** In metres: a step that curves away from its constraint by more is solved again. */
const STRAY = 1e-7;

const axes = new Float64Array(9);
const strengths = new Float64Array(4);
const target = new Float64Array(6);

type BodyOf = (part: Part | undefined, points: Float64Array, at: number, partner: Part | undefined) => number;

/** A constraint has two rows for its force, and a weld or a seal two turning rows as well. */
export const turningRowsOf = ({ spec }: Constraint): number => (spec.type === 'point' ? 0 : 2);

/** Its rows hold x and y of the first anchor, then z; and the same for turning. */
export class ConstraintRows {
  /** The places of the next rows. */
  row = 0;
  turningRow = 0;
  readonly #world: World;
  readonly #bodyOf: BodyOf;

  constructor(world: World, bodyOf: BodyOf) {
    this.#world = world;
    this.#bodyOf = bodyOf;
  }

  rewind(problem: ContactProblem): void {
    this.row = problem.firstRow;
    this.turningRow = problem.firstTurning;
  }

  write(constraint: Constraint, purpose: Purpose, islands: Islands, root: number): void {
    const { step } = this.#world;
    const { values } = arena;
    const { nextWrench, curving } = constraint;
    const share = purpose === 'part' ? 0 : 1;
    this.#findAxes(constraint);
    writeStrengths(this.#world, constraint, islands, root, strengths);
    const bodyA = this.#bodyOf(constraint.a, anchors, FRAME_ORIGIN, constraint.b);
    const bodyB = this.#bodyOf(constraint.b, anchors, FRAME_SIZE + FRAME_ORIGIN, constraint.a);
    for (let index = 0; index < 2 + turningRowsOf(constraint); index++) {
      const row = this.#next(index);
      const half = index < 2 ? 0 : 3;
      const length = index < 2 ? 1 : LEVER;
      const distance = length * Math.sqrt(dot3(offset, half, offset, half));
      const rate = Math.min(1 / Math.max(RECOVERY_TIME, step), FASTEST_RECOVERY / distance);
      startRow(row, bodyA, bodyB, row);
      for (let k = 0; k < 9; k++) values[row + ROW.axes + k] = 0;
      for (let k = 0; k < 3; k++) {
        target[k] = -share * (rate * offset[half + k] + curving[half + k]);
        values[row + ROW.armA + k] = anchors[FRAME_ORIGIN + k] - values[bodyA + BODY.centre + k];
        values[row + ROW.armB + k] = anchors[FRAME_SIZE + FRAME_ORIGIN + k] - values[bodyB + BODY.centre + k];
      }
      for (let slot = 1; slot < 3 - (index % 2); slot++) {
        const axis = index % 2 ? 6 : 3 * (slot - 1);
        for (let k = 0; k < 3; k++) values[row + ROW.axes + 3 * slot + k] = length * axes[axis + k];
        values[row + ROW.target + slot] = length * dot3(axes, axis, target, 0);
        values[row + ROW.impulse + slot] = (share * step * dot3(axes, axis, nextWrench, half)) / length;
      }
      values[row + ROW.friction] = values[row + ROW.load] = 0;
      values[row + ROW.cohesion] = (step * strengths[index]) / length;
    }
  }

  /** Keeps the solved wrench. */
  read(constraint: Constraint): void {
    const { values } = arena;
    const { nextWrench } = constraint;
    for (let k = 0; k < 6; k++) nextWrench[k] = 0;
    for (let index = 0; index < 2 + turningRowsOf(constraint); index++) {
      const row = this.#next(index);
      for (let slot = 1; slot < 3; slot++) {
        const force = (values[row + ROW.sense] * values[row + ROW.impulse + slot]) / this.#world.step;
        for (let k = 0; k < 3; k++)
          nextWrench[(index < 2 ? 0 : 3) + k] += force * values[row + ROW.axes + 3 * slot + k];
      }
    }
  }

  /**
   * Once the rows are measured and the ways traced: finds how those curve, as SHAKE does (Ryckaert, Ciccotti and
   * Berendsen, 1977). Returns whether that differs enough from what was allowed for to need another solve.
   */
  followCurve(constraint: Constraint): boolean {
    const { step } = this.#world;
    const { values } = arena;
    const { curving, startOffset: start } = constraint;
    placeAnchors(this.#world, constraint, 'solved');
    for (let k = 0; k < 6; k++) target[k] = (offset[k] - start[k]) / step;
    for (let index = 0; index < 2 + turningRowsOf(constraint); index++) {
      const row = this.#next(index);
      const scale = values[row + ROW.sense] / (index < 2 ? 1 : LEVER * LEVER);
      for (let slot = 1; slot < 3; slot++) {
        const speed = scale * (values[row + ROW.velocity + slot] + values[row + ROW.target + slot]);
        for (let k = 0; k < 3; k++) target[(index < 2 ? 0 : 3) + k] -= speed * values[row + ROW.axes + 3 * slot + k];
      }
    }
    let change = 0;
    for (let k = 0; k < 6; k++) change += (k < 3 ? 1 : LEVER) * Math.abs(target[k] - curving[k]);
    // Far from being met, the offset's own turning would be taken for a curve.
    if (dot3(start, 3, start, 3) > 0.01 || !(step * change > STRAY)) return false;
    copyValues(curving, 0, target, 0, 6);
    return true;
  }

  #findAxes(constraint: Constraint): void {
    placeAnchors(this.#world, constraint, 'now');
    copyAll(constraint.startOffset, 0, offset);
    for (let i = 0; i < 3; i++) for (let k = 0; k < 3; k++) axes[3 * i + k] = anchors[3 * k + i];
  }

  #next(index: number): number {
    if (index < 2) this.row += ROW.size;
    else this.turningRow += ROW.size;
    return (index < 2 ? this.row : this.turningRow) - ROW.size;
  }
}
