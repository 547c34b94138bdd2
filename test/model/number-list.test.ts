import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readNumberList } from '../../src/model/meshes/number-list.ts';
import { parseXml } from '../../src/model/xml.ts';

it('reads each word to the bit as Number does', () => {
  const word = fc.oneof(
    fc.stringMatching(/^-?\d{0,12}[.,]?\d{0,12}$/),
    fc.double().map(String),
    fc.stringMatching(/^[-+.,0-9exé]{1,6}$/),
  );
  const property = fc.property(fc.array(word), fc.constantFrom(' ', '\n', ' \t\r\n'), (words, blank) => {
    const expected = words.filter(Boolean).map((text) => Number(text.replaceAll(',', '.')));
    const values = readNumberList(words.join(blank), (count) => expect(count).toBe(expected.length));
    expect([...values]).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it.each([' ', '\n', '\r\n'])('keeps text and places around a long list of numbers parted by %j', (blank) => {
  const list = `1.5${blank}`.repeat(200);
  const read = (text) => parseXml({ key: 'a.xml', bytes: new TextEncoder().encode(text) });
  const lines = blank === ' ' ? 0 : 200;
  const root = read(`<a><b>${list}</b><!-- <c>${list}< --><d><![CDATA[>${list}<]]></d><e/></a>`);
  const plain = list.replaceAll('\r', '');
  expect(root.children.map(({ name, text, line }) => [name, text, line])).toEqual([
    ['b', plain, 1],
    ['d', `>${plain}<`, 1 + 2 * lines],
    ['e', '', 1 + 3 * lines],
  ]);
  // A letter sends the same text through the parser.
  const refusal = (first) => {
    try {
      return read(`<a><b>${first}${list}</c></a>`);
    } catch ({ message }) {
      return message;
    }
  };
  expect(refusal('1')).toMatch(/malformed/);
  expect(refusal('1')).toBe(refusal('x'));
  expect(() => read(`<a/>${list}<!-- -->`)).toThrow(/malformed/);
});
