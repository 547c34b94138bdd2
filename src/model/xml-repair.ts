// urdfdom reads with TinyXML or TinyXML-2, which let much pass that XML forbids.
import type { WarningList } from './diagnostics.ts';

const NAME = `(?!%)[^\\s<>/="',!?&]+`;
const TOKEN = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<\?[^<]*>|<[!%][^<>]*>|[^<]+|</y;
const DOCTYPE = /<!DOCTYPE\s[^<>[]*\[[\s\S]*?\]\s*>/y;
const TAG_START = new RegExp(`<(\\s*)(/?)(${NAME})`, 'y');
const ATTRIBUTE = new RegExp(`(\\s*)(${NAME})(\\s*=\\s*)(?:"([^"]*)"|'([^']*)'|([^\\s<>/"']+))`, 'y');
const TAG_END = /\s*(\/?)>/y;
const DECLARATION =
  /^<\?xml\s+version\s*=\s*(["'])1\.\d+\1(\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\3)?(\s+standalone\s*=\s*(["'])(yes|no)\5)?\s*\?>$/;
const HARMLESS_MARKUP = /^<(!--|!DOCTYPE\s|\?(?![xX][mM][lL][\s?])\w.*\?>$)/s;
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const SPECIAL = new RegExp(`&(?:([#\\w.:-]{1,80});)?|<|\\]\\]>|${NOT_XML.source}`, 'gu');
/** A file may have the same fault on every line. */
const MOST_WARNINGS = 10;

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

class Repairer {
  readonly faults: { at: number; fault: string; remedy: string }[] = [];
  readonly #text: string;
  readonly #entities = new Set(['amp', 'lt', 'gt', 'quot', 'apos']);
  readonly #doctypeAt: number;
  #at = 0;
  #start = 0;

  constructor(text: string) {
    this.#text = text;
    this.#doctypeAt = text.search(/<!DOCTYPE\s/);
  }

  /** The first <robot> as well-formed XML, on the lines where it stood. Nothing, if it is not all there. */
  robot(): string | undefined {
    let output = '';
    let [depth, isRobot] = [0, false];
    while (this.#at < this.#text.length) {
      this.#start = this.#at;
      const tag = this.#tag();
      if (depth === 0 && tag) {
        isRobot = tag.name === 'robot';
        if (!isRobot) this.#note(`<${tag.name}> stands outside <robot>, and is ignored`, 'Remove it.');
      }
      const piece = tag?.xml ?? this.#other(depth);
      if (piece === undefined) return undefined;
      output += isRobot || piece.startsWith('<!DOCTYPE') ? piece : blank(piece);
      depth += tag?.deepens ?? 0;
      if (depth === 0 && isRobot) {
        this.#checkRest();
        return output;
      }
    }
    return undefined;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #note(fault: string, remedy: string, offset = 0): void {
    if (this.faults.length < MOST_WARNINGS) this.faults.push({ at: this.#start + offset, fault, remedy });
  }

  #checkRest(): void {
    this.#take(/(?:\s+|<!--[\s\S]*?-->)*/y);
    this.#start = this.#at;
    if (this.#at < this.#text.length) this.#note('What follows </robot> is ignored', 'Remove it, or move it inside.');
  }

  #tag(): { name: string; xml: string; deepens: number } | undefined {
    const [, gap, slash, name] = this.#take(TAG_START) ?? [];
    if (name === undefined) return undefined;
    let [written, xml] = [`<${gap}${slash}${name}`, `<${slash}${legalName(name)}${gap}`];
    let isOdd = gap !== '' || legalName(name) !== name;
    for (let match = this.#take(ATTRIBUTE); match; match = this.#take(ATTRIBUTE)) {
      const [all, space, key, equals, double, single, bare] = match;
      const value = this.#escape(double ?? single ?? bare, written.length + all.indexOf('=') + 1);
      isOdd ||= slash !== '' || space === '' || bare !== undefined || legalName(key) !== key;
      xml += slash ? blank(all) : `${space || ' '}${legalName(key)}${equals}"${value.replaceAll('"', '&quot;')}"`;
      written += all;
    }
    const end = this.#take(TAG_END);
    if (!end) {
      this.#at = this.#start;
      return undefined;
    }
    if (isOdd) this.#note(`The tag <${name}> is not well formed`, 'Write it as <name a="1" b="2">.');
    return { name, xml: xml + end[0], deepens: slash ? -1 : end[1] ? 0 : 1 };
  }

  #other(depth: number): string | undefined {
    const doctype = depth === 0 && this.#start === this.#doctypeAt && this.#take(DOCTYPE)?.[0];
    if (doctype) {
      for (const [, name] of doctype.matchAll(/<!ENTITY\s+(\S+)/g)) this.#entities.add(name);
      return doctype;
    }
    const piece = this.#take(TOKEN)?.[0] ?? '<';
    if (piece === '<') return undefined;
    if (piece.startsWith('<![CDATA[')) return piece.replace(NOT_XML, '\ufffd');
    if (piece[0] !== '<' && depth > 0) return this.#escape(piece, 0);
    if (piece.trim() && !HARMLESS_MARKUP.test(piece) && !(this.#start === 0 && DECLARATION.test(piece))) {
      const remedy = /^<\?/.test(piece) ? 'Start the file with <?xml version="1.0"?>, once.' : 'Remove it.';
      this.#note(`${JSON.stringify(piece.trim().slice(0, 60))} is not valid here, and is ignored`, remedy);
    }
    return blank(piece);
  }

  #isReference(name: string | undefined): boolean {
    if (!name || !/^#(\d+|x[\da-fA-F]+)$/.test(name)) return this.#entities.has(name ?? '');
    const code = Number(name.replace('#x', '0x').replace('#', ''));
    return code <= 0x10ffff && String.fromCodePoint(code).search(NOT_XML) < 0;
  }

  #escape(text: string, offset: number): string {
    return text.replace(SPECIAL, (found: string, name: string | undefined, at: number) => {
      if (this.#isReference(name)) return found;
      const escaped = found.replace('&', '&amp;').replace('<', '&lt;').replace('>', '&gt;').replace(NOT_XML, '\ufffd');
      const remedy = escaped === '\ufffd' ? 'Remove it.' : `Write ${escaped}`;
      this.#note(`XML does not allow a bare ${JSON.stringify(found)}; it is read as text`, remedy, offset + at);
      return escaped;
    });
  }
}

function legalName(name: string): string {
  return name.replace(/[^\w:.\-\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\ud7ff]|^[\d.-]/g, '_');
}

/** What ROS makes of a URDF that is not well formed, with a warning for each fault; or nothing, where ROS gives up. */
export function repairXml(text: string, file: string, warnings: WarningList): string | undefined {
  const repairer = new Repairer(text);
  const repaired = repairer.robot();
  for (const { at, fault, remedy } of repairer.faults) {
    warnings.add('XML_REPAIRED', { file, line: text.slice(0, at).split('\n').length }, `${fault}.`, remedy);
  }
  return repaired;
}
