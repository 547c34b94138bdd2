/** Simulated time. It is a product since the last change of step, so that rounding does not build up. */
export class Clock {
  // Not whole numbers at first, or V8 would discard the tick's optimised code at the first restore.
  tick = Number.NaN;
  epochTick = Number.NaN;
  epochTime = Number.NaN;

  constructor() {
    this.reset();
  }

  time(timeStep: number): number {
    return this.epochTime + (this.tick - this.epochTick) * timeStep;
  }

  /** Call with the old step, before it changes. */
  startEpoch(timeStep: number): void {
    this.epochTime = this.time(timeStep);
    this.epochTick = this.tick;
  }

  reset(): void {
    this.tick = this.epochTick = this.epochTime = 0;
  }
}
