import type { Vec3 } from '../math/vector.ts';

export interface Settings {
  readonly timeStep: number;
  readonly gravity: Readonly<Vec3>;
  readonly ground: boolean;
  readonly enableSelfCollision: boolean;
  /** Links, props or "ground" that pass through each other. */
  readonly disablePairs: readonly (readonly [string, string])[];
  readonly integrator: 'implicit' | 'rk4';
  /** The most passes of the contact solver in one step. It stops sooner once it has converged. */
  readonly solverIterations: number;
  /** The fewest physics steps in one tick. */
  readonly substeps: number;
  /** Surfaces this close are handed to the solver even at rest; moving ones are from farther away. */
  readonly contactMargin: number;
}

export const DEFAULT_SETTINGS: Settings = {
  timeStep: 0.01,
  gravity: [0, 0, -9.81],
  ground: true,
  enableSelfCollision: false,
  disablePairs: [],
  integrator: 'implicit',
  solverIterations: 30,
  substeps: 1,
  contactMargin: 0.002,
};

/** Velocity-dependent forces are explicit, and stay stable up to this step. */
const LONGEST_STEP = 0.01;

export function stepsPerTick({ timeStep, substeps }: Settings): number {
  return Math.max(substeps, Math.ceil(timeStep / LONGEST_STEP - 1e-9));
}
