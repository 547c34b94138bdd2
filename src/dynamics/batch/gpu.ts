import type { Scalar, Term } from '../kernel/trace.ts';
import type { Backend } from './backend.ts';
import { anchorOf, type SingleProgram, type TipQuery, withinHalfTurn } from './tip-program.ts';

/** One draw computes a square of poses. */
export const GPU_SIDE = 256;
const POSES = GPU_SIDE * GPU_SIDE;

/** Runs gpu.js source over `values`, and gives four numbers a pose. It rejects with what went wrong. */
export type Gpu = (source: string, values: Float32Array<ArrayBuffer>) => Promise<Float32Array>;

const SYMBOLS = { add: '+', sub: '-', mul: '*' } as const;

/** A string survives minifying, where a function would not. Only numbers and fixed text enter it. */
function gpuSource({ terms, stores, inputs }: SingleProgram): string {
  // gpu.js tells floats from integers by their values, so constants only ever meet a float operand.
  const operand = (value: Scalar): string => (typeof value === 'number' ? `(${Math.fround(value)})` : `t${value.id}`);
  const expression = ({ operation, a, b }: Term): string => {
    if (operation === 'load')
      return `values[${inputs.findIndex(({ slot }) => slot === a)}][this.thread.y][this.thread.x]`;
    if (operation === 'neg') return `-${operand(a)}`;
    return `${operand(a)} ${SYMBOLS[operation as keyof typeof SYMBOLS]} ${operand(b)}`;
  };
  return `function (values) {
    ${terms.map((term) => `const t${term.id} = ${expression(term)};`).join('\n')}
    return [${[0, 1, 2, 3].map((column) => operand(stores[column]?.value ?? 0)).join(', ')}];
  }`;
}

export function gpuBackend(query: TipQuery, program: SingleProgram, gpu: Gpu): Backend {
  const { width } = query;
  const { inputs, jointCount } = program;
  const source = gpuSource(program);
  const origin = [...anchorOf(query), 0];
  return {
    name: 'gpu',
    sliceSize: POSES,
    async evaluate(q, out) {
      const count = out.length / width;
      const values = new Float32Array(POSES * Math.max(1, inputs.length));
      for (const [plane, { joint, scale, offset, isAngle }] of inputs.entries()) {
        for (let pose = 0; pose < count; pose++) {
          const value = scale * q[pose * jointCount + joint] + offset;
          values[plane * POSES + pose] = isAngle ? withinHalfTurn(value) : value;
        }
      }
      const results = await gpu(source, values);
      for (let pose = 0; pose < count; pose++) {
        for (let i = 0; i < width; i++) out[pose * width + i] = origin[i] + results[4 * pose + i];
      }
    },
  };
}
