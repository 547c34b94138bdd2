// From the names that callers use to entities.

import { checkInteger, unknownName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { GROUND, type Part, type Robot } from '../components/bodies.ts';
import type { World } from '../ecs/world.ts';

export function partNamed(world: World, name: string, kind = 'link'): Part {
  const part = world.findPart(name);
  if (!part)
    throw unknownName(
      kind,
      name,
      world.parts.map((other) => other.name),
    );
  return part;
}

/** The entity of a link, a prop or the ground. */
export function surfaceNamed(world: World, name: string): number {
  return name === GROUND && !world.findPart(name) ? world.ground : partNamed(world, name).entity;
}

export function checkFreeName(world: World, name: string): string {
  if (name !== GROUND && !world.findPart(name)) return name;
  throw new LinkworkError('NAME_TAKEN', `The name "${name}" belongs to a link, a body or the ground. Choose another.`);
}

/** The first robot's links and joints keep their names; another's get "robot/" in front. */
export function prefixFor(world: World, robotName: string): string {
  return world.robots.length === 0 || world.robots[0].spec.name === robotName ? '' : `${robotName}/`;
}

export function checkDriven(robot: Robot): Robot {
  if (!robot.spec.passive) return robot;
  const message = `"${robot.spec.name}" is passive, so it has no drives. Push it, or move it with resetJointState.`;
  throw new LinkworkError('PASSIVE_ROBOT', message);
}

export function robotAt(world: World, index: number): Robot {
  return world.robots[checkInteger('The robot', index, 0, world.robots.length - 1)];
}
