import { FRAME_SIZE } from '../../math/frame.ts';
import type { BodyTree } from '../body-tree.ts';

/**
 * Where each quantity starts in a robot's kernel memory. Six-vectors are angular then linear, in world axes. They are
 * taken about the root link's origin, so that a robot far from the world's origin loses no precision.
 */
export interface Layout {
  /** Per body: the angle of a hinge, or the length of a slide, with a mimic's coupling applied. */
  readonly displacements: number;
  /** Per body: the sine and cosine of a hinge's angle. */
  readonly turns: number;
  readonly positions: number;
  readonly velocities: number;
  /** Per degree of freedom: what inverse dynamics is given, and what it finds. */
  readonly accelerations: number;
  readonly forces: number;
  readonly base: number;
  readonly gravity: number;
  /** Per link. */
  readonly frames: number;
  /** Per link: the linear velocity of its origin, then its angular velocity. */
  readonly linkVelocities: number;
  /** Per column: the motion for a unit rate. */
  readonly motions: number;
  /** Per column: the momentum of all that it carries, for a unit rate. */
  readonly momenta: number;
  /** Per body: its spatial acceleration while no joint accelerates. */
  readonly coasting: number;
  /** Per degree of freedom: gravity, centrifugal and Coriolis forces. */
  readonly bias: number;
  /** Per degree of freedom: the generalised momentum, M·v. */
  readonly impetus: number;
  /** The mass matrix, which ends the memory. It is left out above MOST_TRACED_COLUMNS. */
  readonly mass: number;
  readonly size: number;
}

/** Its sums grow with the square of the joints, mimics too, so a larger robot's mass matrix is filled by a loop. */
const MOST_TRACED_COLUMNS = 48;

export function layOut(tree: BodyTree): Layout {
  let size = 0;
  const take = (count: number): number => {
    size += count;
    return size - count;
  };
  return {
    displacements: take(tree.bodies.length),
    turns: take(2 * tree.bodies.length),
    positions: take(tree.positionCount),
    velocities: take(tree.dofCount),
    accelerations: take(tree.dofCount),
    forces: take(tree.dofCount),
    base: take(FRAME_SIZE),
    gravity: take(3),
    frames: take(FRAME_SIZE * tree.links.length),
    linkVelocities: take(6 * tree.links.length),
    motions: take(6 * tree.columns.length),
    momenta: take(6 * tree.columns.length),
    coasting: take(6 * tree.bodies.length),
    bias: take(tree.dofCount),
    impetus: take(tree.dofCount),
    mass: take(tree.columns.length > MOST_TRACED_COLUMNS ? 0 : tree.dofCount * tree.dofCount),
    size,
  };
}
