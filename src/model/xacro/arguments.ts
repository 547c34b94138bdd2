import { listNames } from '../../base/checks.ts';
import type { LinkworkError } from '../../base/errors.ts';
import { describePlace, LoadQuestionError, type Place, refusal, type XacroArgument } from '../diagnostics.ts';
import type { FileFinder } from '../files/file-finder.ts';

/** The values of `$(arg …)`, and the errors that say which one to give. */
export class Arguments {
  readonly #given: ReadonlyMap<string, string>;
  readonly #defaults = new Map<string, string>();
  /** Each default as the file writes it. */
  readonly #declared = new Map<string, string | undefined>();
  readonly #mentioned = new Set<string>();

  constructor(given: Readonly<Record<string, string>>) {
    this.#given = new Map(Object.entries(given));
  }

  get(name: string): string | undefined {
    this.#mentioned.add(name);
    return this.#given.get(name) ?? this.#defaults.get(name);
  }

  require(name: string, place: Place): string {
    const value = this.get(name);
    if (value !== undefined) return value;
    this.#declared.set(name, undefined);
    throw this.#ask(place, `the xacro argument "${name}" has no value. ${howToGive(name, 'VALUE')}`, name);
  }

  async declare(name: string, written: string | undefined, expand: (text: string) => Promise<string>): Promise<void> {
    if (!this.#declared.has(name)) this.#declared.set(name, written);
    if (this.get(name) === undefined && written !== undefined) this.#defaults.set(name, await expand(written));
  }

  /** Whether the user gave this very text, which may then name a file anywhere. */
  isGiven(value: string): boolean {
    return [...this.#given.values()].includes(value);
  }

  unused(): string[] {
    return [...this.#given.keys()].filter((name) => !this.#mentioned.has(name));
  }

  names(): string[] {
    return [...this.#declared.keys()];
  }

  /** For a file that stops itself, as it does to refuse an argument. */
  stopped(place: Place, message: string): LinkworkError {
    if (this.#declared.size === 0) return refusal('XACRO_ERROR', place, message);
    return this.#ask(place, `${message} Its arguments are: ${listNames(this.names())}. ${howToGive('NAME', 'VALUE')}`);
  }

  /** Where an argument chose the missing file, asks for that, with the values for which there is one. */
  async missingFile(reference: string, why: string, place: Place, finder: FileFinder): Promise<LinkworkError> {
    const fault = `"${reference}" ${why}.`;
    for (const name of this.#declared.keys()) {
      const value = this.get(name);
      if (value === undefined || value.includes('/')) continue;
      const choices = value ? await choicesFor(reference, value, place, finder) : [];
      if (choices.length === 0) continue;
      const advice = `The xacro argument "${name}" is "${value}"; there are files for: ${listNames(choices)}.`;
      return this.#ask(place, `${fault} ${advice} ${howToGive(name, choices[0])}`, name, choices);
    }
    const others = this.#declared.size > 0 ? ` The xacro arguments are: ${listNames(this.names())}.` : '';
    return refusal('FILE_NOT_FOUND', place, `${fault} Add it, or name its package with --package NAME=DIR.${others}`);
  }

  #ask(place: Place, message: string, needed?: string, choices?: readonly string[]): LoadQuestionError {
    const all = Array.from(this.#declared, ([name, written]): XacroArgument => {
      const seen = name === needed ? choices : /^(true|false)$/i.test(written ?? '') ? ['true', 'false'] : undefined;
      return { name, default: written, choices: seen, needed: name === needed };
    });
    return new LoadQuestionError(`${describePlace(place)}: ${message}`, { kind: 'xacroArgs', arguments: all });
  }
}

function howToGive(name: string, value: string): string {
  return `Give it with --arg ${name}=${value}, or in xacroArgs.`;
}

async function choicesFor(reference: string, value: string, { file }: Place, finder: FileFinder): Promise<string[]> {
  const parts = reference.split('/');
  const choices = new Set<string>();
  for (const [at, part] of parts.entries()) {
    const start = part.indexOf(value);
    if (start < 0) continue;
    const [before, after] = [part.slice(0, start), part.slice(start + value.length)];
    for (const listed of await finder.list(parts.slice(0, at).join('/'), file)) {
      const name = listed.replace(/\/$/, '');
      if (!name.startsWith(before) || !name.endsWith(after)) continue;
      const choice = name.slice(before.length, name.length - after.length);
      const changed = parts.map((other, index) => (index < at ? other : other.replace(value, () => choice)));
      const siblings = await finder.list(changed.slice(0, -1).join('/'), file);
      if (choice !== value && siblings.includes(changed[changed.length - 1])) choices.add(choice);
    }
  }
  return [...choices];
}
