// JSON as people write it: with comments and trailing commas. Each value can be traced to its line.
import { printParseErrorCode, visit } from 'jsonc-parser';
import { show } from '../base/checks.ts';
import { refusal } from '../model/diagnostics.ts';
import { checkLimit } from '../model/limits.ts';

/** The keys and indices that lead to a value. */
export type JsonPath = readonly (string | number)[];

export interface JsonText {
  readonly file: string;
  readonly text: string;
}

const LENIENT = { allowTrailingComma: true };
const WIDTH = 120;

const REMEDIES: Readonly<Record<string, string>> = {
  InvalidSymbol: 'Put names and text in double quotes, and write numbers as 0.5',
  InvalidNumberFormat: 'Write numbers as 0.5 or 5e-1',
  UnexpectedEndOfNumber: 'Write numbers as 0.5 or 5e-1',
  PropertyNameExpected: 'Give a name in double quotes',
  ValueExpected: 'Give a value',
  ColonExpected: 'Put a colon after the name',
  CommaExpected: 'Put a comma before it',
  CloseBraceExpected: 'Close the object with }',
  CloseBracketExpected: 'Close the list with ]',
  EndOfFileExpected: 'Remove what follows the closing brace',
  UnexpectedEndOfComment: 'Close the comment with */',
  UnexpectedEndOfString: 'Close the text with " on the same line',
};
const ESCAPES = 'Write paths with /, a backslash as \\\\ and a tab as \\t';

export function parseJson({ file, text }: JsonText): unknown {
  const top: unknown[] = [];
  const open: object[] = [top];
  let key = '';
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    // Assigning would lose a key "__proto__".
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (value: object, line: number): void => {
    add(value);
    checkLimit('depth', open.push(value), { file, line: line + 1 });
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => begin({}, line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: end,
      onArrayEnd: end,
      onLiteralValue: add,
      onObjectProperty(name, _offset, _length, line) {
        key = name;
        if (!Object.hasOwn(open[open.length - 1], name)) return;
        throw refusal('MALFORMED_CELL', { file, line: line + 1 }, `${show(name)} is given twice. Keep one of them.`);
      },
      onError(code, offset, length, line) {
        const found = length > 0 ? show(text.slice(offset, offset + length)) : 'the end of the file';
        const message = `this is not JSON, at ${found}. ${REMEDIES[printParseErrorCode(code)] ?? ESCAPES}.`;
        throw refusal('MALFORMED_CELL', { file, line: line + 1 }, message);
      },
    },
    LENIENT,
  );
  return top[0];
}

/** Of the value at `path`, or else of the nearest one around it. */
export function lineOf(text: string, path: JsonPath): number {
  const found = { depth: -1, line: 1 };
  const meet = (at: JsonPath, line: number): void => {
    if (at.length > found.depth && at.every((step, i) => step === path[i]))
      Object.assign(found, { depth: at.length, line: line + 1 });
  };
  const onValue = (_offset: number, _length: number, line: number, _column: number, at: () => JsonPath): void =>
    meet(at(), line);
  visit(
    text,
    {
      onObjectBegin: onValue,
      onArrayBegin: onValue,
      onLiteralValue: (_value, ...place) => onValue(...place),
      onObjectProperty: (name, _offset, _length, line, _column, at) => meet([...at(), name], line),
    },
    LENIENT,
  );
  return found.line;
}

/** Such as robots[0].tools[1].link. */
export function describePath(path: JsonPath): string {
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i === 0 ? step : `.${step}`)).join('');
}

/** What fits on a line stays on one, and a list of numbers always does. */
export function formatJson(value: unknown, indent = '', taken = 0): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  if (isList && value.every((item) => typeof item === 'number')) return JSON.stringify(value).replaceAll(',', ', ');
  const inner = `${indent}  `;
  const items = Object.entries(value).flatMap(([key, item]) => {
    const label = isList ? '' : `${JSON.stringify(key)}: `;
    return item === undefined ? [] : label + formatJson(item, inner, label.length);
  });
  const line = isList ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`;
  if (indent !== '' && indent.length + taken + line.length < WIDTH && !line.includes('\n')) return line;
  return `${isList ? '[' : '{'}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${isList ? ']' : '}'}`;
}
