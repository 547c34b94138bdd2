import { sinCosInPlace } from '../../math/elementary.ts';
import type { Program, Scalar, Term } from './trace.ts';

export type Kernel = (memory: Float64Array) => void;

/** V8 optimises no function above 60 kB of bytecode, and compiles smaller ones sooner. */
const TERMS_PER_FUNCTION = 2500;
const SYMBOLS = { add: '+', sub: '-', mul: '*' } as const;

/** Generates JavaScript, or interprets the same operations, to the same bits, where a page's policy forbids that. */
export function compile(program: Program): Kernel {
  try {
    return generate(program);
  } catch (error) {
    if (error instanceof EvalError) return interpret(program);
    throw error;
  }
}

/** Only numbers and fixed text enter the source. */
function generate({ terms, stores }: Program): Kernel {
  const storesOf = new Map<Scalar, number[]>();
  for (const { slot, value } of stores) {
    if (storesOf.has(value)) storesOf.get(value)?.push(slot);
    else storesOf.set(value, [slot]);
  }
  const bodies: string[][] = [[]];
  const homes = new Map<Term, number>();
  const carried = new Map<Term, number>();

  const operand = (value: Scalar): string => {
    if (typeof value === 'number') return `(${Object.is(value, -0) ? '-0' : value})`;
    const home = homes.get(value) as number;
    if (home === bodies.length - 1) return `t${value.id}`;
    if (value.operation === 'load') return `m[${value.a}]`;
    if (!carried.has(value)) {
      bodies[home].push(`carry[${carried.size}] = t${value.id};`);
      carried.set(value, carried.size);
    }
    return `carry[${carried.get(value)}]`;
  };
  const expression = ({ operation, a, b }: Term): string => {
    if (operation === 'load') return `m[${a}]`;
    if (operation === 'sin' || operation === 'cos') return `trig[${2 * (a as number) + (operation === 'cos' ? 1 : 0)}]`;
    if (operation === 'neg') return `-${operand(a)}`;
    return `${operand(a)} ${SYMBOLS[operation]} ${operand(b)}`;
  };

  for (const { slot, value } of stores)
    if (typeof value === 'number') bodies[0].push(`m[${slot}] = ${operand(value)};`);
  for (const [index, term] of terms.entries()) {
    if (index >= bodies.length * TERMS_PER_FUNCTION) bodies.push([]);
    const body = bodies[bodies.length - 1];
    body.push(`const t${term.id} = ${expression(term)};`);
    homes.set(term, bodies.length - 1);
    for (const slot of storesOf.get(term) ?? []) body.push(`m[${slot}] = t${term.id};`);
  }

  const angles = [...new Set(terms.filter(isTrigonometric).map((term) => term.a as number))];
  const source = `'use strict';
    const carry = new Float64Array(${carried.size});
    const angles = new Int32Array([${angles}]);
    const trig = new Float64Array(${2 * angles.reduce((most, slot) => Math.max(most, slot + 1), 0)});
    ${bodies.map((body, i) => `function part${i}(m) {\n${body.join('\n')}\n}`).join('\n')}
    return function kernel(m) {
      for (let i = 0; i < ${angles.length}; i++) {
        trig[2 * angles[i]] = m[angles[i]];
        sinCosInPlace(trig, 2 * angles[i]);
      }
      ${bodies.map((_, i) => `part${i}(m);`).join(' ')}
    };`;
  return new Function('sinCosInPlace', source)(sinCosInPlace);
}

function isTrigonometric({ operation }: Term): boolean {
  return operation === 'sin' || operation === 'cos';
}

function interpret({ terms, stores }: Program): Kernel {
  const values = new Float64Array((terms.at(-1)?.id ?? 0) + 1);
  const trig = new Float64Array(2);
  const read = (value: Scalar): number => (typeof value === 'number' ? value : values[value.id]);
  const evaluate = ({ operation, a, b }: Term, memory: Float64Array): number => {
    if (operation === 'mul') return read(a) * read(b);
    if (operation === 'add') return read(a) + read(b);
    if (operation === 'sub') return read(a) - read(b);
    if (operation === 'neg') return -read(a);
    if (operation === 'load') return memory[a as number];
    trig[0] = memory[a as number];
    sinCosInPlace(trig, 0);
    return trig[operation === 'sin' ? 0 : 1];
  };
  return (memory) => {
    for (const term of terms) values[term.id] = evaluate(term, memory);
    for (const { slot, value } of stores) memory[slot] = read(value);
  };
}
