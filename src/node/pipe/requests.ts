// A request's JSON, checked. A loop sends the same text again and again, with other bytes.
import { checkOptions, show } from '../../base/checks.ts';
import { badMessage } from './frames.ts';

/** With arguments, a method is called or a property is set. Without, a property is read. */
export interface Use {
  readonly names: readonly string[];
  readonly args: readonly unknown[] | undefined;
}

/** One use of one object, or several uses of each of several. */
export type Call = (Use & { readonly target: number }) | { readonly targets: number[]; readonly uses: readonly Use[] };

export interface Request {
  readonly calls: readonly Call[];
  readonly release: readonly number[];
  readonly cwd?: string;
  /** Ends the request under way. A string comes back, once that has been answered. */
  readonly interrupt?: string | true;
}

const KEYS = ['calls', 'release', 'cwd', 'interrupt'];
const FORMS = 'A call is [handle, member, arguments?], or [handles, [member, arguments?], …].';
const LONGEST_KEPT = 4096;

let latest: { text: string; request: Request } | undefined;

function listOf(given: unknown): unknown[] {
  if (Array.isArray(given)) return given;
  throw badMessage(`${show(given)} must be a list. ${FORMS}`);
}

function parseUse([member, args, ...more]: unknown[]): Use {
  if (typeof member !== 'string' || more.length > 0) throw badMessage(FORMS);
  return { names: member.split('.'), args: args === undefined ? undefined : listOf(args) };
}

function parseCall([target, ...rest]: unknown[]): Call {
  if (!Array.isArray(target)) return { target: target as number, ...parseUse(rest) };
  return { targets: target, uses: rest.map(listOf).map(parseUse) };
}

export function parseRequest(text: string): Request {
  if (text === latest?.text) return latest.request;
  const given = JSON.parse(text);
  checkOptions('A request', given, KEYS);
  const { calls = [], release = [], cwd, interrupt } = given;
  const request = {
    calls: listOf(calls).map(listOf).map(parseCall),
    release: listOf(release) as number[],
    cwd,
    interrupt,
  };
  if (text.length <= LONGEST_KEPT) latest = { text, request };
  return request;
}
