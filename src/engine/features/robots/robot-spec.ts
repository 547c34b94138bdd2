import { checkBoolean, checkVector, invalid, isList, listNames, show, unknownName } from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import type { Range, RobotSpec } from '../../../components/bodies.ts';
import { createMechanism } from '../../../dynamics/mechanism.ts';
import type { World } from '../../../ecs/world.ts';
import { checkPose, type Vector } from '../../../math/checks.ts';
import { clamp } from '../../../math/elementary.ts';
import { hashBytes } from '../../../math/hash.ts';
import type { JointModel, RobotModel } from '../../../model/robot-model.ts';
import { isPositiveDefinite } from '../../../model/solid-inertia.ts';
import { defaultEndEffector } from '../../../model/tip-link.ts';
import { checkCollision, checkTriangleCount, countTriangles } from '../bodies/collision.ts';
import { clearGround, evaluateAt, weakJoints } from './home-pose.ts';
import { checkJointOptions, withJoints } from './joint-options.ts';
import { keyframeOf, namedState } from './keyframes.ts';
import type { RobotOptions } from './robot-options.ts';

/** Warnings that do not concern a passive robot. */
const OF_DRIVES = ['NO_EFFORT_LIMIT', 'NO_VELOCITY_LIMIT'];

const fingerprints = new WeakMap<RobotModel, string>();

function hashLinks({ links, machinery, scene, jointNames }: RobotModel, withSurfaces: boolean): string {
  const facts: unknown[] = links.map(({ name, parent, joint, inertial, collisions, surface }) => [
    ...[name, parent, joint, inertial, collisions],
    ...(withSurfaces && surface ? [surface] : []),
  ]);
  if (machinery)
    facts.push(
      machinery,
      scene,
      jointNames,
      links.map((link) => [link.contact, link.gravityCompensation]),
    );
  const shorten = (key: string, value: unknown): unknown => {
    if (['material', 'normals', 'uvs', 'visuals'].includes(key) || (key === 'concave' && !withSurfaces))
      return undefined;
    return ArrayBuffer.isView(value)
      ? hashBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
      : value;
  };
  return hashBytes(new TextEncoder().encode(JSON.stringify(facts, shorten)));
}

/** Of all that the physics reads, and so the same wherever the files lie and however they are drawn. */
export function fingerprintOf(model: RobotModel): string {
  const fingerprint = fingerprints.get(model) ?? hashLinks(model, true);
  fingerprints.set(model, fingerprint);
  return fingerprint;
}

/** As the first release made it, which read no surfaces from a file. What it stored names robots so. */
export const firstReleaseFingerprintOf = (model: RobotModel): string => hashLinks(model, false);

/** Checks the options against the model. Of the world it changes only the warnings, and only if all is well. */
export function makeRobotSpec(world: World, model: RobotModel, name: string, options: RobotOptions): RobotSpec {
  const floatingBase = checkBoolean('floatingBase', options.floatingBase ?? false);
  const liftBase = checkBoolean('liftBase', options.liftBase ?? (floatingBase && !options.basePosition));
  const convexDecomposition = checkBoolean('convexDecomposition', options.convexDecomposition ?? false);
  const collision = checkCollision('collision', options.collision ?? 'hull', convexDecomposition);
  // The caller's choice wins over the marks in the file.
  const isMarked = model.links.some(({ collisions }) => collisions.some(({ concave }) => concave));
  const overrules = isMarked && (options.collision === 'hull' || convexDecomposition);
  for (const { name, collisions } of overrules ? [] : model.links) {
    const exact = collisions.filter(({ concave }) => concave || collision === 'exact');
    checkTriangleCount(`Link "${name}"`, countTriangles(exact));
  }
  const passive = checkBoolean('passive', options.passive ?? false);
  if (passive && options.torqueLimits)
    throw invalid('torqueLimits', 'left out, as the robot is passive', options.torqueLimits);
  const ownJoints = options.joints === undefined ? undefined : checkJointOptions(model, options.joints);
  if (floatingBase) checkBaseHasMass(model);
  const mechanism = createMechanism(withJoints(model, ownJoints), false);
  const { joints } = mechanism;
  const linkNames = model.links.map((link) => link.name);
  const endEffector = options.endEffector ?? model.endEffector ?? defaultEndEffector(model);
  if (!linkNames.includes(endEffector)) throw unknownName('link', endEffector, linkNames);
  const base = checkPose('The base', options.basePosition ?? [0, 0, 0], options.baseQuaternion);
  const jointLimits = narrow('jointLimits', options.jointLimits, joints, (joint) => [joint.lower, joint.upper]);
  const torqueLimits = narrow(
    'torqueLimits',
    options.torqueLimits,
    joints,
    ({ effort, effortRange: [least, most] = [-effort, effort] }) => (passive ? [0, 0] : [least, most]),
  );
  for (const [i, [least, most]] of torqueLimits.entries()) {
    if (least > 0 || most < 0)
      throw invalid(`torqueLimits for ${joints[i].name}`, 'a range that holds 0', [least, most]);
  }
  const asked = options.initialPositions;
  if (asked !== undefined) checkVector('initialPositions', asked, model.jointNames);
  const { keyframe } = options;
  const start = asked ?? namedState(joints, keyframeOf(model, keyframe)).positions;
  const home = jointLimits.map(([lower, upper], i) => clamp(start[i], lower, upper));

  for (const warning of model.warnings) if (!passive || !OF_DRIVES.includes(warning.code)) world.log.warn(warning);
  for (const [i, position] of home.entries()) {
    if (!asked || asked[i] === position) continue;
    const message = `initialPositions puts ${joints[i].name} at ${asked[i]}, beyond its limit; home is ${position}.`;
    world.log.warn({ code: 'HOME_CLAMPED', message });
  }
  const atHome = evaluateAt(mechanism, home, base, world.settings.gravity);
  const sunken = world.settings.ground ? clearGround(atHome, base, floatingBase, liftBase) : [];
  const weak =
    floatingBase || passive || model.links.some((link) => link.gravityCompensation)
      ? []
      : weakJoints(atHome, jointLimits, torqueLimits);
  for (const warning of [...sunken, ...weak]) world.log.warn(warning);
  const finite = ([lower, upper]: [number, number]): Range => [
    lower > -Infinity ? lower : null,
    upper < Infinity ? upper : null,
  ];
  return {
    name,
    model: fingerprintOf(model),
    base,
    floatingBase,
    convexDecomposition,
    ...((collision === 'exact' || overrules) && { collision }),
    endEffector,
    home,
    jointLimits: jointLimits.map(finite),
    torqueLimits: torqueLimits.map(finite),
    ...(passive && { passive }),
    ...(keyframe !== undefined && { keyframe }),
    ...(asked && model.machinery && { startsOnDrives: true }),
    ...(ownJoints && { joints: ownJoints }),
  };
}

function checkBaseHasMass(model: RobotModel): void {
  if (isPositiveDefinite(createMechanism(model, true).tree.bodies[3].inertial.tensor)) return;
  const message =
    `floatingBase needs a base with mass and inertia, but "${model.links[0].name}" and the links fixed to it have ` +
    'none. Give one of them an <inertial>, or leave the base fixed.';
  throw new LinkworkError('MASSLESS_BASE', message);
}

function narrow(
  what: string,
  given: ArrayLike<Vector> | undefined,
  joints: readonly JointModel[],
  stated: (joint: JointModel) => [number, number],
): [number, number][] {
  if (given === undefined) return joints.map(stated);
  if (!isList(given) || given.length !== joints.length) {
    const names = listNames(joints.map(({ name }) => name));
    const message = `${what} needs ${joints.length} [min, max] pairs (${names}), but got ${isList(given) ? given.length : show(given)}.`;
    throw new LinkworkError('WRONG_LENGTH', message);
  }
  return joints.map((joint, i) => {
    const range = given[i];
    const isRange = isList(range) && range.length === 2 && [range[0], range[1]].every((end) => typeof end === 'number');
    if (!isRange || !(range[0] <= range[1]))
      throw invalid(`${what} for ${joint.name}`, '[min, max] with min ≤ max', range);
    const [lower, upper] = stated(joint);
    if (range[0] > upper || range[1] < lower || range[0] === Infinity || range[1] === -Infinity) {
      throw invalid(`${what} for ${joint.name}`, `a range that overlaps the file's [${lower}, ${upper}]`, range);
    }
    return [Math.max(lower, range[0]), Math.min(upper, range[1])];
  });
}
