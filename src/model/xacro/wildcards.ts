import type { FileFinder } from '../files/file-finder.ts';
import { folderOf, nameOf } from '../files/paths.ts';
import { checkLimit } from '../limits.ts';

function fitsCharacter(token: string, character: string): boolean {
  if (token.length === 1) return token === '?' || token === character;
  const isNegated = token[1] === '!';
  const ranges = token.slice(isNegated ? 2 : 1, -1).match(/.-.|./g) ?? [];
  return ranges.some((range) => range[0] <= character && character <= range[range.length - 1]) !== isNegated;
}

/** Goes back only to the last star, which a regular expression would not. */
function fits(tokens: readonly string[], name: string): boolean {
  let [token, star, resume] = [0, -1, 0];
  for (let at = 0; at < name.length; ) {
    if (tokens[token] === '*') [star, resume] = [token++, at];
    else if (token < tokens.length && fitsCharacter(tokens[token], name[at])) [token, at] = [token + 1, at + 1];
    else if (star < 0) return false;
    else [token, at] = [star + 1, ++resume];
  }
  return tokens.slice(token).every((rest) => rest === '*');
}

const hasWildcard = (text: string): boolean => /[*?[]/.test(text);

async function matches(pattern: string, isFolder: boolean, from: string, finder: FileFinder): Promise<string[]> {
  if (!hasWildcard(pattern)) return [pattern];
  const wanted = nameOf(pattern);
  const tokens = wanted.match(/\[[^[\]]+\]|\*(?!\*)|[^*]/g) ?? [];
  const found: string[] = [];
  for (const folder of await matches(folderOf(pattern) || '.', true, from, finder)) {
    for (const listed of await finder.list(folder, from)) {
      const name = listed.replace(/\/$/, '');
      const isHidden = name.startsWith('.') && !wanted.startsWith('.');
      if (listed.endsWith('/') === isFolder && !isHidden && fits(tokens, name)) found.push(`${folder}/${name}`);
    }
  }
  return found;
}

/** The files that `*`, `?` and `[a-z]` in a path stand for, in order. As in a shell, they pass over hidden ones. */
export async function expandWildcards(pattern: string, from: string, finder: FileFinder): Promise<string[]> {
  checkLimit('depth', pattern.split('/').length, { file: from });
  return (await matches(pattern, false, from, finder)).sort();
}
