// Inputs from a file get the checks that the callers' arguments got. Their values stay as they are, to the bit.
import * as check from '../base/checks.ts';
import type { Robot } from '../components/bodies.ts';
import type { Input } from '../components/inputs.ts';
import { DRIVE_MODES } from '../components/state.ts';
import type { World } from '../ecs/world.ts';
import { forceInput, surfaceInput, teleportInput } from '../simulation/body-inputs.ts';
import { checkPropSpec, checkRobotSpec } from '../simulation/check-scene.ts';
import { checkSettings, SETTING_OPTIONS } from '../simulation/options.ts';
import { checkControlInput } from './features/controllers/stored-control.ts';
import { checkFreeName } from './features/props/prop-spec.ts';

export function checkInput(world: World, input: Input): Input {
  const robotAt = (index: number): Robot =>
    world.robots[check.checkInteger('The robot', index, 0, world.robots.length - 1)];
  switch (input.type) {
    case 'drive': {
      const { jointNames } = robotAt(input.robot).model;
      check.checkInteger('The drive mode', input.mode, 0, DRIVE_MODES.length - 1);
      const names = input.joints?.map(
        (joint) => jointNames[check.checkInteger('A joint', joint, 0, jointNames.length - 1)],
      );
      check.checkVector('A drive command', input.values, names ?? jointNames);
      break;
    }
    case 'teleportJoints':
      check.checkVector('The positions', input.positions, robotAt(input.robot).model.jointNames);
      check.checkVector('The velocities', input.velocities, robotAt(input.robot).model.jointNames);
      break;
    case 'teleportBody':
      teleportInput(world, input.name, {
        ...input.pose,
        velocity: input.velocity,
        angularVelocity: input.angularVelocity,
      });
      break;
    case 'settings':
      check.checkOptions('The settings', input.changes, SETTING_OPTIONS);
      checkSettings(input.changes);
      break;
    case 'addRobot':
      checkRobotSpec(world, input.spec);
      break;
    case 'addProp':
      checkFreeName(world, input.spec.name);
      checkPropSpec(input.spec);
      break;
    case 'removeProp':
      check.checkChoice(
        'The body to remove',
        input.name,
        world.props.map(({ spec }) => spec.name),
      );
      break;
    case 'surface':
      surfaceInput(world, input.name, { friction: input.friction ?? NaN, restitution: input.restitution ?? NaN });
      break;
    case 'force':
      forceInput(world, input.name, { force: input.force ?? [], torque: input.torque ?? [], point: input.point ?? [] });
      break;
    case 'attachController':
    case 'tuneController':
    case 'removeController':
    case 'controlTarget':
    case 'controlTorques':
    case 'referenceRates':
      checkControlInput(world, input);
      break;
    case 'drawRandom':
    case 'reset':
    case 'restore':
      break;
    default:
      throw check.invalid("An input's type", 'one that this release knows', (input satisfies never as Input).type);
  }
  return input;
}
