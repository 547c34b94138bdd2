/** Every refusal. `code` is stable and meant for programs; the message says what was given and what would work. */
export class LinkworkError extends Error {
  override readonly name = 'LinkworkError';
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Something assumed, repaired or clamped. Warnings about a file also give the place and a remedy. */
export interface Warning {
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly remedy?: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
