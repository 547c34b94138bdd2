import type { Evaluator } from '../dynamics/evaluator.ts';
import type { RobotTerms } from '../dynamics/robot-terms.ts';
import { clamp } from '../math/elementary.ts';
import { FRAME_SIZE } from '../math/frame.ts';
import { completeGains, gainStep } from './default-gains.ts';
import { type InertiaSurvey, type Plant, surveyInertia } from './inertia-survey.ts';
import { AXIS_GAINS, type GainName, type Gains, type Law } from './law.ts';
import { MassFactor } from './mass-factor.ts';

/** Such a speed is rounding, and says nothing of the friction's direction. */
export function isStill(speed: number): boolean {
  return Math.abs(speed) <= 1e-9;
}

interface Machine {
  /** At the present state, with its kinematics up to date. */
  readonly evaluator: Evaluator;
  readonly terms: RobotTerms;
  readonly damping: readonly number[];
  readonly friction: readonly number[];
  readonly stiffness: readonly number[];
  readonly preload: readonly number[];
}

/**
 * A law's working memory. The control system fills in the reference and what the law remembers, and reads `torque`.
 * Vectors have a place for each of the robot's degrees of freedom.
 */
export class Loop {
  readonly machine: Machine;
  readonly #plant: Plant;
  law: Law;
  step = 0.5;
  gains: Gains = {};
  /** The gains again, with a joint's value at that joint's index. */
  tuning = {} as Record<GainName, Float64Array>;
  #survey: InertiaSurvey | undefined = undefined;

  /** The law's joints that are not in torque mode; other coordinates that no drive holds; and all named joints. */
  active: readonly number[] = [];
  limp: readonly number[] = [];
  readonly named: readonly number[];

  /** The reference, at the start of the coming step. */
  readonly position: Float64Array;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  /** A frame for the link, which replaces the one that `position` gives. */
  readonly targetFrame = new Float64Array(FRAME_SIZE);
  hasTargetFrame = false;
  readonly minTorque: Float64Array;
  readonly maxTorque: Float64Array;
  /** The joints' accelerations over the last step. */
  readonly measured: Float64Array;
  /** 1 and −1 on alternate steps. */
  dither = 1;

  /** Remembered: the integral term, as a torque, and the payload that adaptation has found. */
  readonly integral: Float64Array;
  extraPayload = 0;

  readonly torque: Float64Array;
  /** The share of the torque that corrects errors. */
  readonly feedback: Float64Array;
  readonly wanted: Float64Array;
  /** Gains that depend on the state. */
  readonly stiffness: Float64Array;
  readonly damping: Float64Array;
  readonly scratch: Float64Array;
  /** Torques per kilogram of payload. */
  readonly regressor: Float64Array;
  readonly jacobian: Float64Array;
  readonly responses: Float64Array[];
  readonly factor: MassFactor;

  constructor(law: Law, machine: Machine, plant: Plant) {
    const { dofCount } = machine.evaluator;
    const vector = (): Float64Array => new Float64Array(dofCount);
    this.law = law;
    this.machine = machine;
    this.#plant = plant;
    this.named = plant.ranges.map((_, i) => i);
    [this.position, this.velocity, this.acceleration] = [vector(), vector(), vector()];
    [this.minTorque, this.maxTorque, this.integral] = [vector(), vector(), vector()];
    [this.torque, this.feedback, this.wanted] = [vector(), vector(), vector()];
    [this.scratch, this.regressor, this.measured] = [vector(), vector(), vector()];
    [this.stiffness, this.damping] = [vector(), vector()];
    this.jacobian = new Float64Array(6 * dofCount);
    this.responses = Array.from({ length: 6 }, vector);
    this.factor = new MassFactor(dofCount);
  }

  /** Finds the gains anew. Of the law, only its gains may have changed. */
  tune(law: Law, step: number): void {
    if (step !== this.step) this.#survey = undefined;
    this.law = law;
    this.step = step;
    const survey = (): InertiaSurvey => (this.#survey ??= surveyInertia(this.#plant, law, gainStep(step)));
    this.gains = completeGains(law, this.#plant, survey, step);
    for (const [name, values] of Object.entries(this.gains) as [GainName, number[]][]) {
      const spread = AXIS_GAINS.includes(name) ? values : this.named.map((i) => values[law.joints.indexOf(i)] ?? 0);
      this.tuning[name] = Float64Array.from(spread);
    }
  }

  /** The torque that a joint's damping, friction and spring take from a step that ends at this speed and position. */
  losses(joint: number, speed: number, position: number): number {
    const { damping, friction, stiffness, preload } = this.machine;
    const lost = damping[joint] * speed + (isStill(speed) ? 0 : Math.sign(speed) * friction[joint]);
    return stiffness[joint] > 0 ? lost + stiffness[joint] * position - preload[joint] : lost;
  }

  /**
   * Adds as much of `feedback` as the torque limits allow, the same share on every joint. Clipping joints one by one
   * would fling a light wrist with the torque meant to balance an acceleration that the shoulder cannot give.
   */
  addFeedback(): void {
    const { active, torque, feedback } = this;
    const share = this.allowedShare(1);
    for (let k = 0; k < active.length; k++) torque[active[k]] += share * feedback[active[k]];
  }

  /** The most of `sign` × `feedback` that fits beside `torque`. A joint that is at its limit anyway has no say. */
  allowedShare(sign: number): number {
    const { active, torque, feedback, minTorque, maxTorque } = this;
    let share = 1;
    for (let k = 0; k < active.length; k++) {
      const i = active[k];
      if (torque[i] <= minTorque[i] || torque[i] >= maxTorque[i]) continue;
      const asked = sign * feedback[i];
      const allowed = clamp(asked, minTorque[i] - torque[i], maxTorque[i] - torque[i]);
      if (allowed !== asked) share = Math.min(share, allowed / asked);
    }
    return share;
  }

  /** Whether a joint's last torque was at the limit in this direction. */
  isSaturated(joint: number, direction: number): boolean {
    const limit = direction > 0 ? this.maxTorque[joint] : this.minTorque[joint];
    return Math.abs(limit - this.torque[joint]) <= 1e-9 * Math.abs(this.torque[joint]);
  }
}
