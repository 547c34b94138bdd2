// Memory that both JavaScript and kernels work in, so that nothing need be copied between them.
import { PAGE_BYTES } from '../../wasm/encoding.ts';

/** A compiled function. Its arguments are places in the workspace that it is bound to. */
export type Run = (first: number, second: number, third: number) => void;

/** Each WebAssembly memory takes gigabytes of address space, so many owners share one of this many slots. */
const SLOTS = 1 << 19;
/** The first slots hold what lasts for one call: a routine's parameters, or a kernel's intermediate values. */
const SCRATCH = 1 << 15;

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Run {
  return new WebAssembly.Instance(module, { kernel: { memory } }).exports.run as Run;
}

/** It never grows, which would empty the views of it. Nothing is given back: it is collected with its last owner. */
export class Workspace {
  readonly values: Float64Array;
  readonly #memory: WebAssembly.Memory;
  readonly #places: Int32Array;
  readonly #bound = new WeakMap<WebAssembly.Module, Run>();
  readonly #scratch: number;
  #top: number;

  constructor(slots: number, scratch: number) {
    this.#memory = new WebAssembly.Memory({ initial: Math.ceil((8 * (scratch + slots)) / PAGE_BYTES) });
    this.values = new Float64Array(this.#memory.buffer);
    this.#places = new Int32Array(this.#memory.buffer);
    this.#scratch = this.#top = scratch;
  }

  hasRoom(slots: number, scratch: number): boolean {
    return scratch <= this.#scratch && this.#top + slots <= this.values.length;
  }

  /** Zeroed slots, of those that `workspaceWith` was asked for. */
  take(slots: number): Float64Array {
    if (!this.hasRoom(slots, 0)) throw new RangeError('More was taken from a workspace than was asked for.');
    this.#top += slots;
    return this.values.subarray(this.#top - slots, this.#top);
  }

  /** Makes a field lead to another record. */
  point(field: number, place: number): void {
    this.#places[2 * field] = place;
  }

  bind(module: WebAssembly.Module): Run {
    const run = this.#bound.get(module) ?? instantiate(module, this.#memory);
    this.#bound.set(module, run);
    return run;
  }
}

/** Where a view starts in its workspace. */
export const placeOf = (view: Float64Array): number => view.byteOffset >>> 3;

let current: Workspace | undefined;

/** A workspace from which so many slots can be taken, until this is called again. */
export function workspaceWith(slots: number, scratch = 0): Workspace {
  if (slots > SLOTS / 2 || scratch > SCRATCH) return new Workspace(slots, Math.max(scratch, SCRATCH));
  if (!current?.hasRoom(slots, scratch)) current = new Workspace(SLOTS, SCRATCH);
  return current;
}
