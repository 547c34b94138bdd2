import { FRAME_SIZE } from '../../math/frame.ts';
import type { Kernel } from '../kernel/compile.ts';
import { type Backend, type BackendName, compileExact, type ExactKernel, f64Backend } from './backend.ts';
import { type Gpu, gpuBackend } from './gpu.ts';
import { compileSimd, type SimdKernel, simdBackend } from './simd.ts';
import { type SingleProgram, singleProgram, type TipQuery } from './tip-program.ts';

/** Keyed by the tick's kernel, which every simulation of one robot shares. */
const kept = new WeakMap<Kernel, Map<string, TipKernels>>();

/** The compiled forms of one robot's link, each made when it is first needed. */
export class TipKernels {
  /** Milliseconds a pose, as `auto` measured them; Infinity for a back end that failed. */
  readonly costs = new Map<BackendName, number>();
  #exact: ExactKernel | undefined;
  #single: { stance: string; program: SingleProgram; simd?: Promise<SimdKernel> } | undefined;

  static of({ mechanism, link, width }: TipQuery): TipKernels {
    const byLink = kept.get(mechanism.kinematics) ?? new Map<string, TipKernels>();
    kept.set(mechanism.kinematics, byLink);
    const kernels = byLink.get(`${link} ${width}`) ?? new TipKernels();
    byLink.set(`${link} ${width}`, kernels);
    return kernels;
  }

  exact(query: TipQuery): Backend {
    this.#exact ??= compileExact(query);
    return f64Backend(query, this.#exact);
  }

  /** Rejects where the back end is not to be had. */
  async open(name: BackendName, query: TipQuery, gpu: Gpu | undefined): Promise<Backend> {
    if (name === 'f64') return this.exact(query);
    if (name === 'gpu' && !gpu) throw new Error('it needs WebGL2, which only a browser has');
    const stance = stanceOf(query);
    if (this.#single?.stance !== stance) this.#single = { stance, program: singleProgram(query) };
    const single = this.#single;
    if (name === 'gpu' && gpu) return gpuBackend(query, single.program, gpu);
    single.simd ??= compileSimd(single.program);
    return simdBackend(query, await single.simd);
  }
}

/** What a SingleProgram holds as constants: the base and the passive joints. */
function stanceOf({ mechanism: { tree, layout }, held }: TipQuery): string {
  const passive = held.subarray(layout.positions + tree.jointCount, layout.positions + tree.positionCount);
  return `${held.subarray(layout.base, layout.base + FRAME_SIZE)} ${passive}`;
}
