// Controllers and their inputs from a snapshot or a recording get the checks that the callers' options got.
import * as check from '../../../base/checks.ts';
import type { ControllerSpec } from '../../../components/controllers.ts';
import { GAIN_NAMES, type Gains } from '../../../control/law.ts';
import type { RobotModel } from '../../../model/robot-model.ts';
import { CONTROLLER_TYPES, mergeGains } from './gains.ts';

export function checkControllerSpecs(models: readonly RobotModel[], specs: readonly ControllerSpec[]): void {
  for (const spec of specs) {
    const model = models[check.checkInteger("A controller's robot", spec.robot, 0, models.length - 1)];
    check.checkName("A controller's name", spec.name);
    check.checkChoice("A controller's type", spec.type, CONTROLLER_TYPES);
    check.checkInteger("The count of a controller's joints", spec.joints?.length, 1);
    for (const joint of spec.joints) check.checkInteger("A controller's joint", joint, 0, model.jointNames.length - 1);
    check.checkInteger("A controller's link", spec.link, 0, model.links.length - 1);
    check.checkFinite('payload', spec.payload);
    check.checkBoolean('compensateGravity', spec.compensateGravity);
    checkGains(model, spec, spec.gains);
  }
  const claims = specs.flatMap(({ robot, name, joints }) => [
    `${robot} "${name}"`,
    ...joints.map((i) => `${robot} ${i}`),
  ]);
  check.checkDistinct("Controllers' names and joints", claims);
}

export function checkGains(model: RobotModel, spec: ControllerSpec, gains: Gains): void {
  check.checkOptions("A controller's gains", gains, GAIN_NAMES[spec.type]);
  for (const values of Object.values(gains))
    if (!Array.isArray(values)) throw check.invalid('A gain', 'a list', values);
  mergeGains(model, spec, gains);
}
