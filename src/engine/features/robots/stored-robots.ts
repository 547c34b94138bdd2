// Robots in a snapshot or a recording. Their specs get the checks that the callers' options got, and stay as they are.

import * as check from '../../../base/checks.ts';
import { listNames } from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import type { Range, RobotSpec } from '../../../components/bodies.ts';
import type { World } from '../../../ecs/world.ts';
import { checkStoredPose } from '../../../math/checks.ts';
import type { RobotModel } from '../../../model/robot-model.ts';
import { isSameData } from '../../feature.ts';
import { checkCollision } from '../bodies/collision.ts';
import { checkJointOptions } from './joint-options.ts';
import { keyframeOf } from './keyframes.ts';
import { firstReleaseFingerprintOf } from './robot-spec.ts';

/** The robots' files are not in a snapshot; their names tell whether it fits. */
export interface StoredRobots {
  readonly robots: readonly (RobotSpec & { readonly outline: Outline })[];
}

interface Outline {
  readonly links: readonly string[];
  readonly joints: readonly string[];
}

export const outlineOf = ({ links, jointNames }: RobotModel): Outline => ({
  links: links.map(({ name }) => name),
  joints: jointNames,
});

/** The specs, each with the key of a model that this world has. */
export function specsOf(world: World, { robots }: StoredRobots): RobotSpec[] {
  return robots.map(({ outline, ...spec }) => ({ ...spec, model: findModel(world, spec, outline) }));
}

export function modelsOf(world: World, scene: StoredRobots): RobotModel[] {
  return specsOf(world, scene).map(({ model }) => world.models.get(model) as RobotModel);
}

export function linkNamesOf(world: World, scene: StoredRobots): string[] {
  return modelsOf(world, scene).flatMap(({ links }, index) =>
    links.map(({ name }) => (index === 0 ? name : `${scene.robots[index].name}/${name}`)),
  );
}

function findModel(world: World, { model: key, name }: RobotSpec, outline: Outline): string {
  if (world.models.has(key)) return key;
  const [alike] = [...world.models].find(([, model]) => isSameData(outlineOf(model), outline)) ?? [];
  if (alike === undefined) {
    const message =
      `The snapshot is of the robot "${name}", with the joints ${listNames(outline.joints)}, which this simulation ` +
      'does not have. Restore it in a simulation of the same robots.';
    throw new LinkworkError('SNAPSHOT_MISMATCH', message);
  }
  if (firstReleaseFingerprintOf(world.models.get(alike) as RobotModel) === key) return alike;
  const message = `The snapshot's "${name}" had other dimensions, masses or shapes, so the run will go on differently.`;
  world.log.warnOnce('SNAPSHOT_OF_OTHER_MODEL', key, () => message);
  return alike;
}

export function checkRobotSpec({ models }: World, spec: RobotSpec): void {
  const model = models.get(spec.model);
  if (!model) throw check.unknownName('robot model', spec.model, [...models.keys()]);
  const { jointNames, links } = model;
  check.checkName("A robot's name", spec.name);
  checkStoredPose('The base', spec.base);
  check.checkBoolean('floatingBase', spec.floatingBase);
  check.checkBoolean('convexDecomposition', spec.convexDecomposition);
  checkCollision('collision', spec.collision ?? 'hull', spec.convexDecomposition);
  check.checkChoice(
    'endEffector',
    spec.endEffector,
    links.map(({ name }) => name),
  );
  check.checkBoolean('passive', spec.passive ?? false);
  if (spec.joints !== undefined) checkJointOptions(model, spec.joints);
  check.checkBoolean('startsOnDrives', spec.startsOnDrives ?? false);
  keyframeOf(model, spec.keyframe);
  check.checkVector('home', spec.home, jointNames);
  const isRange = (range: Range): boolean =>
    range.length === 2 &&
    range.every((end) => end === null || Number.isFinite(end)) &&
    (range[0] ?? -Infinity) <= (range[1] ?? Infinity);
  for (const name of ['jointLimits', 'torqueLimits'] as const) {
    if (spec[name].length === jointNames.length && spec[name].every(isRange)) continue;
    throw check.invalid(name, '[min, max] for each joint', spec[name]);
  }
}
