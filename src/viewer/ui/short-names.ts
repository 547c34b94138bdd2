/** Where a word begins or ends, keeping the separators. */
const BETWEEN_WORDS = /(?<=[_\-/ ])|(?=[_\-/ ])/;

/** For narrow places: if any name is longer than `room`, all lose the words that they share at either end. */
export function shortNames(names: readonly string[], room: number): readonly string[] {
  if (names.length < 2 || names.every((name) => name.length <= room)) return names;
  let words = names.map((name) => name.split(BETWEEN_WORDS));
  const isShared = (at: number) => words.every((each) => each.length > 1 && each.at(at) === words[0].at(at));
  while (isShared(0)) words = words.map((each) => each.slice(1));
  while (isShared(-1)) words = words.map((each) => each.slice(0, -1));
  return words.map((each) => each.join(''));
}
