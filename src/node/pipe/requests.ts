// A request's JSON, checked. A loop sends the same text again and again, with other bytes.
import { checkOptions } from '../../base/checks.ts';
import { badMessage } from './frames.ts';

/** With arguments, a method is called or a property is set. Without, a property is read. */
export interface Call {
  readonly target: number | number[];
  readonly names: readonly string[];
  readonly args: readonly unknown[] | undefined;
}

export interface Request {
  readonly calls: readonly Call[];
  readonly release: readonly number[];
  readonly cwd?: string;
  /** Ends the request under way. A string comes back, once that has been answered. */
  readonly interrupt?: string | true;
}

const KEYS = ['calls', 'release', 'cwd', 'interrupt'];
const LONGEST_KEPT = 4096;

let latest: { text: string; request: Request } | undefined;

const isCall = (call: unknown): boolean =>
  Array.isArray(call) && call.length <= 3 && typeof call[1] === 'string' && Array.isArray(call[2] ?? []);

export function parseRequest(text: string): Request {
  if (text === latest?.text) return latest.request;
  const given = JSON.parse(text);
  checkOptions('A request', given, KEYS);
  const { calls = [], release = [], cwd, interrupt } = given;
  if (!Array.isArray(calls) || !calls.every(isCall) || !Array.isArray(release)) {
    throw badMessage('"calls" must be a list of [handle, member, arguments?], and "release" one of handles.');
  }
  const request = {
    calls: calls.map(([target, member, args]) => ({ target, names: member.split('.'), args: args ?? undefined })),
    release,
    cwd,
    interrupt,
  };
  if (text.length <= LONGEST_KEPT) latest = { text, request };
  return request;
}
