import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BUILTINS } from '../../src/expressions/builtins.ts';
import { evaluate } from '../../src/expressions/evaluate.ts';
import { parseExpression } from '../../src/expressions/parser.ts';
import { ExpressionError, str } from '../../src/expressions/values.ts';
import { MUTATIONS } from '../model/support.ts';

const run = async (text, meter = (_units) => {}) =>
  str(await evaluate(parseExpression(text), { lookUp: BUILTINS.lookUp, meter }));

// Each result is what CPython 3 prints.
const AS_CPYTHON = [
  ['1/2', '0.5'],
  ['4/2', '2.0'],
  ['7//2', '3'],
  ['-7//2', '-4'],
  ['-1%3', '2'],
  ['1%-3', '-2'],
  ['-7.5%2', '0.5'],
  ['7.5//2', '3.0'],
  ['2**3**2', '512'],
  ['-2**2', '-4'],
  ['2**-1', '0.5'],
  ['2**70', '1180591620717411303424'],
  ['9**0.5', '3.0'],
  ['1+True', '2'],
  ['1e-5', '1e-05'],
  ['1e16', '1e+16'],
  ['0.1+0.2', '0.30000000000000004'],
  ['-0.0', '-0.0'],
  ['1_000+0x10', '1016'],
  ['6&3|8^1<<2', '14'],
  ['~5', '-6'],
  ['1<2<3>4', 'False'],
  ['1==1.0', 'True'],
  ['not 1==2', 'True'],
  ["0 or 'x'", 'x'],
  ['[] and 1/0', '[]'],
  ["'a' if 0 else 'b' if 1 else 'c'", 'b'],
  ["'b' in 'abc'", 'True'],
  ['2 not in [1,2]', 'False'],
  ['None is not None', 'False'],
  ['(1,)+(2,3)', '(1, 2, 3)'],
  ["[1,'a',2.0]*2", "[1, 'a', 2.0, 1, 'a', 2.0]"],
  ['[1,2]<[1,3]', 'True'],
  ['[1,2,3][-1]', '3'],
  ["'abcdef'[1:5:2]", 'bd'],
  ['[1,2,3][::-1]', '[3, 2, 1]'],
  ['[x*y for x in range(3) for y in (1,2) if x]', '[1, 2, 2, 4]'],
  ['[[x for x in range(2)]]', '[[0, 1]]'],
  ['sum(a*b for a,b in zip([1,2],[3,4]))', '11'],
  ["list(enumerate('ab'))", "[(0, 'a'), (1, 'b')]"],
  ["list(map(float,'1 2.5'.split()))", '[1.0, 2.5]'],
  ["sorted(['bb','a'],key=len,reverse=True)", "['bb', 'a']"],
  ['max(1,2.5)', '2.5'],
  ['min([3,2])', '2'],
  ['abs(-2)', '2'],
  ['abs(-0.0)', '0.0'],
  ['round(2.5)', '2'],
  ['round(-3.5)', '-4'],
  ['round(2.675,2)', '2.67'],
  ['round(1250,-2)', '1200'],
  ["int(-2.7)+int('12')", '10'],
  ['divmod(-7,2)', '(-4, 1)'],
  ['floor(-0.5)', '-1'],
  ['radians(90)', '1.5707963267948966'],
  ['degrees(pi)', '180.0'],
  ['round(sin(1)+cos(2)+tan(0.5)+asin(0.3)+acos(0.2)+atan2(1,-2),12)', '5.323702742713'],
  ['round(exp(1.5)+log(7)+2**1.5+tanh(1),12)', '10.017620500095'],
  ['math.sqrt(2)', '1.4142135623730951'],
  ['log10(1000)', '3.0'],
  ['dict(a=1,b=[2])', "{'a': 1, 'b': [2]}"],
  ["dict([('a',1)]).get('b',5)", '5'],
  ['list(dict(a=1).items())', "[('a', 1)]"],
  ["'%s_%02d %.2f %e %g%%' % ('a',3,0.125,1234.5,0.00001)", 'a_03 0.12 1.234500e+03 1e-05%'],
  ["' a,b '.strip().split(',')", "['a', 'b']"],
  ["'-'.join(['a','b']).upper().replace('A','x')", 'x-B'],
  ["'ur5e'.startswith(('ur3','ur5'))", 'True'],
  ["'7'.zfill(3)", '007'],
  ['isinstance(1.0,float)', 'True'],
  ['str(1.0)+str(True)', '1.0True'],
  ["len('abc')", '3'],
  ["int('10',2)+int('0x1f',0)", '33'],
  ["'a/b/c'.rsplit('/',1)", "['a/b', 'c']"],
  ["' a  b  c '.split(None,1)", "['a', 'b  c ']"],
  ['int(8**(1/3))', '2'],
  ['degrees(atan(1))', '45.0'],
  ['sin(pi/6)', '0.49999999999999994'],
  ['log(1000,10)', '2.9999999999999996'],
  ['1e16//3', '3333333333333333.0'],
  ['isinstance(True,int)', 'True'],
  ["sorted(['b','A'],key=str.lower)", "['A', 'b']"],
  ['max([(1,5),(2,3)],key=lambda p:p[1])', '(1, 5)'],
  ["{k:len(k) for k in dict.fromkeys(['ab'])}", "{'ab': 2}"],
  [String.raw`r'\n' '\x41' "'"`, String.raw`\nA'`],
  ['0b11+0o17', '18'],
];

it.each(AS_CPYTHON)('evaluates %s to %s', async (text, result) => {
  expect(await run(text)).toBe(result);
});

it("gives CPython 3.11's answers to generated expressions, and an error where it has one", async () => {
  const answers = Object.entries(JSON.parse(readFileSync(new URL('python-answers.json', import.meta.url), 'utf8')));
  const orNull = (error) => (error instanceof ExpressionError ? null : Promise.reject(error));
  const ours = await Promise.all(answers.map(async ([text]) => [text, await run(text).catch(orNull)]));
  expect(answers.length).toBeGreaterThan(500);
  expect(ours).toEqual(answers);
});

it('formats with braces', async () => {
  expect(await run("'{}_{n:03d} {:>6.2f}'.format('a', 2.5, n=7)")).toBe('a_007   2.50');
});

it('evaluates or refuses any well-formed expression', async () => {
  const words = (text) => fc.constantFrom(...text.split(' '));
  const { expression } = fc.letrec((tie) => {
    const [inner, several] = [tie('expression'), fc.array(tie('expression'), { maxLength: 3 })];
    const joined = (...parts) =>
      fc
        .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
        .map((all) => all.join(' '));
    const functions = words(
      'int float str round range sorted min sum zip dict map filter len abs log pow floor divmod enumerate type',
    );
    const methods = words('split join replace strip zfill format find count index pop append get update items');
    const options = [
      words("0 1 -3 2.5 1e308 inf nan 10**30 True None '' 'a' '%s%5.2f' '{:e}' [] () dict(a=1) len"),
      joined('(', inner, words('+ - * / // % ** << >> & < == in and'), inner, ')'),
      joined(functions, '(', several, ')'),
      joined('(', inner, ').', methods, '(', several, ')'),
      joined('[', several, ']'),
      joined('(', inner, ')[', inner, words('] :] ::-1]')),
    ];
    return { expression: fc.oneof({ maxDepth: 3 }, ...options) };
  });
  class TooMuch extends Error {}
  const meter = (units) => {
    if (!(units < 1e6)) throw new TooMuch();
  };
  const isRefusal = (error) => error instanceof ExpressionError || error instanceof TooMuch;
  const holds = (text) => run(text, meter).then(() => true, isRefusal);
  await fc.assert(fc.asyncProperty(expression, holds), { seed: 1, numRuns: 10 * MUTATIONS });
});

describe('refusals', () => {
  it.each([
    '1/0',
    '1%0',
    "'a'+1",
    '[1][2]',
    'sqrt(-1)',
    '1 +',
    '(1',
    '1 2',
    "'open",
    '9**9**9',
    'lambda: 1',
    "int('x')",
  ])('refuses %s', (text) => expect(run(text)).rejects.toThrow(ExpressionError));

  it.each([
    'globalThis',
    'process',
    'constructor',
    '__proto__',
    "''.constructor",
    '[].length',
    'sin.name',
    'math.toString',
    "dict()['__proto__']",
    'dict().constructor',
    "__import__('os')",
  ])('finds no JavaScript behind %s', (text) => expect(run(text)).rejects.toThrow(ExpressionError));
});
