// With step h, a torque −kp·q − kd·q̇ on inertia m is stable while h²·kp + 2h·kd < 4m. The defaults stay under 3m.
import type { InertiaSurvey, Plant } from './inertia-survey.ts';
import { ACCELERATION_LAWS, AXIS_GAINS, GAIN_NAMES, type GainName, type Gains, type Law } from './law.ts';

/** A shorter step would allow stiffer gains still, which only saturate the drives. */
const SHORTEST_STEP = 0.001;
/** The error, in radians, that a PD would like to keep to under load. */
const SAG = 0.05;
/** The speed error, in rad/s, at which the sliding term is at its full strength. */
const BOUNDARY_LAYER = 5;
/** Per second: every motion under impedance control dies away at half of this. */
const JOINT_DAMPING = 20;
const POSTURE_STIFFNESS = 100;

/** One value of a gain; `gain` gives the same joint's or axis's value of a gain listed before it. */
type Rule = (gain: (name: GainName) => number, joint: number) => number;
type Rules = Partial<Record<GainName, Rule>>;

export function gainStep(step: number): number {
  return Math.max(step, SHORTEST_STEP);
}

/** Every gain of the law: as given, or else its default for this step. */
export function completeGains(law: Law, plant: Plant, survey: () => InertiaSurvey, step: number): Gains {
  const rules = rulesFor(law, plant, survey, gainStep(step));
  const gains: Partial<Record<GainName, readonly number[]>> = {};
  for (const name of GAIN_NAMES[law.type]) {
    const places = AXIS_GAINS.includes(name) ? [0, 1, 2] : law.joints;
    const rule = rules[name] as Rule;
    gains[name] = law.gains[name] ?? places.map((joint, i) => rule((other) => gains[other]?.[i] as number, joint));
  }
  return gains;
}

function rulesFor({ type }: Law, plant: Plant, survey: () => InertiaSurvey, step: number): Rules {
  // 10 per second at a step of 10 ms, and 32 at 1 ms.
  const rate = 1 / Math.sqrt(step);
  if (type === 'gravityCompensation') return { kd: () => 0 };
  if (type === 'impedance') return impedanceRules(survey(), rate, step);
  if (ACCELERATION_LAWS.includes(type)) return accelerationRules(2 * rate, step);
  return torqueRules(plant, survey, rate, step);
}

function torqueRules({ damping, strength }: Plant, survey: () => InertiaSurvey, rate: number, step: number): Rules {
  const mostDamping = (joint: number): number => (1.2 * survey().lightest[joint]) / step;
  return {
    // Stiffer where the load would otherwise leave a large error, at the price of some overshoot.
    kp: (_, joint) =>
      Math.max(
        rate * (mostDamping(joint) + damping[joint]),
        Math.min(survey().load[joint] / SAG, (0.4 * mostDamping(joint)) / step),
      ),
    // Critical in the heaviest pose, as far as the lightest allows.
    kd: (gain, joint) => Math.min(2 * Math.sqrt(gain('kp') * survey().heaviest[joint]), mostDamping(joint)),
    // By Routh and Hurwitz, ki must stay below kp·kd/m.
    ki: (gain, joint) => (gain('kp') / 4) * Math.min(rate, (gain('kd') + damping[joint]) / survey().heaviest[joint]),
    integralLimit: (_, joint) => strength[joint],
  };
}

function accelerationRules(bandwidth: number, step: number): Rules {
  return {
    kp: () => bandwidth * bandwidth,
    kd: (gain) => 2 * Math.sqrt(gain('kp')),
    slope: () => 2 * bandwidth,
    switchingGain: () => 3 * bandwidth * BOUNDARY_LAYER,
    boundaryLayer: () => BOUNDARY_LAYER,
    // It must outrun the feedback to cut the first peak of a sudden load. It learns a step late, hence the cap.
    adaptationRate: (gain) => Math.min(2 * gain('kd'), 0.4 / step),
  };
}

function impedanceRules({ linkMass, linkInertia }: InertiaSurvey, rate: number, step: number): Rules {
  const damping = (stiffness: number, inertia: number): number =>
    Math.min(2 * Math.sqrt(stiffness * inertia), (0.35 * inertia) / step);
  return {
    stiffness: () => 25 * rate * rate * linkMass,
    damping: (gain) => damping(gain('stiffness'), linkMass),
    rotationalStiffness: () => 25 * rate * rate * linkInertia,
    rotationalDamping: (gain) => damping(gain('rotationalStiffness'), linkInertia),
    postureStiffness: () => POSTURE_STIFFNESS,
    jointDamping: () => JOINT_DAMPING,
  };
}
