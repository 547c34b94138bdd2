// The solvers' inner loops. Each is written once, as mathematics over the fields of records, and unrolled to WebAssembly.

import { type Code, doWhile, encodeModule, f64, i32, local, PAGE_BYTES } from '../../wasm/encoding.ts';
import { Algebra, type Values } from './algebra.ts';
import { isUnary, type Program, type Scalar, type Term, Trace } from './trace.ts';
import { instantiate, type Run, type Workspace } from './workspace.ts';

/** The memory that the contact solver works in. A solve keeps nothing there, so all worlds share it. */
class Arena {
  #memory: WebAssembly.Memory | undefined;
  /** Both are replaced as the memory grows. A record's place is an index into `values`. */
  values = new Float64Array(0);
  #places = new Int32Array(0);

  get memory(): WebAssembly.Memory {
    this.#memory ??= new WebAssembly.Memory({ initial: 0 });
    return this.#memory;
  }

  reserve(slots: number): void {
    if (slots <= this.values.length) return;
    this.memory.grow(Math.ceil((1.5 * 8 * (slots - this.values.length)) / PAGE_BYTES));
    this.values = new Float64Array(this.memory.buffer);
    this.#places = new Int32Array(this.memory.buffer);
  }

  /** Makes a field lead to another record. */
  point(field: number, place: number): void {
    this.#places[2 * field] = place;
  }

  target(field: number): number {
    return this.#places[2 * field];
  }
}

export const arena = new Arena();

/** A traced slot is a record's number times this, plus a field. */
const RECORD = 1 << 16;

/** The places of a record's fields, from their sizes. */
export function recordOf<Name extends string>(sizes: Record<Name, number>): Readonly<Record<Name | 'size', number>> {
  let size = 0;
  const places = Object.entries<number>(sizes).map(([name, count]) => {
    size += count;
    return [name, size - count];
  });
  return Object.freeze(Object.fromEntries([...places, ['size', size]]));
}

/** Numbers that lie together in memory. Reading a field always gives its value from before the routine. */
export class Fields {
  readonly #trace: Trace;
  readonly #number: number;
  /** For each record after the routine's own, the slot that leads to it. */
  readonly #leads: number[];

  constructor(trace: Trace, number: number, leads: number[]) {
    this.#trace = trace;
    this.#number = number;
    this.#leads = leads;
  }

  get(field: number): Scalar {
    return this.#trace.load(RECORD * this.#number + field);
  }

  many(field: number, count: number): Values {
    return this.#trace.loadMany(RECORD * this.#number + field, count);
  }

  set(field: number, values: Scalar | Values): void {
    this.#trace.store(RECORD * this.#number + field, [values].flat());
  }

  increase(field: number, values: Scalar | Values): void {
    for (const [i, value] of [values].flat().entries()) {
      this.set(field + i, this.#trace.add(this.get(field + i), value));
    }
  }

  follow(field: number): Fields {
    const slot = RECORD * this.#number + field;
    if (!this.#leads.includes(slot)) this.#leads.push(slot);
    return new Fields(this.#trace, this.#leads.indexOf(slot), this.#leads);
  }
}

/** `shared` is the record at place 0, which holds parameters and sums. */
type Body = (v: Algebra, shared: Fields, ...records: Fields[]) => void;

/** It is compiled when it is first needed. */
export class Routine {
  /** Takes the places of three records; a loop takes the first record's, and the one after the last. */
  #run: Run | undefined = undefined;
  #module: WebAssembly.Module | undefined = undefined;
  readonly #body: Body;
  readonly #stride: number;

  /** With a `stride` it loops over records of that size. */
  constructor(body: Body, stride = 0) {
    this.#body = body;
    this.#stride = stride;
  }

  /** Runs it in the arena. */
  on(first: number, second = 0, third = 0): void {
    this.#run ??= instantiate(this.#compile(), arena.memory);
    this.#run(first, second, third);
  }

  over(first: number, end: number, third = 0): void {
    if (first < end) this.on(first, end, third);
  }

  /** A loop that is bound in this way must be given at least one record. */
  in(workspace: Workspace): Run {
    return workspace.bind(this.#compile());
  }

  #compile(): WebAssembly.Module {
    this.#module ??= compile(this.#body, this.#stride);
    return this.#module;
  }
}

/** A routine for each size that is asked for. */
export function bySize(make: (size: number) => Routine): (size: number) => Routine {
  const made: Routine[] = [];
  return (size) => {
    made[size] ??= make(size);
    return made[size];
  };
}

const PARAMETERS = 3;

function compile(body: Body, stride: number): WebAssembly.Module {
  const trace = new Trace();
  // Record n is at the address in local n: the parameters, then the shared record, then those that fields lead to.
  const leads = new Array<number>(PARAMETERS + 1).fill(-1);
  const [first, second, third, shared] = leads.map((_, number) => new Fields(trace, number, leads));
  body(new Algebra(trace), shared, first, second, third);
  const program = trace.finish();
  const toBytes = (number: number): Code[] => [i32.const(3), i32.shiftLeft, local.set(number)];
  const follow = leads.flatMap((slot, number) =>
    slot < 0 ? [] : [local.get(Math.floor(slot / RECORD)), i32.load(8 * (slot % RECORD)), ...toBytes(number)],
  );
  const once = [...follow, ...emit(program, leads.length)];
  const next = [local.get(0), i32.const(8 * stride), i32.add, local.tee(0), local.get(1), i32.lessThan];
  const code = [
    ...[0, 1, 2].flatMap((number) => [local.get(number), ...toBytes(number)]),
    ...(stride > 0 ? [doWhile([...once, ...next])] : once),
  ];
  const bytes = encodeModule({
    parameters: PARAMETERS,
    addresses: leads.length - PARAMETERS,
    locals: program.terms.length,
    localType: 'f64',
    body: code.flat(),
  });
  return new WebAssembly.Module(bytes);
}

/** Each term is worked out just before the first store that needs it, which keeps few of them waiting in registers. */
function emit({ terms, stores }: Program, firstLocal: number): Code[] {
  const code: Code[] = [];
  const locals = new Map<Term, number>();
  const loads = new Map(terms.flatMap((term) => (term.operation === 'load' ? [[term.a as number, term]] : [])));
  const address = (slot: number): Code => local.get(Math.floor(slot / RECORD));

  function operand(value: Scalar): Code {
    if (typeof value === 'number') return f64.const(value);
    if (!locals.has(value)) {
      const { operation, a, b } = value;
      if (operation === 'load') code.push(address(a as number), f64.load(8 * ((a as number) % RECORD)));
      else if (isUnary(operation)) code.push(operand(a), f64[operation]);
      else code.push(operand(a), operand(b), f64[operation]);
      locals.set(value, firstLocal + locals.size);
      code.push(local.set(locals.get(value) as number));
    }
    return local.get(locals.get(value) as number);
  }

  for (const { slot, value } of stores) {
    const result = operand(value);
    // Whatever still needs the old value must have it first.
    operand(loads.get(slot) ?? 0);
    code.push(address(slot), result, f64.store(8 * (slot % RECORD)));
  }
  return code;
}
