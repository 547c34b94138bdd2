import { adapt } from './adaptation.ts';
import { computedTorque, slidingMode } from './computed-torque.ts';
import { impedance } from './impedance.ts';
import { feedforward, gravityCompensation, integrateError, pdFeedforward, pid } from './joint-laws.ts';
import type { ControllerType } from './law.ts';
import type { Loop } from './loop.ts';

interface Behaviour {
  /** Adds to `torque`, which starts as zeros. It remembers nothing, so it may run again when the reference changes. */
  readonly command: (loop: Loop) => void;
  /** Runs once after each step, with that step's `torque`. */
  readonly learn?: (loop: Loop) => void;
}

export const LAWS: Record<Exclude<ControllerType, 'function'>, Behaviour> = {
  pd: { command: pid },
  pid: { command: pid, learn: integrateError },
  gravityCompensation: { command: gravityCompensation },
  feedforward: { command: feedforward },
  pdFeedforward: { command: pdFeedforward },
  computedTorque: { command: computedTorque },
  robust: { command: slidingMode },
  adaptive: { command: computedTorque, learn: adapt },
  impedance: { command: impedance },
};
