import { unknownName } from '../../base/checks.ts';
import type { Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { hasOneCoordinate } from '../../model/urdf/joints.ts';
import { prefixFor } from '../names.ts';

export interface JointState {
  readonly position: number;
  readonly velocity: number;
}

/** By its own name or its name in the world. The first robot answers for the others too, as "robot/joint". */
export function jointState(world: World, asked: Robot, name: string): JointState {
  const known: string[] = [];
  for (const robot of asked.index === 0 ? world.robots : [asked]) {
    const { bodies } = robot.evaluator.mechanism.tree;
    const prefix = prefixFor(world, robot.spec.name);
    for (const { dof, link, multiplier, offset } of bodies) {
      const { name: own, type } = robot.model.links[link].joint ?? {};
      if (!hasOneCoordinate(type)) continue;
      known.push(robot === asked ? `${own}` : prefix + own);
      if (name !== known.at(-1) && name !== prefix + own) continue;
      const passive = robot.passiveJoints.find((joint) => joint.dof === dof);
      const [position, velocity] = passive
        ? [world.passiveJoint.position[4 * passive.entity], world.passiveJoint.velocity[3 * passive.entity]]
        : [world.joint.position[robot.joints[dof]], world.joint.velocity[robot.joints[dof]]];
      return { position: multiplier * position + offset, velocity: multiplier * velocity + 0 };
    }
  }
  throw unknownName('joint', name, known);
}
