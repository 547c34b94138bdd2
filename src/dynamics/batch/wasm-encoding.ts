// The little of WebAssembly's binary format that a SIMD kernel needs. Instructions keep the specification's names.

export type Code = readonly number[];

/** Unsigned LEB128. */
function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
const access = (opcode: number, offset: number): Code => [...simd(opcode), 0, ...unsigned(offset)];
const list = (items: readonly Code[]): Code => [...unsigned(items.length), ...items.flat()];
const sized = (content: Code): Code => [...unsigned(content.length), ...content];
const name = (text: string): Code => sized([...new TextEncoder().encode(text)]);

function splat(bytes: 4 | 8, value: number): Code {
  const view = new DataView(new ArrayBuffer(16));
  for (let at = 0; at < 16; at += bytes) view[bytes === 4 ? 'setFloat32' : 'setFloat64'](at, value, true);
  return [...simd(0x0c), ...new Uint8Array(view.buffer)];
}

/** Each value is the index of an eight-byte half of either operand. */
function shuffle(...halves: [number, number]): Code {
  return [...simd(0x0d), ...halves.flatMap((half) => Array.from({ length: 8 }, (_, i) => 8 * half + i))];
}

export const local = {
  get: (index: number): Code => [0x20, ...unsigned(index)],
  set: (index: number): Code => [0x21, ...unsigned(index)],
  tee: (index: number): Code => [0x22, ...unsigned(index)],
};

export const i32 = {
  /** Signed LEB128, for values of 0 or more: a spare zero byte keeps the sign bit clear. */
  const: (value: number): Code => [0x41, ...unsigned(value).map((byte) => byte | 0x80), 0],
  add: [0x6a],
  lessThan: [0x49],
};

export const v128 = {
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

const PAGE_BYTES = 65_536;
const [I32, V128] = [0x7f, 0x7b];

/** A module that exports `memory` and `run`, a function of i32 parameters, which come first among its v128 locals. */
export function encodeModule(module: {
  parameters: number;
  locals: number;
  memoryBytes: number;
  body: Code;
}): Uint8Array<ArrayBuffer> {
  const section = (id: number, ...items: Code[]): Code => [id, ...sized(list(items))];
  return Uint8Array.from([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [0x60, ...sized(new Array(module.parameters).fill(I32)), 0]),
    ...section(3, [0]),
    ...section(5, [0, ...unsigned(Math.ceil(module.memoryBytes / PAGE_BYTES))]),
    ...section(7, [...name('run'), 0, 0], [...name('memory'), 2, 0]),
    ...section(10, sized([...list([[...unsigned(module.locals), V128]]), ...module.body, 0x0b])),
  ]);
}
