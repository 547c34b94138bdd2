import { LinkworkError, type Warning } from '../base/errors.ts';

export interface Place {
  readonly file: string;
  readonly line?: number;
}

export function describePlace({ file, line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function refusal(code: string, place: Place, message: string): LinkworkError {
  return new LinkworkError(code, `${describePlace(place)}: ${message}`);
}

/** Six significant digits, for messages. */
export function brief(value: number): number {
  return Number(value.toPrecision(6));
}

/** Collects warnings, each once. */
export class WarningList {
  readonly #warnings = new Map<string, Warning>();

  add(code: string, { file, line }: Place, message: string, remedy: string): void {
    this.#warnings.set(`${file}:${line}:${message}`, { code, message, file, line, remedy });
  }

  addAll(others: WarningList): void {
    for (const [key, warning] of others.#warnings) this.#warnings.set(key, warning);
  }

  all(): Warning[] {
    return [...this.#warnings.values()];
  }
}

export interface XacroArgument {
  readonly name: string;
  /** As the file writes it; absent where the argument must be given. */
  readonly default?: string;
  /** Values that the folders beside the file suggest. */
  readonly choices?: readonly string[];
  /** Whether the failure points to this argument. */
  readonly needed: boolean;
}

type LoadQuestion =
  | { readonly kind: 'entry'; readonly candidates: readonly string[] }
  | { readonly kind: 'xacroArgs'; readonly arguments: readonly XacroArgument[] };

/** Loading can succeed once the user has answered `question`, through the option that its `kind` names. */
export class LoadQuestionError extends LinkworkError {
  readonly question: LoadQuestion;

  constructor(message: string, question: LoadQuestion) {
    super(question.kind === 'entry' ? 'AMBIGUOUS_ENTRY' : 'XACRO_ARGUMENT_NEEDED', message);
    this.question = question;
  }
}
