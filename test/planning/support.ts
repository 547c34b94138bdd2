import fc from 'fast-check';
import { gap, minus } from '../support/worlds.ts';

/** The bundled arm, clear of itself and of singularities, with its tool pointing down. */
export const READY = [0, -0.3, -0.8, 0, 1.1, 0];
export const ZEROS = [0, 0, 0, 0, 0, 0];

export const turned = (angle) => [angle, ...READY.slice(1)];

export const block = (name, position, size) => ({ name, shape: { type: 'box', size }, position, fixed: true });

/** In the way of the bundled arm from `turned(-0.9)` to `turned(0.9)`. */
export const wall = (thickness = 0.04) => block('wall', [0.48, 0, 0.25], [0.4, thickness, 0.5]);

/** A joint vector within the limits. */
export const postures = (sim) =>
  fc.tuple(
    ...sim.robot.jointLimits.map(([min, max]) =>
      fc.nat(1000).map((step) => Math.min(max, min + ((max - min) * step) / 1000)),
    ),
  );

export const forAll = (numRuns, ...property) => fc.assert(fc.property(...property), { numRuns, seed: 1 });

/** How far `rates` are from the central differences of `rows`. */
export function rateError(rows, rates, step) {
  const differences = rows.slice(2).map((row, k) => minus(row, rows[k]).map((change) => change / (2 * step)));
  return gap(differences, rates.slice(1, -1));
}

export const typesOf = ({ violations }) => [...new Set(violations.map(({ type }) => type))];
