// Loops and branches in WebAssembly, written as TypeScript. Running such a function emits its code.
import { access, type Code, encodeModule, local, simd, splat, unsigned } from './encoding.ts';

type Type = 'i32' | 'f64' | 'i32x4' | 'f32x4' | 'f64x2';
type Operand = Value | number;

/** The specification's opcodes, for the types that the kernels use them on. Those of vectors follow a prefix. */
const OPCODES = {
  add: { i32: 0x6a, f64: 0xa0, f32x4: 0xe4, f64x2: 0xf0 },
  sub: { i32: 0x6b, f64: 0xa1, f32x4: 0xe5 },
  mul: { i32: 0x6c, f64: 0xa2, f32x4: 0xe6, f64x2: 0xf2 },
  div: { f64: 0xa3, f32x4: 0xe7 },
  min: { f32x4: 0xea },
  max: { f32x4: 0xeb, f64x2: 0xf7 },
  and: { i32: 0x71, i32x4: 0x4e },
  or: { i32: 0x72, i32x4: 0x50 },
  below: { i32: 0x48, f64: 0x63, i32x4: 0x39, f32x4: 0x43, f64x2: 0x49 },
  atMost: { i32: 0x4c, f64: 0x65, f32x4: 0x45 },
  abs: { f64: 0x99, f32x4: 0xe0 },
  sqrt: { f32x4: 0xe3 },
  ceil: { f32x4: 0x67, f64x2: 0x74 },
  nearest: { f32x4: 0x6a },
} satisfies Record<string, Partial<Record<Type, number>>>;

const isVector = (type: Type): boolean => type.includes('x');

function signed(value: number): Code {
  const [low, rest] = [value & 0x7f, value >> 7];
  return rest === (low & 0x40 ? -1 : 0) ? [low] : [low | 0x80, ...signed(rest)];
}

/** An expression. It is evaluated wherever it is used, unless `let` keeps it. A number takes the other operand's type. */
export class Value {
  readonly type: Type;
  readonly code: Code;

  constructor(type: Type, ...code: Code[]) {
    this.type = type;
    this.code = code.flat();
  }

  add = (other: Operand): Value => this.#apply('add', other);
  sub = (other: Operand): Value => this.#apply('sub', other);
  mul = (other: Operand): Value => this.#apply('mul', other);
  div = (other: Operand): Value => this.#apply('div', other);
  /** `min` and `max` give this value if either is NaN. */
  min = (other: Operand): Value => this.#apply('min', other);
  max = (other: Operand): Value => this.#apply('max', other);
  and = (other: Operand): Value => this.#apply('and', other);
  or = (other: Operand): Value => this.#apply('or', other);
  abs = (): Value => this.#apply('abs');
  sqrt = (): Value => this.#apply('sqrt');
  ceil = (): Value => this.#apply('ceil');
  nearest = (): Value => this.#apply('nearest');
  /** Comparisons give a truth, or for vectors a mask. */
  below = (other: Operand): Value => this.#apply('below', other).as(isVector(this.type) ? 'i32x4' : 'i32');
  atMost = (other: Operand): Value => this.#apply('atMost', other).as(isVector(this.type) ? 'i32x4' : 'i32');
  isZero = (): Value => new Value('i32', this.code, [0x45]);
  /** Of a mask: one bit for each lane. */
  bits = (): Value => new Value('i32', this.code, simd(0xa4));
  /** Of a mask: the lanes of `yes` where it is set, and of `no` elsewhere. Of a truth: the one or the other. */
  choose = (yes: Value, no: Operand): Value =>
    new Value(yes.type, yes.code, of(yes.type, no).code, this.code, isVector(this.type) ? simd(0x52) : [0x1b]);
  shiftLanesLeft = (bits: number): Value => new Value('i32x4', this.code, of('i32', bits).code, simd(0xab));
  /** The same bits. */
  as = (type: Type): Value => new Value(type, this.code);
  toInteger = (): Value => new Value('i32', this.code, [0xfc, 0x02]);

  /** As a double. */
  lane(index: number): Value {
    return new Value('f64', this.code, this.type === 'f64x2' ? [...simd(0x21), index] : [...simd(0x1f), index, 0xbb]);
  }

  /** An integer in four lanes, or a double in four or two. */
  spread(type: 'i32x4' | 'f32x4' | 'f64x2'): Value {
    return new Value(type, this.code, { i32x4: simd(0x11), f32x4: [0xb6, ...simd(0x13)], f64x2: simd(0x14) }[type]);
  }

  /** Four of this vector's lanes, by their indices. */
  pick = (...lanes: number[]): Value => this.mix(this, ...lanes);

  /** The same, where the other's lanes follow as 4 to 7. */
  mix(other: Value, ...lanes: number[]): Value {
    const bytes = lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte));
    return new Value(this.type, this.code, other.code, simd(0x0d), bytes);
  }

  /** The first two of four floats, as doubles. */
  widen = (): Value => new Value('f64x2', this.code, simd(0x5f));

  /** From this address. An 'f32' is read as a double. */
  load(type: Type | 'f32', offset = 0): Value {
    if (type === 'f32') return new Value('f64', this.code, unsigned(offset, [0x2a, 0]), [0xbb]);
    if (isVector(type)) return new Value(type, this.code, access(0x00, offset));
    return new Value(type, this.code, unsigned(offset, [type === 'i32' ? 0x28 : 0x2b, 0]));
  }

  /** One float from this address, in four lanes. */
  loadSpread = (offset = 0): Value => new Value('f32x4', this.code, access(0x09, offset));

  #apply(operation: keyof typeof OPCODES, other?: Operand): Value {
    const opcode = (OPCODES[operation] as Partial<Record<Type, number>>)[this.type];
    if (opcode === undefined) throw new TypeError(`There is no ${operation} of ${this.type}.`);
    const operand = other === undefined ? [] : of(this.type, other).code;
    return new Value(this.type, this.code, operand, isVector(this.type) ? simd(opcode) : [opcode]);
  }
}

/** A constant, in every lane. A value stays as it is. */
export function of(type: Type, value: Operand): Value {
  if (value instanceof Value) return value;
  if (type === 'i32') return new Value(type, [0x41], signed(value));
  if (type === 'i32x4') return of('i32', value).spread(type);
  if (type === 'f64') return new Value(type, [0x44], splat(8, value).slice(-8));
  return new Value(type, splat(type === 'f32x4' ? 4 : 8, value));
}

/** A constant vector of two doubles or four floats. */
export function lanes(...values: number[]): Value {
  const size = values.length === 2 ? 8 : 4;
  const bytes = values.flatMap((value) => splat(size, value).slice(-size));
  return new Value(size === 8 ? 'f64x2' : 'f32x4', simd(0x0c), bytes);
}

/** The statements of one function, whose parameters are integers. */
export class Routine {
  readonly #code: number[] = [];
  readonly #locals: ('i32' | 'f64' | 'v128')[] = [];
  readonly #parameters: number;

  private constructor(parameters: number) {
    this.#parameters = parameters;
  }

  /** A module that imports its memory, and exports `write`'s statements as `run`. */
  static compile(write: (routine: Routine, ...parameters: Value[]) => void): WebAssembly.Module {
    const parameters = write.length - 1;
    const routine = new Routine(parameters);
    write(routine, ...Array.from({ length: parameters }, (_, i) => new Value('i32', local.get(i))));
    const [mixedLocals, body] = [routine.#locals, routine.#code];
    return new WebAssembly.Module(encodeModule({ parameters, locals: 0, localType: 'i32', mixedLocals, body }));
  }

  /** A new variable. */
  let(value: Value): Value {
    const variable = new Value(value.type, local.get(this.#parameters + this.#locals.length));
    this.#locals.push(value.type === 'i32' || value.type === 'f64' ? value.type : 'v128');
    this.set(variable, value);
    return variable;
  }

  set(variable: Value, value: Value): void {
    this.#code.push(...value.code, 0x21, ...variable.code.slice(1));
  }

  store(address: Value, offset: number, value: Value): void {
    const instruction = value.type === 'i32' ? unsigned(offset, [0x36, 0]) : access(0x0b, offset);
    this.#code.push(...address.code, ...value.code, ...instruction);
  }

  /** Stores a vector's first lane alone. */
  storeLane(address: Value, offset: number, value: Value): void {
    this.#code.push(...address.code, ...value.code, ...access(0x5a, offset), 0);
  }

  if(condition: Value, body: () => void): void {
    this.#code.push(...condition.code, 0x04, 0x40);
    body();
    this.#code.push(0x0b);
  }

  /** Runs `body` while the condition holds, and after each pass adds its step to each variable. */
  while(condition: Value, steps: readonly (readonly [Value, Operand])[], body: () => void): void {
    this.if(condition, () => {
      this.#code.push(0x03, 0x40);
      body();
      for (const [variable, step] of steps) this.set(variable, variable.add(step));
      this.#code.push(...condition.code, 0x0d, 0, 0x0b);
    });
  }
}
