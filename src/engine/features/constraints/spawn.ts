import { GROUND, type Part } from '../../../components/bodies.ts';
import { Broken, Constraint, type ConstraintSpec, Tension } from '../../../components/constraints.ts';
import { Wakeful } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
import { composePoses, IDENTITY_POSE, invertPose, type Pose } from '../../../math/pose.ts';
import { norm, vec3 } from '../../../math/vector.ts';
import { partNamed } from '../../names.ts';
import { poseOf } from '../../queries/world-queries.ts';
import { placeBody } from '../bodies/placement.ts';

const ROUNDING = 1e-9;

export const bodyNamed = (world: World, name: string): Part | undefined =>
  name === GROUND && !world.findPart(name) ? undefined : partNamed(world, name, 'body');

export const placeOf = (world: World, part: Part | undefined): Pose => (part ? poseOf(world, part) : IDENTITY_POSE);

/** A frame in the world, as the body sees it now. */
export const anchorOn = (world: World, part: Part | undefined, frame: Pose): Pose =>
  composePoses(invertPose(placeOf(world, part)), frame);

export const keyOf = ({ type, name }: Pick<ConstraintSpec, 'type' | 'name'>): string =>
  `${type === 'seal' ? 'seal' : 'constraint'} ${name}`;

export function spawnConstraint(world: World, spec: ConstraintSpec): void {
  const [a, b] = [spec.bodyA, spec.bodyB].map((name) => bodyNamed(world, name));
  forgetBroken(world, (broken) => keyOf(broken) === keyOf(spec));
  const entity = world.entities.create(keyOf(spec), Tension);
  const anchors = new Float64Array(2 * FRAME_SIZE);
  writeFrame(anchors, 0, spec.anchorA);
  writeFrame(anchors, FRAME_SIZE, spec.anchorB);
  const [nextWrench, curving, startOffset] = [0, 1, 2].map(() => new Float64Array(6));
  world.entities.attach(entity, Constraint, { spec, entity, a, b, anchors, nextWrench, curving, startOffset });
  for (const part of [a, b]) if (part?.moves && part.owner.kind === 'prop') world.entities.add(part.entity, Wakeful);
  world.revision++;
}

export function despawnConstraints(world: World, which: (constraint: Constraint) => boolean): void {
  for (const { entity } of world.constraints.filter(which)) {
    world.entities.destroy(entity);
    world.revision++;
  }
}

/** Whether a body that it joins has been removed. */
export const isOrphan = (world: World, { a, b }: Constraint): boolean =>
  [a, b].some((part) => part && world.findPart(part.name) !== part);

export function keepBroken(world: World, spec: ConstraintSpec): void {
  world.entities.attach(world.entities.create(`broken ${spec.name}`), Broken, spec);
}

export function forgetBroken(world: World, which: (spec: ConstraintSpec) => boolean): void {
  for (const { name } of world.broken.filter(which))
    world.entities.destroy(world.entities.find(`broken ${name}`) as number);
}

/** A weld may have been made where a teleport had put its bodies. Its prop then starts where the weld has it. */
export function joinWelded(world: World): void {
  const placed = new Set<Part>();
  for (const { spec, a, b } of world.constraints) {
    if (spec.type !== 'weld' || spec.collides) continue;
    const isFree = (part: Part | undefined): part is Part =>
      part?.moves === true && part.owner.kind === 'prop' && !placed.has(part);
    const [part, own, holder, held] = isFree(b)
      ? [b, spec.anchorB, a, spec.anchorA]
      : [a, spec.anchorA, b, spec.anchorB];
    if (!isFree(part)) continue;
    const pose = composePoses(composePoses(placeOf(world, holder), held), invertPose(own));
    const now = placeOf(world, part);
    const offset = composePoses(invertPose(now), pose);
    if (norm(offset.position) + norm(vec3(offset.quaternion)) > ROUNDING)
      placeBody(world, part.owner, pose, [0, 0, 0], [0, 0, 0]);
    for (const each of [part, holder]) if (each) placed.add(each);
  }
}
