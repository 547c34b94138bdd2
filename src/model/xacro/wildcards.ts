import type { FileFinder } from '../files/file-finder.ts';
import { folderOf, nameOf } from '../files/paths.ts';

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

/** The files that `*`, `?` and `[a-z]` in a file's name stand for, in order. */
export async function expandWildcards(pattern: string, from: string, finder: FileFinder): Promise<string[]> {
  if (!/[*?[]/.test(nameOf(pattern))) return [pattern];
  const tokens = nameOf(pattern).match(/\[[^[\]]+\]|\*(?!\*)|[^*]/g) ?? [];
  const folder = folderOf(pattern) || '.';
  const names = (await finder.list(folder, from)).filter((name) => !name.endsWith('/') && fits(tokens, name));
  return names.map((name) => `${folder}/${name}`);
}
