// Writes a changed value over the text that it was read from, so that comments and layout stay wherever nothing changed.
import { createScanner, findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import { formatJson, type JsonPath } from './json.ts';

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isEntries = (value: unknown): value is unknown[] => Array.isArray(value) && value.every(isObject);
const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function replace(text: string, path: JsonPath, value: unknown): string {
  const { offset, length } = findNodeAtLocation(parseTree(text) as Node, [...path]) as Node;
  const line = text.slice(text.lastIndexOf('\n', offset) + 1, offset);
  const indent = (/^\s*/.exec(line) as RegExpExecArray)[0];
  const written = formatJson(value, indent, line.length - indent.length);
  return (
    text.slice(0, offset) +
    (text.includes('\r\n') ? written.replaceAll('\n', '\r\n') : written) +
    text.slice(offset + length)
  );
}

function add(text: string, path: JsonPath, value: unknown): string {
  const parent = findNodeAtLocation(parseTree(text) as Node, path.slice(0, -1)) as Node;
  const last = parent.children?.at(-1);
  const label = parent.type === 'object' ? `${JSON.stringify(path.at(-1))}: ` : '';
  const before = last ? text.slice(parent.offset, last.offset) : '';
  const gap = last ? `,${/\r?\n[ \t]*$/.exec(before)?.[0] ?? ' '}` : '';
  const at = last ? last.offset + last.length : parent.offset + 1;
  return replace(`${text.slice(0, at)}${gap}${label}0${text.slice(at)}`, path, value);
}

/** With its comma, and its line if that is then empty. */
function remove(text: string, path: JsonPath): string {
  const value = findNodeAtLocation(parseTree(text) as Node, [...path]) as Node;
  const node = value.parent?.type === 'property' ? value.parent : value;
  const siblings = node.parent?.children as Node[];
  const commaAfter = ({ offset, length }: Node): number | undefined => {
    const scanner = createScanner(text, true);
    scanner.setPosition(offset + length);
    scanner.scan();
    return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
  };
  const previous = siblings[siblings.indexOf(node) - 1];
  const comma = commaAfter(node) ?? (previous && commaAfter(previous));
  const blanked = comma === undefined ? text : `${text.slice(0, comma)}\0${text.slice(comma + 1)}`;
  const [before, after] = [blanked.slice(0, node.offset), blanked.slice(node.offset + node.length)].map((side) =>
    side.replace('\0', ''),
  );
  return (/^[ \t]*\r?\n/.test(after) ? before.replace(/\r?\n[ \t]*$/, '') : before) + after.replace(/^ +(?=["{])/, '');
}

/** `text` must hold `before`. Both values are plain JSON. */
export function rewriteJson(text: string, before: unknown, after: unknown, path: JsonPath = []): string {
  if (isSame(before, after)) return text;
  let result = text;
  if (isObject(before) && isObject(after)) {
    for (const [key, value] of Object.entries(after)) {
      const at = [...path, key];
      result = Object.hasOwn(before, key) ? rewriteJson(result, before[key], value, at) : add(result, at, value);
    }
    for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) result = remove(result, [...path, key]);
    return result;
  }
  if (!isEntries(before) || !isEntries(after)) return replace(text, path, after);
  const kept = [...before];
  const nameOf = (entry: unknown) => (entry as { name?: string }).name;
  // An entry that has gone takes its own text with it, and leaves its neighbours theirs.
  for (let i = kept.length - 1; i >= 0 && kept.length > after.length; i--) {
    if (after.some((entry) => isSame(entry, kept[i]) || (nameOf(entry) && nameOf(entry) === nameOf(kept[i])))) continue;
    result = remove(result, [...path, i]);
    kept.splice(i, 1);
  }
  if (kept.length > after.length) return replace(text, path, after);
  for (const [i, entry] of after.entries())
    result = i < kept.length ? rewriteJson(result, kept[i], entry, [...path, i]) : add(result, [...path, i], entry);
  return result;
}
