/** Where the piece of a step that is being taken lies, in seconds. Most steps are one piece. */
export class Timing {
  /** Of this step, before the piece and after it. */
  taken = Number.NaN;
  rest = Number.NaN;
  /** Of this tick, after the step. */
  later = Number.NaN;
}
