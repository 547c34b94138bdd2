import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { FIELDS, readPlainFields } from '../../src/model/meshes/plain-numbers.ts';

it('reads a line to the same bits as Number, or leaves it alone', () => {
  const random = new Random(1);
  const pick = (text) => text[Math.floor(random.next() * text.length)];
  let taken = 0;
  for (let trial = 0; trial < 5000; trial++) {
    const line = Array.from({ length: 1 + (trial % 30) }, () =>
      pick(trial % 2 ? '01234567890123456789 ./-e' : '01234567890123456789.'),
    ).join('');
    const bytes = new TextEncoder().encode(`${line}${pick(['', '\r', ' '])}\n1`);
    const count = readPlainFields(bytes, 0, bytes.length - 2, 2);
    if (count < 0) continue;
    taken++;
    const fields = line.split(' ').filter(Boolean);
    const wanted = fields.flatMap((field) => [0, 1, 2].map((at) => Number(field.split('/')[at] || Number.NaN)));
    expect(Array.from(FIELDS.subarray(0, 3 * count)), line).toEqual(wanted);
  }
  expect(taken).toBeGreaterThan(2000);
});
