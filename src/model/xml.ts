import { SaxesParser } from 'saxes';
import { refusal, type WarningList } from './diagnostics.ts';
import type { RobotFile } from './files/robot-source.ts';
import { Budget, checkLimit, isLimitError } from './limits.ts';
import { remember } from './remember.ts';
import { decodeText, isLfsPointer } from './text.ts';
import { repairXml } from './xml-repair.ts';

export interface XmlElement {
  readonly name: string;
  /** Has no prototype. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  text: string;
  /** The runs of `text` outside CDATA that hold a `${`, by how many children come before them. */
  expressions?: Map<number, string[]>;
  readonly file: string;
  readonly line: number;
}

/** Faults that ROS's own parser lets pass, and that cannot change the meaning. */
const HARMLESS = /malformed comment|XML declaration must be at the start|reserved for the XML declaration/;
/** Most of a mesh's file. After an opening tag it goes around the parser, which would look at each character. */
const LONG_NUMBER_LIST = />([-+.,\deE \t\r\n]{256,})(?=<)/g;
const ENTITY_DECLARATION = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')/g;

export function child(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((candidate) => candidate.name === name);
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((candidate) => candidate.name === name) ?? [];
}

/** The element and everything in it, in file order. */
export function descendants(element: XmlElement, found: XmlElement[] = []): XmlElement[] {
  found.push(element);
  for (const inner of element.children) descendants(inner, found);
  return found;
}

/** Entities that hold text. One that names another file stays undefined, and is refused where it is used. */
function defineEntities(parser: SaxesParser, doctype: string, file: string): void {
  const budget = new Budget('entityCharacters');
  for (const [, name, doubleQuoted, singleQuoted] of doctype.matchAll(ENTITY_DECLARATION)) {
    const place = { file, line: parser.line };
    const value = (doubleQuoted ?? singleQuoted).replace(
      /&([\w.:-]+);/g,
      (all, inner) => parser.ENTITIES[inner] ?? all,
    );
    const get = (): string => {
      budget.spend(value.length, place);
      return value;
    };
    Object.defineProperty(parser.ENTITIES, name, { get, configurable: true });
  }
}

/** With `warnings`, faults that ROS lets pass in a robot's description are repaired. */
export function parseXml({ key: file, bytes }: RobotFile, warnings?: WarningList): XmlElement {
  if (isLfsPointer(bytes)) {
    throw refusal('LFS_POINTER', { file }, 'this is a Git LFS pointer, not the file itself. Run "git lfs pull".');
  }
  const { text, guessed } = decodeText(bytes);
  if (text.trim() === '') throw refusal('MALFORMED_XML', { file }, 'the file is empty. Copy or download it again.');
  if (guessed) {
    const line = text.slice(0, text.search(/[^\0-\x7f]/)).split('\n').length;
    const message = 'The file is not UTF-8 and declares no encoding that fits; it was read as Windows-1252.';
    warnings?.add('ENCODING_ASSUMED', { file, line }, message, 'Save the file as UTF-8.');
  }
  try {
    return parseWellFormed(text, file);
  } catch (error) {
    const repaired = warnings && !isLimitError(error) && repairXml(text, file, warnings);
    if (!repaired) throw error;
    return parseWellFormed(repaired, file);
  }
}

function parseWellFormed(text: string, file: string): XmlElement {
  const parser = new SaxesParser();
  const document: XmlElement = { name: '', attributes: {}, children: [], text: '', file, line: 1 };
  const open = [document];
  const elements = new Budget('xmlElements');
  let line = 1;
  let openedAt = -1;
  const addText = (more: string): void => {
    open[open.length - 1].text += more;
  };
  parser.on('error', ({ message }) => {
    if (HARMLESS.test(message)) return;
    const { name, line: start } = open[open.length - 1];
    const within = name ? `, inside the <${name}> of line ${start}` : '';
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    const advice = `malformed XML at column ${parser.column}${within}: ${cause}. Give a complete, well-formed file.`;
    throw refusal('MALFORMED_XML', { file, line: parser.line }, advice);
  });
  parser.on('doctype', (doctype) => defineEntities(parser, doctype, file));
  parser.on('opentagstart', () => {
    // The parser has read one character past the name, which may be the line's end.
    line = parser.column === 0 ? parser.line - 1 : parser.line;
  });
  parser.on('opentag', ({ name, attributes }) => {
    const element: XmlElement = { name, attributes, children: [], text: '', file, line };
    elements.spend(1, element);
    checkLimit('depth', open.length, element);
    open[open.length - 1].children.push(element);
    open.push(element);
    openedAt = parser.position;
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (run) => {
    addText(run);
    if (!run.includes('${')) return;
    const element = open[open.length - 1];
    element.expressions ??= new Map();
    remember(element.expressions, element.children.length, () => []).push(run);
  });
  parser.on('cdata', addText);
  let [read, written] = [0, 0];
  for (const { index, 1: numbers } of text.matchAll(LONG_NUMBER_LIST)) {
    parser.write(text.slice(read, index + 1));
    written += index + 1 - read;
    read = index + 1;
    if (openedAt !== written || open.length === 1) continue;
    const run = numbers.includes('\r') ? numbers.replace(/\r\n?/g, '\n') : numbers;
    addText(run);
    let lineStart = -parser.column;
    for (let end = run.indexOf('\n'); end >= 0; end = run.indexOf('\n', lineStart)) {
      parser.line++;
      lineStart = end + 1;
    }
    parser.column = run.length - lineStart;
    read += numbers.length;
  }
  parser.write(text.slice(read)).close();
  return document.children[0];
}
