// (M + diag(weight))·v′ = M·v − h·bias + push, where the joints that friction holds keep still.
import type { Evaluator } from '../evaluator.ts';
import { bySize, Routine, recordOf } from '../kernel/routine.ts';
import { placeOf, type Run } from '../kernel/workspace.ts';
import { factorLower, solveLower, solveUpper } from './dense.ts';

/** One joint. The caller writes the first three; `moves` is 1 or 0. `excess` is the impulse that friction must bear. */
export const JOINT = recordOf({ weight: 1, push: 1, moves: 1, velocity: 1, excess: 1 });
export const STEP = 0;
export const FIRST_JOINT = 1;

const solveFor = bySize(
  (size) =>
    new Routine((v, shared, bias, impetus, mass) => {
      const t = v.trace;
      const places = Array.from({ length: size }, (_, i) => FIRST_JOINT + JOINT.size * i);
      const [weights, pushes, moves] = [JOINT.weight, JOINT.push, JOINT.moves].map((field) =>
        places.map((place) => shared.get(place + field)),
      );
      const rows = places.map((_, i) => mass.many(size * i, size));
      const right = v.add(v.sub(impetus.many(0, size), v.scale(bias.many(0, size), shared.get(STEP))), pushes);
      const parted = rows.map((row, i) =>
        row.map((entry, j) => (i === j ? t.add(entry, weights[i]) : t.mul(t.mul(entry, moves[i]), moves[j]))),
      );
      const lower = factorLower(v, parted);
      const moving = right.map((impulse, i) => t.mul(impulse, moves[i]));
      const velocities = solveUpper(v, lower, solveLower(v, lower, moving));
      for (const [i, place] of places.entries())
        shared.set(place + JOINT.velocity, [velocities[i], t.sub(right[i], v.dot(rows[i], velocities))]);
    }),
);

/** Its records lie in the workspace's scratch, so no kernel may run between writing them and reading them. */
export class ServoSolver {
  readonly values: Float64Array;
  readonly #run: Run;
  readonly #places: readonly number[];

  /** For up to `MOST_FACTORED` degrees of freedom. */
  constructor({ workspace, dofCount, bias, impetus, mass }: Evaluator) {
    this.values = workspace.values;
    this.#run = solveFor(dofCount).in(workspace);
    this.#places = [bias, impetus, mass].map(placeOf);
  }

  /** The evaluator's dynamics must be up to date. */
  solve(): void {
    this.#run(this.#places[0], this.#places[1], this.#places[2]);
  }
}
