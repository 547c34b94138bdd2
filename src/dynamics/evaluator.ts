import { copyValues, dot3 } from '../math/buffers.ts';
import { factorCholesky, solveCholesky } from '../math/cholesky.ts';
import { FRAME_ORIGIN, FRAME_SIZE, writeFrame } from '../math/frame.ts';
import { IDENTITY_POSE } from '../math/pose.ts';
import { placeOf, type Workspace, workspaceWith } from './kernel/workspace.ts';
import type { Mechanism } from './mechanism.ts';

/** A workspace with room for an evaluator, and for so many slots more. */
export function workspaceFor({ layout, kinematics, dynamics, inverseDynamics }: Mechanism, more = 0): Workspace {
  return workspaceWith(
    layout.size + more,
    Math.max(kinematics.scratch, dynamics.scratch, inverseDynamics?.scratch ?? 0),
  );
}

/**
 * Working memory for a robot's kernels: write `positions`, `velocities`, `base` and `gravity`, update, and read the
 * results. Nothing here checks its arguments, and only the first use of a matrix allocates.
 */
export class Evaluator {
  readonly mechanism: Mechanism;
  readonly dofCount: number;
  readonly workspace: Workspace;
  readonly memory: Float64Array;
  readonly positions: Float64Array;
  readonly velocities: Float64Array;
  readonly accelerations: Float64Array;
  readonly forces: Float64Array;
  readonly base: Float64Array;
  readonly gravity: Float64Array;
  readonly displacements: Float64Array;
  readonly frames: Float64Array;
  readonly linkVelocities: Float64Array;
  readonly motions: Float64Array;
  readonly coasting: Float64Array;
  readonly bias: Float64Array;
  readonly impetus: Float64Array;
  readonly columnDofs: Int32Array;
  readonly columnParents: Int32Array;
  readonly #momenta: Float64Array;
  readonly #place: number;
  readonly #starts: Int32Array;
  readonly #kinematics: (place: number) => void;
  readonly #dynamics: (place: number) => void;
  readonly #inverseDynamics: ((place: number) => void) | undefined;
  readonly #tracesMass: boolean;
  #mass: Float64Array | undefined;
  #factor: Float64Array | undefined;

  constructor(mechanism: Mechanism, workspace = workspaceFor(mechanism)) {
    const { tree, layout } = mechanism;
    const view = (start: number, count: number): Float64Array => this.memory.subarray(start, start + count);
    this.mechanism = mechanism;
    this.dofCount = tree.dofCount;
    this.workspace = workspace;
    this.memory = workspace.take(layout.size);
    this.positions = view(layout.positions, tree.positionCount);
    this.velocities = view(layout.velocities, tree.dofCount);
    this.accelerations = view(layout.accelerations, tree.dofCount);
    this.forces = view(layout.forces, tree.dofCount);
    this.base = view(layout.base, FRAME_SIZE);
    this.gravity = view(layout.gravity, 3);
    this.displacements = view(layout.displacements, tree.bodies.length);
    this.frames = view(layout.frames, FRAME_SIZE * tree.links.length);
    this.linkVelocities = view(layout.linkVelocities, 6 * tree.links.length);
    this.motions = view(layout.motions, 6 * tree.columns.length);
    this.coasting = view(layout.coasting, 6 * tree.bodies.length);
    this.bias = view(layout.bias, tree.dofCount);
    this.impetus = view(layout.impetus, tree.dofCount);
    this.columnDofs = Int32Array.from(tree.columns, (column) => column.dof);
    this.columnParents = Int32Array.from(tree.columns, (column) => column.parent);
    this.#momenta = view(layout.momenta, 6 * tree.columns.length);
    this.#place = placeOf(this.memory);
    this.#kinematics = mechanism.kinematics.in(workspace);
    this.#dynamics = mechanism.dynamics.in(workspace);
    this.#inverseDynamics = mechanism.inverseDynamics?.in(workspace);
    this.#tracesMass = layout.mass < layout.size;
    if (this.#tracesMass) this.#mass = this.memory.subarray(layout.mass);
    this.#starts = new Int32Array(tree.dofCount);
    writeFrame(this.base, 0, IDENTITY_POSE);
    for (const body of tree.bodies) if (body.kind === 'ball') this.positions[body.position + 3] = 1;
  }

  /** dofCount × dofCount, row by row. */
  get mass(): Float64Array {
    this.#mass ??= new Float64Array(this.dofCount * this.dofCount);
    return this.#mass;
  }

  /** Computes `displacements`, `frames`, `linkVelocities` and `motions`. */
  updateKinematics(): void {
    this.#kinematics(this.#place);
  }

  /** Computes `coasting`, `bias` and `impetus`, once the kinematics are up to date. */
  updateForces(): void {
    this.#dynamics(this.#place);
  }

  /** Computes `forces` from `accelerations`, once the kinematics are up to date. The mechanism must have that kernel. */
  updateInverseDynamics(): void {
    (this.#inverseDynamics as (place: number) => void)(this.#place);
  }

  /** As `updateForces`, and computes `mass`. */
  updateDynamics(): void {
    this.updateForces();
    if (!this.#tracesMass) this.#fillMass();
  }

  #fillMass(): void {
    const { mass, motions: s, columnDofs, columnParents, dofCount } = this;
    const momenta = this.#momenta;
    mass.fill(0);
    // M[i][j] = motion[j] · momentum[i], for each j between i and the base.
    for (let i = 0; i < columnDofs.length; i++) {
      const f0 = momenta[6 * i];
      const f1 = momenta[6 * i + 1];
      const f2 = momenta[6 * i + 2];
      const f3 = momenta[6 * i + 3];
      const f4 = momenta[6 * i + 4];
      const f5 = momenta[6 * i + 5];
      const row = columnDofs[i];
      for (let j = i; j >= 0; j = columnParents[j]) {
        const at = 6 * j;
        const entry = s[at] * f0 + s[at + 1] * f1 + s[at + 2] * f2 + s[at + 3] * f3 + s[at + 4] * f4 + s[at + 5] * f5;
        const column = columnDofs[j];
        mass[row * dofCount + column] += entry;
        if (j !== i) mass[column * dofCount + row] += entry;
      }
    }
    for (const { dof, axes, armature } of this.mechanism.tree.bodies) {
      for (let i = dof; i < dof + axes.length; i++) mass[i * (dofCount + 1)] += armature;
    }
  }

  /** After `updateForces`: writes the bias less gravity's part, which acts on the momentum that each column carries. */
  writeCoriolis(out: Float64Array): void {
    copyValues(out, 0, this.bias, 0, this.dofCount);
    for (let column = 0; column < this.columnDofs.length; column++) {
      out[this.columnDofs[column]] += dot3(this.gravity, 0, this.#momenta, 6 * column + 3);
    }
  }

  /** Overwrites the first `count` forces with the accelerations they cause while the other coordinates are held. */
  solveMass(forces: Float64Array, count: number): void {
    const { mass } = this;
    this.#factor ??= new Float64Array(mass.length);
    const factor = this.#factor;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) factor[i * count + j] = mass[i * this.dofCount + j];
    }
    factorCholesky(factor, count, this.#starts);
    solveCholesky(factor, count, this.#starts, forces);
  }

  /** Writes 6 × dofCount values, rows vx, vy, vz, wx, wy, wz, for a link's origin in world axes. */
  writeJacobian(link: number, out: Float64Array): void {
    const { frames, motions: s, dofCount } = this;
    const at = FRAME_SIZE * link + FRAME_ORIGIN;
    const x = frames[at] - frames[FRAME_ORIGIN];
    const y = frames[at + 1] - frames[FRAME_ORIGIN + 1];
    const z = frames[at + 2] - frames[FRAME_ORIGIN + 2];
    out.fill(0);
    for (let column = this.mechanism.tree.links[link].column; column >= 0; column = this.columnParents[column]) {
      const dof = this.columnDofs[column];
      const m = 6 * column;
      out[dof] += s[m + 3] + s[m + 1] * z - s[m + 2] * y;
      out[dofCount + dof] += s[m + 4] + s[m + 2] * x - s[m] * z;
      out[2 * dofCount + dof] += s[m + 5] + s[m] * y - s[m + 1] * x;
      for (let row = 0; row < 3; row++) out[(3 + row) * dofCount + dof] += s[m + row];
    }
  }
}
