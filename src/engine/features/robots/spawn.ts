// Makes and destroys the entities of robots and props, from specs that have been checked.
import type { Part, Prop, PropSpec, Robot, RobotSpec } from '../../../components/bodies.ts';
import * as state from '../../../components/state.ts';
import { Evaluator } from '../../../dynamics/evaluator.ts';
import { createMechanism } from '../../../dynamics/mechanism.ts';
import { RobotTerms } from '../../../dynamics/robot-terms.ts';
import type { World } from '../../../ecs/world.ts';
import { decompose } from '../../../geometry/decomposition.ts';
import { solidOf } from '../../../geometry/piece.ts';
import { writeFrame } from '../../../math/frame.ts';
import { MASSLESS } from '../../../math/inertia.ts';
import { invertMatrix } from '../../../math/matrix3.ts';
import { IDENTITY_POSE } from '../../../math/pose.ts';
import { norm } from '../../../math/vector.ts';
import type { PlacedShape, RobotModel, Shape } from '../../../model/robot-model.ts';
import { solidInertial, withMass } from '../../../model/solid-inertia.ts';
import { sendHome, sendToStart } from './placement.ts';

const BODY_COMPONENTS = [state.Transform, state.Velocity, state.Surface];
/** Against a contact, a drive with no torque limit pushes with ten times the robot's weight, at full reach. */
const STALL_ACCELERATION = 10 * 9.81;
const LEAST_REACH = 0.1;

/** The first robot's links and joints keep their names; another's get "robot/" in front. */
export function prefixFor(world: World, robotName: string): string {
  return world.robots.length === 0 || world.robots[0].spec.name === robotName ? '' : `${robotName}/`;
}

export function spawnRobot(world: World, spec: RobotSpec): void {
  const { entities } = world;
  const model = world.models.get(spec.model) as RobotModel;
  const mechanism = createMechanism(model, spec.floatingBase);
  const { tree, joints } = mechanism;
  const evaluator = new Evaluator(mechanism);
  evaluator.gravity.set(world.settings.gravity);
  writeFrame(evaluator.base, 0, spec.floatingBase ? IDENTITY_POSE : spec.base);
  const prefix = prefixFor(world, spec.name);
  const mass = model.links.reduce((sum, link) => sum + link.inertial.mass, 0);
  const reach = model.links.reduce(
    (sum, link) => sum + (link.joint ? norm(link.joint.origin.position) : 0),
    LEAST_REACH,
  );

  const links: Part[] = [];
  const robot: Robot = {
    kind: 'robot',
    dofCount: tree.dofCount,
    nextVelocity: new Float64Array(tree.dofCount),
    correction: new Float64Array(tree.dofCount),
    index: 0,
    offset: 0,
    spec,
    model,
    entity: entities.create(`robot ${spec.name}`),
    evaluator,
    terms: new RobotTerms(evaluator),
    joints: Int32Array.from(joints, ({ name }) =>
      entities.create(`joint ${prefix}${name}`, state.Joint, state.Drive, state.Limits),
    ),
    passiveJoints: tree.bodies
      .filter((body) => body.dof >= tree.jointCount)
      .map(({ kind, position, dof, axes, link }) => ({
        entity: entities.create(`freedom ${prefix}${model.links[link].name} ${dof}`, state.PassiveJoint),
        position,
        positionCount: kind === 'ball' ? 4 : 1,
        dof,
        dofCount: axes.length,
      })),
    links,
    tip: model.links.findIndex((link) => link.name === spec.endEffector),
    damping: new Float64Array(joints.length),
    friction: new Float64Array(joints.length),
    stallTorque: Float64Array.from(
      joints,
      ({ type }) => STALL_ACCELERATION * mass * (type === 'prismatic' ? 1 : reach),
    ),
    nextPosition: new Float64Array(tree.positionCount),
    nextTorque: new Float64Array(joints.length),
    filteredPairs: undefined,
    removed: false,
  };

  for (const { dof, multiplier, link } of tree.bodies) {
    const { joint } = model.links[link];
    if (!joint || dof >= joints.length) continue;
    robot.damping[dof] += multiplier * multiplier * joint.damping;
    robot.friction[dof] += Math.abs(multiplier) * joint.friction;
  }
  for (const [i, entity] of robot.joints.entries()) {
    world.limits.lower[entity] = spec.jointLimits[i][0] ?? -Infinity;
    world.limits.upper[entity] = spec.jointLimits[i][1] ?? Infinity;
    world.limits.minTorque[entity] = spec.torqueLimits[i][0] ?? -Infinity;
    world.limits.maxTorque[entity] = spec.torqueLimits[i][1] ?? Infinity;
    world.limits.speed[entity] = joints[i].velocity;
  }
  for (const [index, { name, visuals, collisions: shapes }] of model.links.entries()) {
    const entity = entities.create(`link ${prefix}${name}`, ...BODY_COMPONENTS);
    const collisions = spec.convexDecomposition ? decompose(shapes) : shapes;
    const moves = tree.links[index].body >= 0;
    links.push({
      name: prefix + name,
      entity,
      owner: robot,
      link: index,
      moves,
      visuals,
      collisions,
      solid: solidOf(collisions),
    });
    world.parts.set(prefix + name, links[index]);
    world.surface.friction[entity] = 1;
  }
  world.robots.push(robot);
  sendHome(world, robot);
  noteNewStructure(world);
}

export function visualsOf({ shape, color }: PropSpec): PlacedShape[] {
  const drawn: Shape =
    shape.type === 'mesh'
      ? {
          type: 'mesh',
          parts: shape.parts.map((part) => ({
            positions: Float32Array.from(part.positions),
            indices: Uint32Array.from(part.indices),
          })),
        }
      : shape;
  return [{ origin: IDENTITY_POSE, shape: drawn, material: { color } }];
}

export function spawnProp(world: World, spec: PropSpec): void {
  const visuals = visualsOf(spec);
  const collisions = spec.shape.type === 'mesh' && spec.shape.convexDecomposition ? decompose(visuals) : visuals;
  // A row of like props shares one solid, which keeps a large scene within the processor's cache.
  const last = world.props.at(-1);
  const isAlike =
    spec.shape.type !== 'mesh' &&
    last?.spec.shape.type === spec.shape.type &&
    JSON.stringify(last.spec.shape) === JSON.stringify(spec.shape);
  const solid = isAlike ? last.links[0].solid : solidOf(collisions);
  const uniform = solidInertial(visuals);
  const inertial = uniform && !spec.fixed ? withMass(uniform, spec.mass) : MASSLESS;
  const dofCount = spec.fixed ? 0 : 6;
  const entity = world.entities.create(`prop ${spec.name}`, ...BODY_COMPONENTS, state.Orientation);
  const links: Part[] = [];
  const prop: Prop = {
    kind: 'prop',
    dofCount,
    nextVelocity: new Float64Array(dofCount),
    correction: new Float64Array(dofCount),
    index: world.robots.length + world.props.length,
    offset: 0,
    spec,
    links,
    inertial,
    center: Float64Array.from(inertial.center),
    tensor: Float64Array.from(inertial.tensor),
    inverseTensor: Float64Array.from(invertMatrix(inertial.tensor)),
  };
  links.push({ name: spec.name, entity, owner: prop, link: 0, moves: !spec.fixed, visuals, collisions, solid });
  world.parts.set(spec.name, links[0]);
  world.surface.friction[entity] = spec.friction;
  world.surface.restitution[entity] = spec.restitution;
  world.props.push(prop);
  sendToStart(world, prop);
  world.revision++;
}

export function despawn(world: World, owners: readonly (Robot | Prop)[]): void {
  for (const owner of owners) {
    for (const { name, entity, solid } of owner.links) {
      world.entities.destroy(entity);
      world.parts.delete(name);
      world.shapes.release(solid?.pieces ?? []);
    }
    if (owner.kind === 'prop') continue;
    const entities = [owner.entity, ...owner.joints, ...owner.passiveJoints.map(({ entity }) => entity)];
    for (const entity of entities) world.entities.destroy(entity);
    owner.removed = true;
  }
  const gone = new Set(owners);
  world.robots = world.robots.filter((robot) => !gone.has(robot));
  world.props = world.props.filter((prop) => !gone.has(prop));
  world.forced = world.forced.filter((part) => !gone.has(part.owner));
  noteNewStructure(world);
}

export function noteNewStructure(world: World): void {
  for (const [index, mover] of [...world.robots, ...world.props].entries()) mover.index = index;
  world.revision++;
}
