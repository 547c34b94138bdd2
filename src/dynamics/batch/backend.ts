import { Kernel } from '../kernel/compile.ts';
import { inputsOf, type TipQuery, traceTip } from './tip-program.ts';

export const BACKENDS = ['gpu', 'simd', 'f64'] as const;
export type BackendName = (typeof BACKENDS)[number];

/** One way to answer one query. */
export interface Backend {
  readonly name: BackendName;
  /** The most poses in one call, which then takes a few milliseconds. */
  readonly sliceSize: number;
  /** Fills `out` from as many joint vectors. */
  evaluate(q: Float64Array, out: Float64Array): void | Promise<void>;
}

/** The tick's own arithmetic. */
export function compileExact(query: TipQuery): Kernel {
  return new Kernel(traceTip(query));
}

export function f64Backend(query: TipQuery, kernel: Kernel): Backend {
  const { width, mechanism } = query;
  const { jointCount } = mechanism.tree;
  const inputs = inputsOf(query);
  const memory = query.held.slice(0, mechanism.layout.frames);
  const results = new Float64Array(width);
  return {
    name: 'f64',
    sliceSize: Math.ceil(100_000 / (inputs.length + 1)),
    evaluate(q, out) {
      for (let from = 0, to = 0; to < out.length; from += jointCount, to += width) {
        for (let i = 0; i < inputs.length; i++) {
          const { slot, scale, joint, offset } = inputs[i];
          memory[slot] = scale * q[from + joint] + offset;
        }
        kernel.run(memory, results);
        for (let i = 0; i < width; i++) out[to + i] = results[i];
      }
    },
  };
}
