import { checkInteger, checkVector } from '../../../base/checks.ts';
import { DRIVE_MODES, Drive, Limits } from '../../../components/state.ts';
import type { Feature } from '../../feature.ts';
import { checkDriven, robotAt } from '../../names.ts';

/** `robot` is an index into the world's robots, `joints` into its joint names. */
export type DriveInput = {
  type: 'drive';
  robot: number;
  mode: number;
  values: ArrayLike<number>;
  joints: readonly number[] | undefined;
};

export const drives: Feature<DriveInput> = {
  components: [Drive, Limits],
  inputs: {
    drive: {
      check(world, { robot, mode, values, joints }) {
        const { jointNames } = checkDriven(robotAt(world, robot)).model;
        checkInteger('The drive mode', mode, 0, DRIVE_MODES.length - 1);
        const names = joints?.map((joint) => jointNames[checkInteger('A joint', joint, 0, jointNames.length - 1)]);
        checkVector('A drive command', values, names ?? jointNames);
      },
      apply({ world }, { robot, mode, values, joints }) {
        const { drive } = world;
        const entities = world.robots[robot].joints;
        for (let i = 0; i < values.length; i++) {
          const entity = entities[joints ? joints[i] : i];
          drive.target[entity] = values[i];
          if (drive.mode[entity] === mode) continue;
          drive.mode[entity] = mode;
          drive.lastTarget[entity] = values[i];
          drive.lastChange[entity] = 0;
        }
      },
    },
  },
};
