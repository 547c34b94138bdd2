import { checkChoice, checkInteger, checkOptions, checkPositive } from '../base/checks.ts';
import { pointToPoint, type Trajectory } from '../motion/point-to-point.ts';
import type { Vector } from './options.ts';
import type { RobotContext } from './robot-context.ts';

export interface JointTrajectoryOptions {
  readonly start: Vector;
  readonly end: Vector;
  readonly duration: number;
  /** Both ends included. */
  readonly samples: number;
  /** 3 is cubic and 5 quintic. Default: quintic. */
  readonly method?: 3 | 5 | 'cubic' | 'quintic';
}

/** `sim.planner`: trajectories and paths. Nothing here changes the simulation. */
export class Planner {
  readonly #context: RobotContext;

  /** @internal */
  constructor(context: RobotContext) {
    this.#context = context;
  }

  jointTrajectory(options: JointTrajectoryOptions): Trajectory {
    checkOptions('jointTrajectory', options, ['start', 'end', 'duration', 'samples', 'method']);
    const method = checkChoice('method', options.method ?? 5, [3, 5, 'cubic', 'quintic']);
    return pointToPoint(
      this.#context.jointVector('jointTrajectory: start', options.start),
      this.#context.jointVector('jointTrajectory: end', options.end),
      checkPositive('duration', options.duration),
      checkInteger('samples', options.samples, 2),
      method === 3 || method === 'cubic' ? 'cubic' : 'quintic',
    );
  }
}
