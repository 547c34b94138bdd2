import { checkDistinct, checkInteger, checkVector } from '../../../base/checks.ts';
import type { RobotSpec } from '../../../components/bodies.ts';
import { EnergyAccount, Joint, PassiveJoint } from '../../../components/state.ts';
import { type Feature, isSameData } from '../../feature.ts';
import { robotAt } from '../../names.ts';
import { closeLoops, placeJoints, sendHome } from './placement.ts';
import { despawnRobot, spawnRobot } from './spawn.ts';
import { checkRobotSpec, outlineOf, type StoredRobots, specsOf } from './stored-robots.ts';

export type RobotInput =
  | { type: 'addRobot'; spec: RobotSpec }
  | { type: 'teleportJoints'; robot: number; positions: readonly number[]; velocities: readonly number[] };

export const robots: Feature<RobotInput, StoredRobots> = {
  components: [Joint, PassiveJoint, EnergyAccount],
  inputs: {
    addRobot: {
      check: (world, { spec }) => checkRobotSpec(world, spec),
      apply: ({ world }, { spec }) => spawnRobot(world, spec),
    },
    teleportJoints: {
      check(world, { robot, positions, velocities }) {
        checkVector('The positions', positions, robotAt(world, robot).model.jointNames);
        checkVector('The velocities', velocities, robotAt(world, robot).model.jointNames);
      },
      apply({ world, detector }, { robot, positions, velocities }) {
        closeLoops(world, world.robots[robot], positions);
        placeJoints(world, world.robots[robot], positions, velocities);
        detector.restart((part) => part.owner === world.robots[robot]);
      },
    },
  },
  scene: {
    describe: (world) => ({ robots: world.robots.map(({ spec, model }) => ({ ...spec, outline: outlineOf(model) })) }),
    check(world, scene) {
      checkInteger('The count of robots', scene.robots.length, 1);
      for (const spec of specsOf(world, scene)) checkRobotSpec(world, spec);
      const names = scene.robots.map(({ name }) => name);
      checkDistinct('The names in a scene', names);
    },
    prune(world, scene) {
      // Robots keep their places, because inputs refer to them by index.
      const specs = specsOf(world, scene);
      const firstChanged = world.robots.findIndex((robot, index) => !isSameData(robot.spec, specs[index]));
      if (firstChanged >= 0) for (const robot of world.robots.slice(firstChanged)) despawnRobot(world, robot);
    },
    build(world, scene) {
      for (const spec of specsOf(world, scene).slice(world.robots.length)) spawnRobot(world, spec);
    },
  },
  reset({ world }) {
    for (const robot of world.robots) sendHome(world, robot);
  },
};
