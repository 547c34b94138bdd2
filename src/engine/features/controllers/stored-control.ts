// Controllers and their inputs from a snapshot or a recording get the checks that the callers' options got.
import * as check from '../../../base/checks.ts';
import type { ControlInput, ControllerSpec } from '../../../components/controllers.ts';
import { GAIN_NAMES, type Gains } from '../../../control/law.ts';
import type { World } from '../../../ecs/world.ts';
import type { RobotModel } from '../../../model/robot-model.ts';
import { CONTROLLER_TYPES, mergeGains } from '../../../simulation/controller-options.ts';
import { checkPose } from '../../../simulation/options.ts';
import { controllerNamed, controllersOf } from './spawn.ts';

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
  if (new Set(claims).size < claims.length)
    throw check.invalid("Controllers' names and joints", 'all different', claims);
}

function checkGains(model: RobotModel, spec: ControllerSpec, gains: Gains): void {
  check.checkOptions("A controller's gains", gains, GAIN_NAMES[spec.type]);
  for (const values of Object.values(gains))
    if (!Array.isArray(values)) throw check.invalid('A gain', 'a list', values);
  mergeGains(model, spec, gains);
}

export function checkControlInput(world: World, input: ControlInput): void {
  const models = world.robots.map(({ model }) => model);
  if (input.type === 'attachController') {
    checkControllerSpecs(models, [input.spec]);
    return;
  }
  const model = models[check.checkInteger('The robot', input.robot, 0, models.length - 1)];
  if (input.type === 'referenceRates') {
    check.checkInteger("The count of the robot's controllers", controllersOf(world, input.robot).length, 1);
    check.checkVector('The velocities', input.velocities, model.jointNames);
    check.checkVector('The accelerations', input.accelerations, model.jointNames);
    return;
  }
  const { spec } = controllerNamed(world, input);
  const names = spec.joints.map((i) => model.jointNames[i]);
  if (input.type === 'tuneController') checkGains(model, spec, input.gains);
  if (input.type === 'controlTarget') checkPose("The target's", input.pose?.position, input.pose?.quaternion ?? []);
  if (input.type === 'controlTorques') check.checkVector('The torques', input.torques, names);
}
