import * as check from '../../../base/checks.ts';
import type { ControllerSpec } from '../../../components/controllers.ts';
import { AXIS_GAINS, type ControllerType, GAIN_NAMES, type GainName, type Gains } from '../../../control/law.ts';
import type { Vector } from '../../../math/checks.ts';
import type { RobotModel } from '../../../model/robot-model.ts';

/** One number for all joints or axes, or one for each. null stands for the default. */
export type GainOptions = { readonly [Name in GainName]?: number | Vector | null };

export const CONTROLLER_TYPES = Object.keys(GAIN_NAMES) as ControllerType[];

/** The spec's given gains with these changes, in a fixed order. */
export function mergeGains(model: RobotModel, spec: ControllerSpec, changes: GainOptions): Gains {
  const jointNames = spec.joints.map((i) => model.jointNames[i]);
  const entries = GAIN_NAMES[spec.type].map((name: GainName) => {
    const given = changes[name];
    if (given === undefined || given === null) return [name, given === null ? undefined : spec.gains[name]];
    const labels = AXIS_GAINS.includes(name) ? ['x', 'y', 'z'] : jointNames;
    const values = typeof given === 'number' ? labels.map(() => given) : check.checkVector(name, given, labels);
    const checkOne = name === 'boundaryLayer' ? check.checkPositive : check.checkNonNegative;
    return [name, labels.map((label, i) => checkOne(`${name} for ${label}`, values[i]))];
  });
  return Object.fromEntries(entries.filter(([, values]) => values));
}
