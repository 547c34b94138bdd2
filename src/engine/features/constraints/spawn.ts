import { GROUND, type Part } from '../../../components/bodies.ts';
import { Constraint, type ConstraintSpec, Tension } from '../../../components/constraints.ts';
import { Wakeful } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
import { composePoses, IDENTITY_POSE, invertPose, type Pose } from '../../../math/pose.ts';
import { partNamed } from '../../names.ts';
import { poseOf } from '../../queries/world-queries.ts';

export const bodyNamed = (world: World, name: string): Part | undefined =>
  name === GROUND && !world.findPart(name) ? undefined : partNamed(world, name, 'body');

export const placeOf = (world: World, part: Part | undefined): Pose => (part ? poseOf(world, part) : IDENTITY_POSE);

/** A frame in the world, as the body sees it now. */
export const anchorOn = (world: World, part: Part | undefined, frame: Pose): Pose =>
  composePoses(invertPose(placeOf(world, part)), frame);

function massOf(part: Part | undefined): number {
  if (!part?.moves) return 0;
  const { owner } = part;
  if (owner.kind === 'prop') return owner.inertial.mass;
  return owner.links.reduce((sum, { moves, link }) => sum + (moves ? owner.model.links[link].inertial.mass : 0), 0);
}

export const keyOf = ({ type, name }: Pick<ConstraintSpec, 'type' | 'name'>): string =>
  `${type === 'seal' ? 'seal' : 'constraint'} ${name}`;

export function spawnConstraint(world: World, spec: ConstraintSpec): void {
  const [a, b] = [spec.bodyA, spec.bodyB].map((name) => bodyNamed(world, name));
  const entity = world.entities.create(keyOf(spec), Tension);
  const anchors = new Float64Array(2 * FRAME_SIZE);
  writeFrame(anchors, 0, spec.anchorA);
  writeFrame(anchors, FRAME_SIZE, spec.anchorB);
  const [nextWrench, curving] = [new Float64Array(6), new Float64Array(6)];
  const mass = massOf(a) + massOf(b);
  world.entities.attach(entity, Constraint, { spec, entity, a, b, anchors, mass, nextWrench, curving });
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
