import { checkInteger, checkName, checkVector } from '../../../base/checks.ts';
import type { Robot } from '../../../components/bodies.ts';
import { Actuator, POSITION_MODE } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { clamp } from '../../../math/elementary.ts';
import type { Keyframe } from '../../../model/machinery.ts';
import type { Feature } from '../../feature.ts';
import { checkDriven, prefixFor, robotAt } from '../../names.ts';
import { placeScenePart } from '../props/scene-parts.ts';
import { keyframeOf, namedState } from '../robots/keyframes.ts';
import { placeAtKeyframe } from '../robots/placement.ts';

/** `actuators` are indices into the robot's; without them there is a value for each. */
type ActuatorInput =
  | { type: 'controls'; robot: number; values: ArrayLike<number>; actuators: readonly number[] | undefined }
  | { type: 'keyframe'; robot: number; name: string };

type Followed =
  | { type: 'drive'; robot: number; joints: readonly number[] | undefined }
  | { type: 'teleportJoints'; robot: number }
  | { type: 'addRobot' | 'controls' };

export const actuatorNamesOf = ({ drivetrain }: Robot): string[] =>
  drivetrain?.actuators.map(({ model }) => model.name) ?? [];

/** Per named joint: whether the file's actuators have it, and not a drive. */
export function actuatedJoints({ actuator }: World, { joints, actuators: entities, drivetrain }: Robot): boolean[] {
  const engaged = drivetrain?.actuators.filter((_, i) => actuator.engaged[entities[i]] === 1) ?? [];
  return Array.from(joints, (_, joint) => engaged.some(({ line }) => line.dofs.includes(joint)));
}

/** Gives an actuator's joints to it and to the others on them, or back to the drives, which hold them where they are. */
function setEngaged({ actuator, drive, joint }: World, robot: Robot, index: number, engaged: 0 | 1): void {
  if (actuator.engaged[robot.actuators[index]] === engaged) return;
  const all = robot.drivetrain?.actuators ?? [];
  for (const [i, { group, line }] of all.entries()) {
    if (group !== all[index].group) continue;
    actuator.engaged[robot.actuators[i]] = engaged;
    for (const dof of engaged ? line.dofs : []) {
      const entity = robot.joints[dof];
      drive.mode[entity] = POSITION_MODE;
      drive.target[entity] = drive.lastTarget[entity] = joint.position[entity];
      drive.lastChange[entity] = 0;
    }
  }
}

function release(world: World, robot: Robot, isTaken: (joint: number) => boolean): void {
  const { actuators: entities, drivetrain } = robot;
  for (let i = 0; drivetrain && i < entities.length; i++) {
    if (world.actuator.engaged[entities[i]] === 1 && drivetrain.actuators[i].line.dofs.some(isTaken))
      setEngaged(world, robot, i, 0);
  }
}

const releaseJoints = (world: World, robot: Robot, joints: readonly number[] | undefined): void =>
  release(world, robot, (joint) => joints?.includes(joint) ?? true);

const releaseToControllers = (world: World, robot: Robot): void =>
  release(world, robot, (joint) => world.drive.controlled[robot.joints[joint]] === 1);

function start(world: World, robot: Robot, keyframe: Keyframe | undefined, isEngaged: boolean): void {
  const states = new Map(keyframe?.actuators.map((state) => [state.name, state]));
  for (const [i, name] of actuatorNamesOf(robot).entries()) {
    const entity = robot.actuators[i];
    world.actuator.control[entity] = states.get(name)?.control ?? 0;
    world.actuator.activation[entity] = states.get(name)?.activation ?? 0;
    world.actuator.engaged[entity] = Number(isEngaged && !robot.spec.passive);
  }
  releaseToControllers(world, robot);
}

function startAtHome(world: World, robot: Robot): void {
  start(world, robot, keyframeOf(robot.model, robot.spec.keyframe), !robot.spec.startsOnDrives);
}

/** The actuators and keyframes of MJCF. */
export const actuators: Feature<ActuatorInput> = {
  components: [Actuator],
  inputs: {
    controls: {
      check(world, { robot, values, actuators: chosen }) {
        const names = actuatorNamesOf(checkDriven(robotAt(world, robot)));
        checkVector(
          'The controls',
          values,
          chosen?.map((i) => names[checkInteger('An actuator', i, 0, names.length - 1)]) ?? names,
        );
      },
      apply({ world }, { robot: index, values, actuators: chosen }) {
        const robot = world.robots[index];
        for (let i = 0; i < values.length; i++) {
          world.actuator.control[robot.actuators[chosen ? chosen[i] : i]] = values[i];
          setEngaged(world, robot, chosen ? chosen[i] : i, 1);
        }
      },
    },
    keyframe: {
      check: (world, { robot, name }) => keyframeOf(robotAt(world, robot).model, checkName('The keyframe', name)),
      apply({ world, detector }, { robot: index, name }) {
        const robot = world.robots[index];
        const keyframe = keyframeOf(robot.model, name);
        const { lower, upper } = world.limits;
        const { positions } = namedState(robot.evaluator.mechanism.joints, keyframe);
        placeAtKeyframe(
          world,
          robot,
          keyframe,
          positions.map((q, i) => clamp(q, lower[robot.joints[i]], upper[robot.joints[i]])),
        );
        start(world, robot, keyframe, true);
        const moved = (keyframe?.parts ?? []).flatMap(
          (state) => placeScenePart(world, robot, prefixFor(world, robot.spec.name), state) ?? [],
        );
        detector.restart(({ owner }) => owner === robot || moved.some((prop) => prop === owner));
        for (const { links } of moved) detector.wakeAround(links[0]);
      },
    },
  },
  reset({ world }) {
    for (const robot of world.robots) startAtHome(world, robot);
  },
  follow({ world }, given) {
    const input = given as Followed;
    const { robots } = world;
    if (input.type === 'addRobot') startAtHome(world, robots[robots.length - 1]);
    else if (input.type === 'teleportJoints') releaseJoints(world, robots[input.robot], undefined);
    else if (input.type === 'drive' && robots[input.robot].drivetrain) {
      releaseJoints(world, robots[input.robot], input.joints);
    }
    if (world.controllers.length > 0) for (const robot of robots) releaseToControllers(world, robot);
  },
};
