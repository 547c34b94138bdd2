import { checkInteger, checkVector } from '../../../base/checks.ts';
import { type ControllerKey, type ControllerSpec, ControlState, Servo } from '../../../components/controllers.ts';
import type { Law } from '../../../control/law.ts';
import type { World } from '../../../ecs/world.ts';
import { checkPose } from '../../../math/checks.ts';
import { FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
import type { Pose } from '../../../math/pose.ts';
import type { RobotModel } from '../../../model/robot-model.ts';
import type { Feature } from '../../feature.ts';
import { robotAt } from '../../names.ts';
import { modelsOf, type StoredRobots } from '../robots/stored-robots.ts';
import { type FollowedInput, followInput } from './follow.ts';
import { attach, configureControllers, controllerNamed, controllersOf, detach, rebuildControllers } from './spawn.ts';
import { checkControllerSpecs, checkGains } from './stored-control.ts';
import { type TorquesInput, UserFunctions } from './user-functions.ts';

type ControlInput =
  /** Takes the place of the controllers that have its name or any of its joints. */
  | { type: 'attachController'; spec: ControllerSpec }
  | ({ type: 'tuneController'; gains: Law['gains'] } & ControllerKey)
  | ({ type: 'removeController' } & ControllerKey)
  | ({ type: 'controlTarget'; pose: Pose } & ControllerKey)
  /** What a user's function returned, in the order of its joints. */
  | TorquesInput
  | { type: 'referenceRates'; robot: number; velocities: readonly number[]; accelerations: readonly number[] };

const modelsIn = (world: World): RobotModel[] => world.robots.map(({ model }) => model);

export const controllers: Feature<ControlInput, { controllers: readonly ControllerSpec[] }> = {
  components: [Servo, ControlState],
  inputs: {
    attachController: {
      check: (world, { spec }) => checkControllerSpecs(modelsIn(world), [spec]),
      apply: ({ world }, { spec }) => attach(world, spec),
    },
    tuneController: {
      check(world, input) {
        const { robot, spec } = controllerNamed(world, input);
        checkGains(robot.model, spec, input.gains);
      },
      apply({ world }, input) {
        const controller = controllerNamed(world, input);
        controller.spec = { ...controller.spec, gains: input.gains };
      },
    },
    removeController: {
      check: controllerNamed,
      apply({ world }, input) {
        detach(world, controllerNamed(world, input));
        if (controllersOf(world, input.robot).length > 0) return;
        for (const joint of world.robots[input.robot].joints) world.entities.remove(joint, Servo);
      },
    },
    controlTarget: {
      check(world, input) {
        controllerNamed(world, input);
        checkPose("The target's", input.pose?.position, input.pose?.quaternion ?? []);
      },
      apply({ world }, input) {
        const { entity } = controllerNamed(world, input);
        world.controlState.hasTarget[entity] = 1;
        writeFrame(world.controlState.target, FRAME_SIZE * entity, input.pose);
      },
    },
    controlTorques: {
      check(world, input) {
        const { robot, spec } = controllerNamed(world, input);
        const names = spec.joints.map((i) => robot.model.jointNames[i]);
        checkVector('The torques', input.torques, names);
      },
      apply({ world }, input) {
        const { robot, spec } = controllerNamed(world, input);
        for (const [k, i] of spec.joints.entries()) world.servo.request[robot.joints[i]] = input.torques[k];
      },
    },
    referenceRates: {
      check(world, { robot, velocities, accelerations }) {
        const { jointNames } = robotAt(world, robot).model;
        checkInteger("The count of the robot's controllers", controllersOf(world, robot).length, 1);
        checkVector('The velocities', velocities, jointNames);
        checkVector('The accelerations', accelerations, jointNames);
      },
      apply({ world }, { robot, velocities, accelerations }) {
        const { joints } = world.robots[robot];
        for (let i = 0; i < joints.length; i++) {
          world.servo.velocity[joints[i]] = velocities[i];
          world.servo.acceleration[joints[i]] = accelerations[i];
        }
      },
    },
  },
  scene: {
    describe: (world) => ({ controllers: world.controllers.map(({ spec }) => spec) }),
    check: (world, scene: StoredRobots & { controllers: readonly ControllerSpec[] }) =>
      checkControllerSpecs(modelsOf(world, scene), scene.controllers),
    build: (world, scene) => rebuildControllers(world, scene.controllers),
  },
  load: ({ world }) => configureControllers(world),
  follow({ world }, input) {
    if (world.controllers.length === 0) return;
    followInput(world, input as FollowedInput);
    if (input.type === 'restore') world.resource(UserFunctions).warnOfMissing();
  },
  beforeTick(core, submit) {
    if (core.world.controllers.length > 0) core.world.resource(UserFunctions).consult(core, submit);
  },
};
