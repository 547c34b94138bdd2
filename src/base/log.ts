import type { Warning } from './errors.ts';

export const LOG_LEVELS = ['silent', 'warn', 'debug'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** A run that warns on every tick must not fill the memory. */
const MOST_WARNINGS = 1000;

/** A simulation's warnings and trace. Both print on the error stream, which leaves the output to results. */
export class Log {
  readonly level: LogLevel;
  readonly warnings: Warning[] = [];
  readonly listeners = new Set<(warning: Warning) => void>();
  readonly #reported = new Set<string>();

  constructor(level: LogLevel) {
    this.level = level;
  }

  warn(warning: Warning): void {
    for (const listener of this.listeners) listener(warning);
    if (this.warnings.length > MOST_WARNINGS) return;
    const full = { code: 'TOO_MANY_WARNINGS', message: `Only the first ${MOST_WARNINGS} warnings are kept.` };
    const kept = this.warnings.length < MOST_WARNINGS ? warning : full;
    this.warnings.push(kept);
    if (this.level !== 'silent') console.warn(describeWarning(kept));
  }

  /** Warns the first time that this code applies to this subject. */
  warnOnce(code: string, subject: string, describe: () => string): void {
    const key = `${code} ${subject}`;
    if (this.#reported.has(key)) return;
    this.#reported.add(key);
    this.warn({ code, message: describe() });
  }

  debug(message: string): void {
    if (this.level === 'debug') console.warn(printable(`debug ${message}`));
  }
}

export function describeWarning({ code, message, file, line, remedy }: Warning): string {
  const place = file === undefined ? '' : `${file}${line === undefined ? '' : `:${line}`}: `;
  return printable(`${place}warning ${code}: ${message}${remedy ? `\n  ${remedy}` : ''}`);
}

/** Names from a file must not steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}
