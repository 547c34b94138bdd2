// The little of WebAssembly's binary format that the kernels need. Instructions keep the specification's names.

export type Code = readonly number[];

/** Appends a value in unsigned LEB128. */
export function unsigned(value: number, code: number[] = []): number[] {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) code.push((rest & 0x7f) | 0x80);
  code.push(rest);
  return code;
}

export const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
export const access = (opcode: number, offset: number): Code => [...simd(opcode), 0, ...unsigned(offset)];
const list = (items: readonly Code[]): Code => [...unsigned(items.length), ...items.flat()];
const sized = (content: Code): Code => [...unsigned(content.length), ...content];
const name = (text: string): Code => sized([...new TextEncoder().encode(text)]);

export function splat(bytes: 4 | 8, value: number): Code {
  const view = new DataView(new ArrayBuffer(16));
  for (let at = 0; at < 16; at += bytes) view[bytes === 4 ? 'setFloat32' : 'setFloat64'](at, value, true);
  return [...simd(0x0c), ...new Uint8Array(view.buffer)];
}

/** Each value is the index of an eight-byte half of either operand. */
function shuffle(...halves: [number, number]): Code {
  return [...simd(0x0d), ...halves.flatMap((half) => Array.from({ length: 8 }, (_, i) => 8 * half + i))];
}

export const local = {
  get: (index: number): Code => unsigned(index, [0x20]),
  set: (index: number): Code => unsigned(index, [0x21]),
  tee: (index: number): Code => unsigned(index, [0x22]),
};

export const i32 = {
  /** Signed LEB128, for values of 0 or more: a spare zero byte keeps the sign bit clear. */
  const: (value: number): Code => [0x41, ...unsigned(value).map((byte) => byte | 0x80), 0],
  add: [0x6a],
  shiftLeft: [0x74],
  lessThan: [0x49],
  load: (offset: number): Code => unsigned(offset, [0x28, 2]),
};

const double = new DataView(new ArrayBuffer(8));
const doubleBytes = new Uint8Array(double.buffer);

/** Loads and stores are at fixed offsets from an address, which comes first. */
export const f64 = {
  const(value: number): Code {
    double.setFloat64(0, value, true);
    return [0x44, ...doubleBytes];
  },
  zeroAddress: [0x41, 0],
  load: (offset: number): Code => unsigned(offset, [0x2b, 3]),
  store: (offset: number): Code => unsigned(offset, [0x39, 3]),
  neg: [0x9a],
  add: [0xa0],
  sub: [0xa1],
  mul: [0xa2],
  div: [0xa3],
  sqrt: [0x9f],
  abs: [0x99],
  floor: [0x9c],
  min: [0xa4],
  max: [0xa5],
  /** The comparison, and its conversion to a double. */
  less: [0x63, 0xb7],
};

export const v128 = {
  load: (offset: number): Code => access(0x00, offset),
  store: (offset: number): Code => access(0x0b, offset),
  load64Splat: (offset: number): Code => access(0x0a, offset),
  load64Zero: (offset: number): Code => access(0x5d, offset),
  load64Lane: (offset: number, lane: number): Code => [...access(0x57, offset), lane],
  store64Lane: (offset: number, lane: number): Code => [...access(0x5b, offset), lane],
  joinLowHalves: shuffle(0, 2),
  swapHalves: shuffle(1, 0),
};

export const f32x4 = {
  const: (value: number): Code => splat(4, value),
  demoteF64x2Zero: simd(0x5e),
  neg: simd(0xe1),
  add: simd(0xe4),
  sub: simd(0xe5),
  mul: simd(0xe6),
};

export const f64x2 = {
  const: (value: number): Code => splat(8, value),
  promoteLowF32x4: simd(0x5f),
  nearest: simd(0x94),
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
};

/** Runs `body` again for as long as it leaves a true value. */
export function doWhile(body: readonly Code[]): Code {
  return [0x03, 0x40, ...body.flat(), 0x0d, 0, 0x0b];
}

export const PAGE_BYTES = 65_536;
const TYPES = { i32: 0x7f, f64: 0x7c, v128: 0x7b };

/**
 * A module that exports `run`, a function of i32 parameters, which come first among its locals; its i32 `addresses`
 * follow. With `memoryBytes` it exports a `memory` of its own; without, it imports `kernel.memory`.
 */
export function encodeModule(module: {
  parameters: number;
  addresses?: number;
  locals: number;
  localType: keyof typeof TYPES;
  /** The types of further locals, which come last. */
  mixedLocals?: readonly (keyof typeof TYPES)[];
  memoryBytes?: number;
  body: ArrayLike<number>;
}): Uint8Array<ArrayBuffer> {
  const { parameters, addresses = 0, locals, localType, mixedLocals = [], memoryBytes, body } = module;
  const section = (id: number, ...items: Code[]): Code => [id, ...sized(list(items))];
  const declarations = list([
    [addresses, TYPES.i32],
    [...unsigned(locals), TYPES[localType]],
    ...mixedLocals.map((type) => [1, TYPES[type]]),
  ]);
  const size = declarations.length + body.length + 1;
  const header = [
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [0x60, ...sized(new Array(parameters).fill(TYPES.i32)), 0]),
    ...(memoryBytes ? [] : section(2, [...name('kernel'), ...name('memory'), 2, 0, 1])),
    ...section(3, [0]),
    ...(memoryBytes ? section(5, [0, ...unsigned(Math.ceil(memoryBytes / PAGE_BYTES))]) : []),
    ...section(7, [...name('run'), 0, 0], [...name('memory'), 2, 0]),
    ...[10, ...unsigned(1 + unsigned(size).length + size), 1, ...unsigned(size), ...declarations],
  ];
  const bytes = new Uint8Array(header.length + body.length + 1);
  bytes.set(header);
  bytes.set(body, header.length);
  bytes[bytes.length - 1] = 0x0b;
  return bytes;
}
