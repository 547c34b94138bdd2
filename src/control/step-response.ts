import { checkFinite, checkOptions, checkPositive, checkVector, invalid, isList } from '../base/checks.ts';

interface StepResponseOptions {
  /** One joint's positions, or any other signal, from the moment of the step. */
  readonly values: ArrayLike<number>;
  readonly target: number;
  /** Seconds between the values, or else the time of each. */
  readonly timeStep?: number;
  readonly times?: ArrayLike<number>;
  /** Half the width of the settling band, as a share of the step. Default: 0.02. */
  readonly tolerance?: number;
}

export interface StepResponse {
  /** Seconds from 10% to 90% of the way to the target; null if it does not get there. */
  readonly riseTime: number | null;
  /** How far it passes the target, as a share of the step. */
  readonly overshoot: number;
  /** Seconds until it goes farthest. */
  readonly peakTime: number;
  /** Seconds until it stays within the band around the target; null if it ends outside. */
  readonly settlingTime: number | null;
  /** The target less the last value. */
  readonly steadyStateError: number;
}

/** Measures a step from the first value to the target. Crossings are interpolated between samples. */
export function stepResponse(options: StepResponseOptions): StepResponse {
  checkOptions('stepResponse', options, ['values', 'target', 'timeStep', 'times', 'tolerance']);
  if (!isList(options.values) || options.values.length < 2) {
    throw invalid('stepResponse: values', 'a list of two numbers or more', options.values);
  }
  const labels = Array.from(options.values, (_, i) => `sample ${i}`);
  const values = Array.from(checkVector('stepResponse: values', options.values, labels));
  const times = checkTimes(options, labels);
  const tolerance = checkPositive('stepResponse: tolerance', options.tolerance ?? 0.02);
  const size = checkFinite('stepResponse: target', options.target) - values[0];
  if (size === 0) throw invalid('stepResponse: target', 'different from the first value', options.target);

  const progress = values.map((value) => (value - values[0]) / size);
  const crossing = (after: number, level: number): number => {
    const share = (level - progress[after - 1]) / (progress[after] - progress[after - 1]);
    return times[after - 1] + share * (times[after] - times[after - 1]) - times[0];
  };
  const reaching = (level: number): number =>
    crossing(
      progress.findIndex((value) => value >= level),
      level,
    );
  const peak = progress.reduce((best, value, i) => (value > progress[best] ? i : best), 0);
  const outside = progress.findLastIndex((value) => Math.abs(value - 1) > tolerance);
  const settling = outside < 0 ? 0 : crossing(outside + 1, 1 + Math.sign(progress[outside] - 1) * tolerance);
  return {
    riseTime: progress[peak] >= 0.9 ? reaching(0.9) - reaching(0.1) : null,
    overshoot: Math.max(0, progress[peak] - 1),
    peakTime: times[peak] - times[0],
    settlingTime: outside === values.length - 1 ? null : settling,
    steadyStateError: options.target - values[values.length - 1],
  };
}

function checkTimes({ timeStep, times }: StepResponseOptions, labels: readonly string[]): number[] {
  if (times === undefined) return labels.map((_, i) => i * checkPositive('stepResponse: timeStep', timeStep));
  if (timeStep !== undefined) throw invalid('stepResponse: timeStep', 'left out when times are given', timeStep);
  const checked = Array.from(checkVector('stepResponse: times', times, labels));
  const late = checked.findIndex((time, i) => i > 0 && time <= checked[i - 1]);
  if (late >= 0) throw invalid(`stepResponse: time ${late}`, `later than ${checked[late - 1]}`, checked[late]);
  return checked;
}
