// A traced program as WebAssembly. Unlike generated JavaScript it is fast from its first call, never allocates, and
// runs where a page's policy forbids `eval`. IEEE 754 fixes every operation to the bit.
import { copyAll } from '../../math/buffers.ts';
import { sinCosInPlace } from '../../math/elementary.ts';
import { emitModules } from './emit.ts';
import type { Program, Term } from './trace.ts';
import { PAGE_BYTES } from './wasm-encoding.ts';

const BYTES = Float64Array.BYTES_PER_ELEMENT;

/** Kernels keep nothing between calls, so they share one memory: each takes gigabytes of address space. */
let shared: WebAssembly.Memory | undefined;

/** A memory is replaced rather than grown, which would empty the earlier kernels' views of it. */
function memoryFor(slots: number): WebAssembly.Memory {
  if (!shared || shared.buffer.byteLength < BYTES * slots) {
    shared = new WebAssembly.Memory({ initial: Math.ceil((2 * BYTES * slots) / PAGE_BYTES) });
  }
  return shared;
}

/** A program whose stores are consecutive slots, after all that it loads. */
export class Kernel {
  readonly #slots: Float64Array;
  readonly #results: Float64Array;
  /** The slots of the angles. Their sines and cosines go in pairs from `#trig` on. */
  readonly #angles: Int32Array;
  readonly #trig: number;
  readonly #parts: (() => void)[];

  constructor(program: Program) {
    const { terms, stores } = program;
    const end = stores.reduce((most, { slot }) => Math.max(most, slot + 1), 0);
    const pairs = new Map<number, number>();
    const sources = new Map<Term, number>();
    for (const term of terms) {
      const slot = term.a as number;
      if (term.operation === 'load') sources.set(term, slot);
      if (term.operation !== 'sin' && term.operation !== 'cos') continue;
      const pair = pairs.get(slot) ?? end + 2 * pairs.size;
      pairs.set(slot, pair);
      sources.set(term, term.operation === 'sin' ? pair : pair + 1);
    }
    const { modules, slotCount } = emitModules(program, sources, end + 2 * pairs.size);
    const memory = memoryFor(slotCount + 1);
    this.#slots = new Float64Array(memory.buffer);
    this.#results = this.#slots.subarray(end - stores.length, end);
    this.#angles = Int32Array.from(pairs.keys());
    this.#trig = end;
    this.#parts = modules.map((bytes) => {
      return new WebAssembly.Instance(new WebAssembly.Module(bytes), { kernel: { memory } }).exports.run as () => void;
    });
  }

  /** `inputs` holds the slots from the first on, and `results` receives the stored ones. */
  run(inputs: Float64Array, results: Float64Array): void {
    const slots = this.#slots;
    const angles = this.#angles;
    const parts = this.#parts;
    copyAll(slots, 0, inputs);
    for (let i = 0, at = this.#trig; i < angles.length; i++, at += 2) {
      slots[at] = inputs[angles[i]];
      sinCosInPlace(slots, at);
    }
    for (let i = 0; i < parts.length; i++) parts[i]();
    copyAll(results, 0, this.#results);
  }
}
