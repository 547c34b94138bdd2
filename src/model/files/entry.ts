import { listNames } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { LoadQuestionError } from '../diagnostics.ts';
import { decodeText } from '../text.ts';
import { extensionOf, nameOf, relativePath } from './paths.ts';
import { type RobotSource, walk } from './robot-source.ts';

const SEARCH_DEPTH = 12;

/** The text without what runs from each `start` to its `end`. */
function without(text: string, start: RegExp, end: string): string {
  const [before, ...rest] = text.split(start);
  return before + rest.map((piece) => (piece.includes(end) ? piece.slice(piece.indexOf(end)) : '')).join('');
}

/** Leaves out the files that others include and those that only define macros, unless nothing would remain. */
async function wholeRobots(source: RobotSource, paths: readonly string[]): Promise<readonly string[]> {
  const included = new Set<string>();
  const whole: string[] = [];
  for (const path of paths) {
    const text = without(decodeText((await source.read(path)) ?? new Uint8Array()).text, /<!--/, '-->');
    for (const [, name] of text.matchAll(/<xacro:include\s[^<>]*?([^/"'<>]{1,200})["']\s*\/?>/g)) {
      if (name !== nameOf(path)) included.add(name);
    }
    const top = without(text, /<xacro:macro\s/, '</xacro:macro');
    if (
      /<link\s|<xacro:(?!include|property|arg|if|unless)/.test(top) ||
      /<robot\s[^<>]*name\s*=[^<>]*>\s*<xacro:include[^<>]*>\s*<\/robot/.test(text)
    )
      whole.push(path);
  }
  const outermost = whole.filter((path) => !included.has(nameOf(path)));
  return [outermost, whole].find((list) => list.length > 0) ?? paths;
}

/** The one robot description in `folder`, or failing that the one zip. */
export async function findEntry(source: RobotSource, folder: string): Promise<string> {
  const paths = await walk(source, folder, SEARCH_DEPTH);
  const having = (...extensions: string[]): string[] => paths.filter((path) => extensions.includes(extensionOf(path)));
  const descriptions = having('urdf', 'xacro');
  const found = descriptions.length > 1 ? await wholeRobots(source, descriptions) : descriptions;
  const choices = found.length > 0 ? found : having('zip');
  if (choices.length === 1) return choices[0];
  if (choices.length === 0) {
    const held = listNames(paths.slice(0, 8).map((path) => relativePath(folder, path)));
    const message = `There is no .urdf or .xacro file in ${source.label} (found: ${held}). Give a robot's description.`;
    throw new LinkworkError('NO_ROBOT', message);
  }
  const candidates = choices.map((path) => relativePath(folder, path));
  const message = `There are several robots in ${source.label}. Choose one as the entry: ${listNames(candidates)}.`;
  throw new LoadQuestionError(message, { kind: 'entry', candidates });
}
