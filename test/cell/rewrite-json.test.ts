import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatJson, parseJson } from '../../src/cell/json.ts';
import { rewriteJson } from '../../src/cell/rewrite-json.ts';

const read = (text) => JSON.parse(JSON.stringify(parseJson({ file: 'cell.json', text })));

it('keeps the comments and the layout of what did not change', () => {
  const text = `{
  // The line at door 3.
  "version": 1,
  "props": [
    { "name": "a", "mass": 1 },
    {
      "name": "b", /* weighed */ "mass": 2e0,
      "position": [0, 0, 0] // on the floor
    },
  ],
}`;
  const after = { version: 1, props: [{ name: 'b', mass: 2, position: [1, 0, 0], fixed: true }], description: 'x' };
  const written = rewriteJson(text, read(text), after);
  expect(read(written)).toEqual(after);
  for (const kept of ['// The line at door 3.', '"name": "b", /* weighed */ "mass": 2e0,', '// on the floor'])
    expect(written).toContain(kept);
});

it('gives a text that holds the new value, whatever changed and however the old one was laid out', () => {
  const { entry } = fc.letrec((tie) => ({
    entry: fc.dictionary(fc.constantFrom('name', 'a', 'b', 'c "d"'), tie('value'), {
      maxKeys: 3,
      noNullPrototype: true,
    }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(0, 1, 'x', '}, //', null),
      fc.array(fc.nat(2)),
      tie('entry'),
      fc.array(tie('entry'), { maxLength: 4 }),
    ),
  }));
  const layouts = [
    formatJson,
    JSON.stringify,
    (value) => JSON.stringify(value, null, '\t').replaceAll('\n', ' // a, note\r\n'),
    (value) => JSON.stringify(value, null, 2).replace(/\n(\s*[\]}])/g, ',\n$1'),
  ];
  const holds = (before, after, layout) => expect(read(rewriteJson(layout(before), before, after))).toEqual(after);
  fc.assert(
    fc.property(entry, entry, fc.constantFrom(...layouts), (...given) => void holds(...given)),
    { seed: 1, numRuns: 3000 },
  );
});
