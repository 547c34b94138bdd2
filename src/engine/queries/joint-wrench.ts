import type { Robot } from '../../components/bodies.ts';
import type { Constraint } from '../../components/constraints.ts';
import type { Evaluator } from '../../dynamics/evaluator.ts';
import type { World } from '../../ecs/world.ts';
import { FRAME_ORIGIN, FRAME_SIZE, readFrame } from '../../math/frame.ts';
import { transformInertial } from '../../math/inertia.ts';
import { transformPoint } from '../../math/pose.ts';
import { add, cross, dot, scale, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { anchors, placeAnchors } from '../../systems/physics/anchors.ts';
import { advancePositions } from '../../systems/physics/robot-step.ts';
import { listContacts, poseOf } from './world-queries.ts';

export interface Wrench {
  readonly force: Vec3;
  readonly torque: Vec3;
}

/** On its second body, about its point. */
export function constraintWrench({ tension: { wrench } }: World, { entity }: Constraint): Wrench {
  return { force: vec3(wrench, 6 * entity), torque: vec3(wrench, 6 * entity + 3) };
}

/** Momentum is differentiated over this time, centrally: good to about nine digits. */
const INSTANT = 1e-6;

/**
 * What a joint exerts on its child link, in world axes about that link's origin: the rate of change of the momentum of
 * all that it carries, less gravity, contacts, constraints and external forces.
 */
export function jointWrench(world: World, robot: Robot, child: number): Wrench {
  const carried = new Set([child]);
  for (const [index, { parent }] of robot.model.links.entries()) if (carried.has(parent)) carried.add(index);
  const origin = poseOf(world, robot.links[child]).position;
  let force: Vec3 = [0, 0, 0];
  let torque: Vec3 = [0, 0, 0];
  const gather = (factor: number, push: Vec3, point: Vec3, twist: Vec3 = [0, 0, 0]): void => {
    force = add(force, scale(push, factor));
    torque = add(torque, scale(add(twist, cross(subtract(point, origin), push)), factor));
  };

  for (const time of [-INSTANT, INSTANT]) {
    const { frames, linkVelocities } = stateAfter(world, robot, time);
    for (const link of carried) {
      const pose = readFrame(frames, FRAME_SIZE * link);
      const { mass, center, tensor } = transformInertial(pose, robot.model.links[link].inertial);
      const spin = vec3(linkVelocities, 6 * link + 3);
      const velocity = add(vec3(linkVelocities, 6 * link), cross(spin, subtract(center, pose.position)));
      gather(0.5 / time, scale(velocity, mass), center, vec3([0, 3, 6].map((row) => dot(vec3(tensor, row), spin))));
      gather(-0.5, scale(vec3(world.settings.gravity), mass), center);
    }
  }

  const names = new Set([...carried].map((link) => robot.links[link].name));
  for (const { linkA, linkB, point, normal, force: pressure, friction } of listContacts(world, world.contacts)) {
    gather(Number(names.has(linkB)) - Number(names.has(linkA)), add(scale(normal, pressure), friction), point);
  }
  for (const constraint of world.constraints) {
    const { bodyA, bodyB } = constraint.spec;
    const { force: pull, torque: twist } = constraintWrench(world, constraint);
    placeAnchors(world, constraint, 'now');
    gather(Number(names.has(bodyA)) - Number(names.has(bodyB)), pull, vec3(anchors, FRAME_ORIGIN), twist);
  }
  for (const part of world.forced.filter(({ name }) => names.has(name))) {
    const field = (name: 'force' | 'torque' | 'point'): Vec3 => vec3(world.externalForce[name], 3 * part.entity);
    gather(-1, field('force'), transformPoint(poseOf(world, part), field('point')), field('torque'));
  }
  return { force, torque };
}

function stateAfter(world: World, robot: Robot, time: number): Evaluator {
  const { evaluator } = robot.terms;
  const { positions, velocities } = evaluator;
  evaluator.memory.set(robot.evaluator.memory);
  advancePositions(robot, positions, velocities, time);
  for (const [i, entity] of robot.joints.entries()) velocities[i] += time * world.joint.acceleration[entity];
  for (const { entity, dof, dofCount } of robot.passiveJoints) {
    for (let i = 0; i < dofCount; i++) velocities[dof + i] += time * world.passiveJoint.acceleration[3 * entity + i];
  }
  evaluator.updateKinematics();
  // Other users of this evaluator take its passive joints to be still.
  velocities.fill(0);
  return evaluator;
}
