// One request for many poses: which back end answers it, in slices, and what happens when that one fails.
import { checkVector } from '../../base/checks.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { BACKENDS, type Backend, type BackendName } from '../../dynamics/batch/backend.ts';
import type { Gpu } from '../../dynamics/batch/gpu.ts';
import { TipKernels } from '../../dynamics/batch/tip-kernels.ts';
import type { TipQuery } from '../../dynamics/batch/tip-program.ts';
import type { World } from '../../ecs/world.ts';
import { brief } from '../../model/diagnostics.ts';

interface BatchHost {
  readonly gpu?: Gpu;
  now(): number;
  pause(milliseconds: number): Promise<void>;
}

/** Below these numbers of poses, a back end cannot win back the time that it takes to start. */
const WORTHWHILE: Record<BackendName, number> = { gpu: 200_000, simd: 2000, f64: 0 };
/** Poses in `auto`'s trial of each back end. */
const TRIAL: Record<BackendName, number> = { gpu: 65_536, simd: 8192, f64: 1024 };
const TRIAL_ROUNDS = 3;
const SAMPLES_PER_SLICE = 32;
/** In metres. A third of what is promised, because the worst pose is unlikely to be among the samples. */
const SAMPLE_TOLERANCE = 1e-5 / 3;

/** The kinematics system's share of batch work: every waiting slice. */
export function serveBatches(world: World): void {
  for (const slice of world.batchSlices.splice(0)) slice();
}

export class BatchRequest {
  readonly #world: World;
  readonly #host: BatchHost;
  readonly #query: TipQuery;
  readonly #q: Float64Array;
  readonly #jointCount: number;
  readonly #count: number;
  readonly #kernels: TipKernels;
  readonly #exact: Backend;
  readonly #out: Float64Array;

  constructor(world: World, host: BatchHost, query: TipQuery, q: Float64Array, out?: Float64Array) {
    this.#world = world;
    this.#host = host;
    this.#query = query;
    this.#q = q;
    this.#jointCount = query.mechanism.tree.jointCount;
    this.#count = q.length / this.#jointCount;
    this.#kernels = TipKernels.of(query);
    this.#exact = this.#kernels.exact(query);
    this.#out = out ?? new Float64Array(this.#count * query.width);
  }

  async answer(wanted: BackendName | 'auto'): Promise<{ values: Float64Array; backend: BackendName }> {
    const order = wanted === 'auto' ? await this.#rank() : BACKENDS.slice(BACKENDS.indexOf(wanted));
    for (const name of order.slice(0, order.indexOf('f64'))) {
      if (await this.#attempt(name, (backend) => this.#fill(backend))) return { values: this.#out, backend: name };
    }
    await this.#fill(this.#exact);
    return { values: this.#out, backend: 'f64' };
  }

  /** Fastest first. Each back end is timed once for a link, on the first poses of the first batch that merits it. */
  async #rank(): Promise<BackendName[]> {
    const names = BACKENDS.filter((name) => this.#count >= WORTHWHILE[name]);
    if (names.length === 1) return names;
    const { costs } = this.#kernels;
    for (const name of names) {
      if (!costs.has(name)) await this.#attempt(name, (backend) => this.#measure(backend));
    }
    const cost = (name: BackendName): number => costs.get(name) ?? Infinity;
    // Where a coarse clock makes a tie, SIMD is the safe guess.
    const rank = (a: BackendName, b: BackendName): number => cost(a) - cost(b) || +(b === 'simd') - +(a === 'simd');
    return names.filter((name) => name === 'f64' || cost(name) < Infinity).sort(rank);
  }

  async #measure(backend: Backend): Promise<void> {
    const poses = Math.min(TRIAL[backend.name], backend.sliceSize, this.#count);
    let least = Infinity;
    for (let round = 0; round < TRIAL_ROUNDS; round++) {
      await this.#inSystem(async () => {
        const start = this.#host.now();
        await this.#evaluate(backend, 0, poses);
        least = Math.min(least, this.#host.now() - start);
      });
    }
    this.#kernels.costs.set(backend.name, least / poses);
  }

  /** Says whether the work was done. A back end's failure becomes a notice; the caller's own mistake is thrown. */
  async #attempt(name: BackendName, work: (backend: Backend) => Promise<void>): Promise<boolean> {
    try {
      await work(await this.#kernels.open(name, this.#query, this.#host.gpu));
      return true;
    } catch (error) {
      if (error instanceof LinkworkError) throw error;
      this.#kernels.costs.set(name, Infinity);
      const message = `The "${name}" back end for batch kinematics is not used: ${messageOf(error)}. Another takes over.`;
      this.#world.log.warnOnce('BACKEND_FALLBACK', name, () => message);
      return false;
    }
  }

  async #fill(backend: Backend): Promise<void> {
    for (let first = 0; first < this.#count; first += backend.sliceSize) {
      await this.#inSystem(() => this.#evaluate(backend, first, Math.min(first + backend.sliceSize, this.#count)));
    }
  }

  /** The next tick does the work, or the next turn of the event loop if that comes first. */
  #inSystem(work: () => Promise<void>): Promise<void> {
    return new Promise((resolve) => {
      this.#world.batchSlices.push(() => resolve(work()));
      void this.#host.pause(0).then(() => serveBatches(this.#world));
    });
  }

  async #evaluate(backend: Backend, first: number, end: number): Promise<void> {
    const { width, mechanism } = this.#query;
    const q = this.#q.subarray(first * this.#jointCount, end * this.#jointCount);
    const out = this.#out.subarray(first * width, end * width);
    // A sum is finite only if every term is.
    if (!Number.isFinite((await backend.evaluate(q, out)) ?? sumOf(q))) {
      for (let pose = first; pose < end; pose++) {
        checkVector(`batchForwardKinematics: pose ${pose}`, this.#jointsOf(pose), mechanism.model.jointNames);
      }
    }
    if (backend.name !== 'f64') this.#checkSamples(first, end);
  }

  #jointsOf(pose: number): Float64Array {
    return this.#q.subarray(pose * this.#jointCount, (pose + 1) * this.#jointCount);
  }

  #checkSamples(first: number, end: number): void {
    const expected = new Float64Array(this.#query.width);
    for (let sample = 0; sample < SAMPLES_PER_SLICE; sample++) {
      const pose = first + Math.floor((sample * (end - 1 - first)) / (SAMPLES_PER_SLICE - 1));
      void this.#exact.evaluate(this.#jointsOf(pose), expected);
      const [x, y, z] = [0, 1, 2].map((i) => this.#out[pose * expected.length + i] - expected[i]);
      const error = Math.sqrt(x * x + y * y + z * z);
      if (!(error <= SAMPLE_TOLERANCE)) throw new Error(`its answer for pose ${pose} is off by ${brief(error)} m`);
    }
  }
}

/** Four at a time, so that the additions need not wait for each other. */
function sumOf(values: Float64Array): number {
  let sum = 0;
  let at = 0;
  for (; at + 4 <= values.length; at += 4) sum += values[at] + values[at + 1] + (values[at + 2] + values[at + 3]);
  for (; at < values.length; at++) sum += values[at];
  return sum;
}
