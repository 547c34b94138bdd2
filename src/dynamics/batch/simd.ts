// Four poses at a time in single precision. Joint values are read, wrapped and written back in double precision.

import { type Code, doWhile, encodeModule, f32x4, f64x2, i32, local, v128 } from '../../wasm/encoding.ts';
import type { Scalar, Term } from '../kernel/trace.ts';
import type { Backend } from './backend.ts';
import { anchorOf, type Input, type SingleProgram, type TipQuery } from './tip-program.ts';

const LANES = 4;
const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Poses per call: few enough to stay in the processor's cache between the copies in and out. */
const BLOCK = 1024;
/** The function's parameters, which are addresses, then its locals. */
const [SOURCE, TARGET, END, SPARE, SUM, FIRST_TERM] = [0, 1, 2, 3, 4, 5];
/** Memory holds what is added to each result, two sums of a block's joint values, its results, and its joint vectors. */
const SUMS = 4;
const RESULTS = SUMS + 2;
const JOINTS = RESULTS + 4 * BLOCK;

export interface SimdKernel {
  readonly memory: Float64Array;
  run(source: number, target: number, end: number): void;
}

function gather({ joint, scale, offset, isAngle }: Input, jointCount: number): Code[] {
  const address = (pose: number): number => BYTES * (pose * jointCount + joint);
  const twoPoses = (first: number): Code[] => [
    local.get(SOURCE),
    local.get(SOURCE),
    v128.load64Zero(address(first)),
    v128.load64Lane(address(first + 1), 1),
    ...(scale === 1 ? [] : [f64x2.const(scale), f64x2.mul]),
    ...(offset === 0 ? [] : [f64x2.const(offset), f64x2.add]),
    ...(isAngle ? [local.tee(SPARE), local.get(SPARE), f64x2.nearest, f64x2.sub] : []),
    f32x4.demoteF64x2Zero,
  ];
  return [...twoPoses(0), ...twoPoses(2), v128.joinLowHalves];
}

function scatter(value: Code, column: number, width: number): Code[] {
  const store = (pose: number): Code[] => [
    local.get(TARGET),
    local.get(SPARE),
    v128.store64Lane(BYTES * (pose * width + column), pose % 2),
  ];
  const twoPoses = (first: number): Code[] => [
    ...(first === 0 ? [value] : [value, value, v128.swapHalves]),
    f64x2.promoteLowF32x4,
    i32.const(0),
    v128.load64Splat(BYTES * column),
    f64x2.add,
    local.set(SPARE),
    ...store(first),
    ...store(first + 1),
  ];
  return [...twoPoses(0), ...twoPoses(2)];
}

function emit({ terms, stores, inputs, jointCount }: SingleProgram): Uint8Array<ArrayBuffer> {
  const locals = new Map(terms.map((term, index) => [term, FIRST_TERM + index]));
  const operand = (value: Scalar): Code =>
    typeof value === 'number' ? f32x4.const(value) : local.get(locals.get(value) as number);
  const compute = ({ operation, a, b }: Term): Code[] => {
    if (operation === 'load') return gather(inputs.find(({ slot }) => slot === a) as Input, jointCount);
    if (operation === 'neg') return [operand(a), f32x4.neg];
    return [operand(a), operand(b), f32x4[operation as 'add' | 'sub' | 'mul']];
  };
  const advance = (address: number, values: number): Code[] => [
    local.get(address),
    i32.const(LANES * BYTES * values),
    i32.add,
    local.set(address),
  ];
  const pairs = Array.from({ length: (LANES * jointCount) / 2 }, (_, pair) => [
    local.get(SOURCE),
    v128.load(2 * BYTES * pair),
  ]);
  const loop = doWhile([
    ...pairs.flatMap((load, pair) => (pair > 0 ? [...load, f64x2.add] : load)),
    ...[local.get(SUM), f64x2.add, local.set(SUM)],
    ...terms.flatMap((term, index) => [...compute(term), local.set(FIRST_TERM + index)]),
    ...stores.flatMap(({ value }, column) => scatter(operand(value), column, stores.length)),
    ...advance(SOURCE, jointCount),
    ...advance(TARGET, stores.length),
    local.get(TARGET),
    local.get(END),
    i32.lessThan,
  ]);
  const body = [loop, i32.const(0), local.get(SUM), v128.store(BYTES * SUMS)].flat();
  const memoryBytes = BYTES * (JOINTS + BLOCK * jointCount);
  return encodeModule({ parameters: SPARE, locals: 2 + terms.length, localType: 'v128', memoryBytes, body });
}

export async function compileSimd(program: SingleProgram): Promise<SimdKernel> {
  const { exports } = (await WebAssembly.instantiate(emit(program))).instance;
  const memory = new Float64Array((exports.memory as WebAssembly.Memory).buffer);
  return { memory, run: exports.run as SimdKernel['run'] };
}

export function simdBackend(query: TipQuery, { memory, run }: SimdKernel): Backend {
  const { width } = query;
  const { jointCount } = query.mechanism.tree;
  return {
    name: 'simd',
    sliceSize: Math.ceil(800_000 / jointCount),
    evaluate(q, out) {
      memory.set(anchorOf(query));
      const count = out.length / width;
      let sum = 0;
      for (let first = 0; first < count; first += BLOCK) {
        const poses = Math.min(BLOCK, count - first);
        const end = RESULTS + width * poses;
        memory.set(q.subarray(first * jointCount, (first + poses) * jointCount), JOINTS);
        run(BYTES * JOINTS, BYTES * RESULTS, BYTES * end);
        out.set(memory.subarray(RESULTS, end), first * width);
        sum += memory[SUMS] + memory[SUMS + 1];
      }
      return sum;
    },
  };
}
