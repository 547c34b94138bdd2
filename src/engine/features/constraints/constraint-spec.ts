import * as check from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import { areOneBody } from '../../../components/bodies.ts';
import type { Constraint, ConstraintSpec } from '../../../components/constraints.ts';
import type { World } from '../../../ecs/world.ts';
import { checkStoredPose, checkVec3, type Vector } from '../../../math/checks.ts';
import type { Pose } from '../../../math/pose.ts';
import { distanceBetween } from '../../queries/world-queries.ts';
import { anchorOn, bodyNamed, placeOf } from './spawn.ts';

export interface ConstraintOptions {
  readonly name: string;
  /** A weld holds position and rotation, and a point position alone. */
  readonly type: 'weld' | 'point';
  /** A link, a prop or "ground". */
  readonly bodyA: string;
  readonly bodyB: string;
  /** In the world. Default: the origin of bodyB, or of bodyA if that is the ground. */
  readonly point?: Vector;
  /** In newtons. Default: it never breaks. */
  readonly breakForce?: number;
}

/** Pinned bodies that overlap by more than this are built into each other, as a joint's links are. */
const BUILT_IN = 1e-4;

/** Those that users add, without the seals of suction cups. */
export const addedConstraints = (world: World): Constraint[] =>
  world.constraints.filter(({ spec }) => spec.type !== 'seal');

export function constraintNamed(world: World, name: string): Constraint {
  const all = addedConstraints(world);
  const found = all.find(({ spec }) => spec.name === name);
  if (found) return found;
  throw check.unknownName(
    'constraint',
    name,
    all.map(({ spec }) => spec.name),
  );
}

export function makeConstraintSpec(world: World, given: ConstraintOptions): ConstraintSpec {
  check.checkOptions('addConstraint', given, ['name', 'type', 'bodyA', 'bodyB', 'point', 'breakForce']);
  const { name, type, bodyA, bodyB, point, breakForce } = given;
  const [a, b] = [bodyA, bodyB].map((body) => bodyNamed(world, body));
  const position = point === undefined ? placeOf(world, b ?? a).position : checkVec3('point', point);
  const frame: Pose = { position, quaternion: [0, 0, 0, 1] };
  const [anchorA, anchorB] = [anchorOn(world, a, frame), anchorOn(world, b, frame)];
  const limit = breakForce === undefined || breakForce === Infinity ? {} : { breakForce };
  const spec = { name, type, bodyA, bodyB, anchorA, anchorB, ...limit, collides: false, lasting: world.time === 0 };
  checkNewConstraint(world, spec);
  const hasShapes = [a, b].every((part) => !part || part.solid);
  return { ...spec, collides: type === 'point' && !(hasShapes && distanceBetween(world, bodyA, bodyB) < -BUILT_IN) };
}

export function checkNewConstraint(world: World, spec: ConstraintSpec): void {
  check.checkChoice("A constraint's type", spec.type, ['weld', 'point']);
  checkConstraintSpec(spec);
  if (addedConstraints(world).some((other) => other.spec.name === spec.name))
    throw new LinkworkError('NAME_TAKEN', `There is already a constraint "${spec.name}". Choose another name.`);
  checkBodies(world, spec);
}

export function checkBodies(world: World, { name, bodyA, bodyB }: ConstraintSpec): void {
  if (!areOneBody(bodyNamed(world, bodyA), bodyNamed(world, bodyB))) return;
  throw check.invalid(`The bodies of "${name}"`, 'two that can move against each other', [bodyA, bodyB]);
}

export function checkConstraintSpec(spec: ConstraintSpec): void {
  const name = check.checkName("A constraint's name", spec.name);
  check.checkChoice(`The type of "${name}"`, spec.type, ['weld', 'point', 'seal']);
  for (const key of ['anchorA', 'anchorB'] as const) checkStoredPose(`${key} of "${name}"`, spec[key]);
  for (const key of ['collides', 'lasting'] as const) check.checkBoolean(`${key} of "${name}"`, spec[key]);
  if (spec.type === 'seal' || spec.breakForce !== undefined) check.checkPositive('breakForce', spec.breakForce);
  if (spec.type === 'seal') check.checkPositive('radius', spec.radius);
}
