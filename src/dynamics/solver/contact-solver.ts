import { copyAll, copyValues } from '../../math/buffers.ts';
import { addModels } from './contact-hessian.ts';
import { applyLaw, linearise, modelsHold } from './contact-law.ts';
import {
  CLOSING,
  ContactRows,
  ESTIMATE,
  FRICTION,
  GRIP,
  GRIP_ERROR,
  IMPULSE,
  PENALTY,
  PRESSING,
  ROW_SIZE,
  SLIPPING,
  TARGET,
  TOLERANCE,
  TRIAL_VELOCITY,
  VELOCITY,
} from './contact-rows.ts';
import { JointSolver } from './joint-solver.ts';

/** The penalty over the contact's own mass. Each pass divides the velocity error by about this. */
const RIGIDITY = 1e4;
/** Errors are accepted below this acceleration (m/s²), or this share of the load on the patch. */
const ACCELERATION_TOLERANCE = 0.01;
const LOAD_TOLERANCE = 5e-4;
/** Gives a patch that can only turn a finite mass. */
const LEVER = 0.02;
const MOST_NEWTON_STEPS = 40;
/** Forgetting a little of the last impulses keeps them bounded where contacts contradict each other. */
const WARM_START = 0.99;

/**
 * One step of an island with contacts. With the grips held fixed the problem is convex, and Newton's method solves it,
 * handing the joints to the exact joint solver at each step. Passes around that update the estimates and the grips.
 */
export class ContactSolver {
  readonly capacity: number;
  readonly joints: JointSolver;
  readonly contacts = new ContactRows();
  /** The solution. */
  readonly velocity: Float64Array;
  readonly #hessian: Float64Array;
  readonly #rhs: Float64Array;
  /** By size: the part of the joint solver's matrix that such an island uses. */
  readonly #blocks: Float64Array[] = [];
  // Not whole numbers: if a field's kind changes later, V8 can fail for good to optimise the code that held the old one.
  #relaxation = Number.NaN;
  #velocityTolerance = Number.NaN;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.joints = new JointSolver(capacity);
    this.velocity = new Float64Array(capacity);
    this.#hessian = new Float64Array(capacity * capacity);
    this.#rhs = new Float64Array(capacity);
  }

  /** `velocity` goes in as the velocity before the step. Its length comes in an object, as a bare one is allocated. */
  solve({ step }: { readonly step: number }, passes: number, rigidity = RIGIDITY): void {
    this.#velocityTolerance = ACCELERATION_TOLERANCE * step;
    this.#relaxation = 1;
    this.contacts.measure(this.velocity, VELOCITY);
    this.#prepareRows(rigidity);
    for (let pass = 0; pass < passes; pass++) {
      this.#minimise();
      if (this.#updateEstimates()) return;
    }
  }

  #prepareRows(rigidity: number): void {
    const { rows, twists, dofs, rowEnds, entryEnds, patchCount } = this.contacts;
    const { inertia, size } = this.joints;
    for (let patch = 0; patch < patchCount; patch++) {
      let mobility = 0;
      for (let entry = entryEnds[patch]; entry < entryEnds[patch + 1]; entry++) {
        const k = 6 * entry;
        const turning = twists[k] * twists[k] + twists[k + 1] * twists[k + 1] + twists[k + 2] * twists[k + 2];
        const sliding = twists[k + 3] * twists[k + 3] + twists[k + 4] * twists[k + 4] + twists[k + 5] * twists[k + 5];
        mobility += (LEVER * LEVER * turning + sliding) / inertia[dofs[entry] * (size + 1)];
      }
      const mass = mobility > 0 ? 3 / mobility : 0;
      const first = ROW_SIZE * rowEnds[patch];
      const end = ROW_SIZE * rowEnds[patch + 1];
      let load = 0;
      for (let at = first; at < end; at += ROW_SIZE) load += rows[at + ESTIMATE];
      for (let at = first; at < end; at += ROW_SIZE) {
        const grip = rows[at + FRICTION] * rows[at + ESTIMATE];
        const s = rows[at + ESTIMATE + 1];
        const t = rows[at + ESTIMATE + 2];
        const slide = Math.abs(rows[at + VELOCITY + 1]) + Math.abs(rows[at + VELOCITY + 2]);
        rows[at + PENALTY] = rigidity * mass;
        rows[at + TOLERANCE] = mass * this.#velocityTolerance + LOAD_TOLERANCE * load;
        rows[at + GRIP] = grip;
        rows[at + GRIP_ERROR] = 0;
        rows[at + CLOSING] = -rows[at + VELOCITY] - rows[at + TARGET];
        rows[at + PRESSING] = rows[at + ESTIMATE] > 0 || rows[at + VELOCITY] <= 0 ? 1 : 0;
        rows[at + SLIPPING] = slide > this.#velocityTolerance && s * s + t * t >= 0.99 * grip * grip ? 1 : 0;
        // The grip forgets nothing: the tolerance would let a slippery contact keep the shortfall.
        for (let axis = 0; axis < 3; axis++) rows[at + ESTIMATE + axis] *= WARM_START;
      }
    }
  }

  /** The first step trusts each contact to keep its state and goes all the way; it is usually the only one. */
  #minimise(): void {
    const { joints, contacts, velocity } = this;
    const { rows, rowCount } = contacts;
    const { size } = joints;
    this.#blocks[size] ??= joints.inertia.subarray(0, size * size);
    for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
      linearise(rows, rowCount);
      copyAll(this.#hessian, 0, this.#blocks[size]);
      copyValues(this.#rhs, 0, joints.momentum, 0, size);
      addModels(contacts, this.#hessian, this.#rhs, size);
      joints.solve(this.#hessian, this.#rhs);
      contacts.measure(joints.velocity, TRIAL_VELOCITY);
      applyLaw(rows, rowCount, 1);
      const done = modelsHold(rows, rowCount);
      const fraction = done || step === 0 ? 1 : this.#searchLine();
      for (let i = 0; i < size; i++)
        velocity[i] = joints.velocity[i] - (1 - fraction) * (joints.velocity[i] - velocity[i]);
      for (let at = 0; at < rowCount * ROW_SIZE; at += ROW_SIZE) {
        rows[at + VELOCITY] += fraction * (rows[at + TRIAL_VELOCITY] - rows[at + VELOCITY]);
        rows[at + VELOCITY + 1] += fraction * (rows[at + TRIAL_VELOCITY + 1] - rows[at + VELOCITY + 1]);
        rows[at + VELOCITY + 2] += fraction * (rows[at + TRIAL_VELOCITY + 2] - rows[at + VELOCITY + 2]);
      }
      if (done || fraction === 0) return;
    }
  }

  /** How far towards the trial velocity the cost is least. Leaves the law applied there. */
  #searchLine(): number {
    const { velocity, joints } = this;
    const { rows, rowCount } = this.contacts;
    const { size, inertia } = joints;
    // Along the line the cost's slope is start + curvature·fraction − work(fraction), and never falls.
    let start = joints.cost(joints.velocity) - joints.cost(velocity);
    let curvature = 0;
    for (let i = 0; i < size; i++) {
      let gradient = -joints.momentum[i];
      let change = 0;
      for (let j = 0; j < size; j++) {
        gradient += inertia[i * size + j] * velocity[j];
        change += inertia[i * size + j] * (joints.velocity[j] - velocity[j]);
      }
      start += gradient * (joints.velocity[i] - velocity[i]);
      curvature += change * (joints.velocity[i] - velocity[i]);
    }
    let high = 1;
    let slopeHigh = start + curvature - applyLaw(rows, rowCount, 1);
    if (!(slopeHigh > 0)) return 1;
    let low = 0;
    let slopeLow = start - applyLaw(rows, rowCount, 0);
    if (!(slopeLow < 0)) return 0;
    // The slope is nearly flat up to a contact and steep after it, so false position alone would crawl.
    const flat = -0.01 * slopeLow;
    let fraction = 0;
    for (let turn = 0; turn < 60; turn++) {
      fraction = turn % 2 ? (low + high) / 2 : low - (slopeLow * (high - low)) / (slopeHigh - slopeLow);
      const slope = start + curvature * fraction - applyLaw(rows, rowCount, fraction);
      if (Math.abs(slope) < flat) break;
      if (slope < 0) {
        low = fraction;
        slopeLow = slope;
      } else {
        high = fraction;
        slopeHigh = slope;
      }
    }
    return fraction;
  }

  /** Returns true if the contacts were already rigid and within their friction cones. */
  #updateEstimates(): boolean {
    const { rows, rowCount } = this.contacts;
    let settled = true;
    let along = 0;
    let squared = 0;
    for (let at = 0; at < rowCount * ROW_SIZE; at += ROW_SIZE) {
      const n = rows[at + IMPULSE];
      const s = rows[at + IMPULSE + 1];
      const t = rows[at + IMPULSE + 2];
      let change = Math.abs(n - rows[at + ESTIMATE]);
      if (!rows[at + SLIPPING]) change += Math.abs(s - rows[at + ESTIMATE + 1]) + Math.abs(t - rows[at + ESTIMATE + 2]);
      rows[at + ESTIMATE] = n;
      rows[at + ESTIMATE + 1] = s;
      rows[at + ESTIMATE + 2] = t;
      const grip = rows[at + FRICTION] * n;
      const bound = rows[at + SLIPPING] || s * s + t * t > grip * grip;
      const error = bound ? grip - rows[at + GRIP] : 0;
      if (!bound || rows[at + GRIP] === 0) rows[at + GRIP] = grip - error;
      if (change > rows[at + PENALTY] * this.#velocityTolerance || Math.abs(error) > rows[at + TOLERANCE])
        settled = false;
      const last = rows[at + GRIP_ERROR];
      along += last * (error - last);
      squared += (error - last) * (error - last);
      rows[at + GRIP_ERROR] = error;
    }
    if (settled) return true;
    // Aitken's relaxation: friction feeds back on the normal impulse, and plain iteration can be slow or oscillate.
    if (along !== 0) this.#relaxation = Math.min(Math.max((-this.#relaxation * along) / squared, 0.2), 4);
    for (let at = 0; at < rowCount * ROW_SIZE; at += ROW_SIZE) {
      const grip = rows[at + GRIP] + this.#relaxation * rows[at + GRIP_ERROR];
      rows[at + GRIP] = rows[at + PRESSING] ? Math.max(0, grip) : 0;
    }
    return false;
  }
}
