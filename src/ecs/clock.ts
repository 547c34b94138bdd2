/** Simulated time. It is a product since the last change of step, so that rounding does not build up. */
export class Clock {
  tick = 0;
  epochTick = 0;
  epochTime = 0;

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
