import { Kernel } from '../kernel/compile.ts';
import { placeOf, workspaceWith } from '../kernel/workspace.ts';
import { inputsOf, type TipQuery, traceTip } from './tip-program.ts';

export const BACKENDS = ['gpu', 'simd', 'f64'] as const;
export type BackendName = (typeof BACKENDS)[number];

/** One way to answer one query. */
export interface Backend {
  readonly name: BackendName;
  /** The most poses in one call, which then takes a few milliseconds. */
  readonly sliceSize: number;
  /** Fills `out` from as many joint vectors. One that adds up `q` on the way returns the sum, or one with more terms. */
  evaluate(q: Float64Array, out: Float64Array): number | undefined | Promise<void>;
}

/** The tick's own arithmetic, with the memory that it works in. */
export interface ExactKernel {
  readonly memory: Float64Array;
  run(place: number): void;
}

export function compileExact(query: TipQuery): ExactKernel {
  const kernel = new Kernel(traceTip(query));
  const slots = query.held.length + query.width;
  const workspace = workspaceWith(slots, kernel.scratch);
  return { memory: workspace.take(slots), run: kernel.in(workspace) };
}

export function f64Backend(query: TipQuery, { memory, run }: ExactKernel): Backend {
  const { width, mechanism, held } = query;
  const { jointCount } = mechanism.tree;
  const inputs = inputsOf(query);
  const state = held.subarray(0, mechanism.layout.frames);
  const place = placeOf(memory);
  return {
    name: 'f64',
    sliceSize: Math.ceil(100_000 / (inputs.length + 1)),
    evaluate(q, out) {
      memory.set(state);
      for (let from = 0, to = 0; to < out.length; from += jointCount, to += width) {
        for (let i = 0; i < inputs.length; i++) {
          const { slot, scale, joint, offset } = inputs[i];
          memory[slot] = scale * q[from + joint] + offset;
        }
        run(place);
        for (let i = 0; i < width; i++) out[to + i] = memory[held.length + i];
      }
    },
  };
}
