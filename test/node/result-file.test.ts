import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { ResultFile } from '../../src/node/batch/result-file.ts';
import { sweepOf } from '../../src/node/batch/sweep-flags.ts';
import { folderWith } from '../support/files.ts';
import { expectRefusal } from '../support/worlds.ts';

const resultWith = (results, run) => ({ run, params: {}, status: 'passed', results, checks: [], warnings: [] });
const keysFor = (results) => results.map((_, run) => `key${run}`);

async function write(path, results, order = results, mode = { overwrite: true }) {
  const file = await ResultFile.open(path, keysFor(results), mode);
  for (const result of order) if (!file.has(result.run)) await file.add(result);
  return file;
}

const awkward = fc.string({ unit: fc.constantFrom('a', 'é', ',', '"', '\n', '\r', ' ', '=', "'") });
const anyResults = fc
  .array(fc.dictionary(fc.constantFrom('a', 'b,c', 'd"e', 'f.g'), fc.oneof(fc.integer(), awkward, fc.boolean())), {
    minLength: 1,
    maxLength: 5,
  })
  .map((all) => all.map(resultWith));

describe('a results file', () => {
  it.each(['out.csv', 'out.jsonl'])(
    '%s ends the same, in whatever order it was written and wherever it was cut',
    async (name) => {
      const path = join(folderWith({}), name);
      await fc.assert(
        fc.asyncProperty(anyResults, fc.nat(), async (results, cut) => {
          await (await write(path, results)).close();
          const whole = readFileSync(path, 'utf8');
          await write(path, results, results.toReversed());
          const streamed = readFileSync(path);
          // The first line is never appended, and so never cut.
          const first = streamed.indexOf('\n') + 1;
          writeFileSync(path, streamed.subarray(0, first + (cut % (streamed.length + 1 - first))));
          await (await write(path, results, results, { resume: true })).close();
          expect(readFileSync(path, 'utf8')).toBe(whole);
        }),
        { seed: 11, numRuns: 60 },
      );
    },
  );

  it('keeps text from being a formula, and numbers as numbers', async () => {
    const path = join(folderWith({}), 'out.csv');
    await write(path, [resultWith({ text: '=1+1', number: -2 }, 0)]);
    const [row] = Papa.parse(readFileSync(path, 'utf8'), { header: true }).data;
    expect(row).toMatchObject({ 'result.text': "'=1+1", 'result.number': '-2' });
  });

  it.each([
    ['mine.csv', 'a,b\n1,2\n'],
    ['mine.csv', 'run,speed\n0,2\n'],
    ['mine.csv', 'run,speed\n'],
    ['mine.csv', 'run,status,key\n0,passed,other\n'],
    ['mine.jsonl', 'notes'],
    ['mine.jsonl', '{"run":0,\n{"run":1}\n'],
    ['mine.jsonl', '{"run":4,"status":"passed"}\n'],
  ])('leaves %s alone where it holds %j', async (name, text) => {
    const path = join(folderWith({ [name]: text }), name);
    await expectRefusal(undefined, () => ResultFile.open(path, ['key0'], {}), 'OUTPUT_EXISTS', '--resume');
    await expectRefusal(undefined, () => ResultFile.open(path, ['key0'], { resume: true }), 'RESUME_MISMATCH', name);
    expect(readFileSync(path, 'utf8')).toBe(text);
  });
});

describe('lists on the command line', () => {
  const specs = { n: { default: 0 }, s: { default: '' } };

  it('expands ranges to round numbers, with both ends', () => {
    expect(sweepOf(specs, { n: '-0.3:0.3:0.1,5,9:8:-1', s: 'a:b,c\\,d' }, '3:5,9')).toEqual({
      params: { n: [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, '5', 9, 8], s: ['a:b', 'c,d'] },
      seeds: [3, 4, 5, 9],
    });
  });

  it.each(['1:', '2:1', '0:1:0', '1:1:0', 'a:b', '1:2:3:4', '0:1e9'])('refuses the range %s', (n) => {
    expect(() => sweepOf(specs, { n })).toThrow(/FIRST:LAST|at most/);
  });
});
