import { unknownName } from '../../base/checks.ts';
import type { Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { prefixFor } from '../names.ts';

export interface JointState {
  readonly position: number;
  readonly velocity: number;
}

/** By its own name or its name in the world. The first robot answers for the others too, as "robot/joint". */
export function jointState(world: World, asked: Robot, name: string): JointState {
  const known: string[] = [];
  for (const robot of asked.index === 0 ? world.robots : [asked]) {
    const { bodies, jointCount } = robot.evaluator.mechanism.tree;
    const prefix = prefixFor(world, robot.spec.name);
    for (const { dof, link, multiplier, offset } of bodies) {
      if (dof >= jointCount) continue;
      const own = robot.model.links[link].joint?.name;
      known.push(robot === asked ? `${own}` : prefix + own);
      if (name !== known.at(-1) && name !== prefix + own) continue;
      const { position, velocity } = world.joint;
      const entity = robot.joints[dof];
      return { position: multiplier * position[entity] + offset, velocity: multiplier * velocity[entity] + 0 };
    }
  }
  throw unknownName('joint', name, known);
}
