// Finds the user's own file and line in a stack trace.
import { LinkworkError, messageOf } from '../base/errors.ts';

interface Place {
  /** A path, or the URL of a file that has none. */
  readonly file: string;
  readonly line: number;
}

/** "at name (file:1:2)" and "at file:1:2" in V8; "name@file:1:2" in Firefox and Safari. */
const FRAME = /^(?:\s+at (?:async )?(?:.*? \()?|[^@\s]*@)((?:[a-z]+:)?[\\/].*?):(\d+):\d+\)?$/i;

function toPath(file: string): string {
  if (!file.startsWith('file:')) return file;
  return decodeURIComponent(new URL(file).pathname).replace(/^\/(?=[a-z]:)/i, '');
}

function framesOf(error: unknown): Place[] {
  const lines = error instanceof Error ? (error.stack ?? '').split('\n') : [];
  return lines.flatMap((line) => {
    const match = FRAME.exec(line);
    return match ? [{ file: toPath(match[1]).replaceAll('\\', '/'), line: Number(match[2]) }] : [];
  });
}

/** The folder of the library's code: its sources, or the chunks that they were built into. */
const OWN_FOLDER = framesOf(new Error())[0]?.file.replace(/(scenario\/)?[^/]*$/, '');

/** The innermost frame that is neither the library's nor a package's. */
export function placeOf(error: unknown): Place | undefined {
  return framesOf(error).find(({ file }) => !file.startsWith(OWN_FOLDER) && !file.includes('/node_modules/'));
}

/** The file that called into the library, in a package or not. */
export function callingFile(): string | undefined {
  return framesOf(new Error()).find(({ file }) => !file.startsWith(OWN_FOLDER))?.file;
}

/** What went wrong in a scenario's code, and where. `cause` is what was thrown. */
export class ScenarioError extends LinkworkError {
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(code: string, message: string, place: Place | undefined, cause?: unknown) {
    super(code, place ? `${place.file}:${place.line}: ${message}` : message, { cause });
    this.file = place?.file;
    this.line = place?.line;
  }
}

/** A refusal keeps its code and words, and gains its place. Anything else is blamed on `who`. */
export function located(error: unknown, code: string, who: string, fallback?: Place): LinkworkError {
  if (error instanceof ScenarioError) return error;
  const place = placeOf(error) ?? fallback;
  if (error instanceof LinkworkError) return place ? new ScenarioError(error.code, error.message, place, error) : error;
  return new ScenarioError(code, `${who} failed: ${messageOf(error)}`, place, error);
}
