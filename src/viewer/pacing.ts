/** In milliseconds: ticks that take longer in one frame make the page feel stuck. */
const HEAVY = 50;
/** In milliseconds, after the last input. */
const ATTENTION = 400;
/** Of the page's time, while the person is at work on it. */
const TICKS_SHARE = 0.25;

/** A tick cannot be cut short, so heavy ones make way for the person's pointer and keys instead. */
export class Pacing {
  #lastInput = -Infinity;
  #restUntil = 0;

  constructor() {
    const note = () => {
      this.#lastInput = performance.now();
    };
    for (const type of ['pointerdown', 'pointermove', 'wheel', 'keydown'])
      addEventListener(type, note, { capture: true, passive: true });
  }

  run<Result>(ticks: () => Result): Result | undefined {
    const start = performance.now();
    if (start < this.#restUntil && start - this.#lastInput < ATTENTION) return undefined;
    const result = ticks();
    const spent = performance.now() - start;
    this.#restUntil = spent > HEAVY ? start + spent / TICKS_SHARE : 0;
    return result;
  }
}
