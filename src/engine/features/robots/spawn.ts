// Makes and destroys a robot's entities, from a spec that has been checked.

import { atRest, Mover, type Part, Robot, type RobotSpec } from '../../../components/bodies.ts';
import * as state from '../../../components/state.ts';
import { drivetrainOf } from '../../../dynamics/drivetrain.ts';
import { Evaluator, workspaceFor } from '../../../dynamics/evaluator.ts';
import { placeOf } from '../../../dynamics/kernel/workspace.ts';
import { createMechanism } from '../../../dynamics/mechanism.ts';
import { RobotTerms } from '../../../dynamics/robot-terms.ts';
import { SweptBoxes } from '../../../dynamics/swept-boxes.ts';
import type { World } from '../../../ecs/world.ts';
import { decompose } from '../../../geometry/decomposition.ts';
import { solidOf } from '../../../geometry/solid.ts';
import { doubles } from '../../../math/buffers.ts';
import { FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
import { IDENTITY_POSE } from '../../../math/pose.ts';
import { norm } from '../../../math/vector.ts';
import { withoutConcave } from '../../../model/rigid-part.ts';
import type { RobotModel } from '../../../model/robot-model.ts';
import { machineryOf } from '../../../systems/physics/drivetrain-step.ts';
import { measureLevers } from '../../../systems/physics/link-paths.ts';
import { prefixFor } from '../../names.ts';
import { despawnParts, spawnPart } from '../bodies/parts.ts';
import { writeSurface } from '../surfaces/surfaces.ts';
import { jointTermsOf, withJoints } from './joint-options.ts';
import { sendHome } from './placement.ts';

/** Against a contact, a drive with no torque limit pushes with ten times the robot's weight, at full reach. */
const STALL_ACCELERATION = 10 * 9.81;
const LEAST_REACH = 0.1;

export function spawnRobot(world: World, spec: RobotSpec): void {
  const { entities } = world;
  const model = world.models.get(spec.model) as RobotModel;
  const mechanism = createMechanism(withJoints(model, spec.joints), spec.floatingBase);
  const { tree, joints } = mechanism;
  const forms = model.links.map(({ collisions: stated }) => {
    const shapes = spec.collision === 'hull' ? withoutConcave(stated) : stated;
    const collisions = spec.convexDecomposition ? decompose(shapes) : shapes;
    return { collisions, solid: solidOf(collisions, spec.collision) };
  });
  const moving = [...tree.links.keys()].filter((link) => tree.links[link].body >= 0);
  const workspace = workspaceFor(mechanism, mechanism.layout.size + SweptBoxes.slotsFor(moving.length));
  const [evaluator, spare] = [0, 1].map(() => new Evaluator(mechanism, workspace));
  const swept = new SweptBoxes(
    workspace,
    moving.map((link) => ({
      solid: forms[link].solid,
      frame: placeOf(evaluator.frames) + FRAME_SIZE * link,
      twist: placeOf(evaluator.linkVelocities) + 6 * link,
      end: placeOf(spare.frames) + FRAME_SIZE * link,
    })),
  );
  evaluator.gravity.set(world.settings.gravity);
  writeFrame(evaluator.base, 0, spec.floatingBase ? IDENTITY_POSE : spec.base);
  const prefix = prefixFor(world, spec.name);
  const mass = model.links.reduce((sum, link) => sum + link.inertial.mass, 0);
  const reach = model.links.reduce(
    (sum, link) => sum + (link.joint ? norm(link.joint.origin.position) : 0),
    LEAST_REACH,
  );

  const drivetrain = drivetrainOf(mechanism);
  const terms = jointTermsOf(mechanism.model, tree);
  const links: Part[] = [];
  const robot: Robot = {
    kind: 'robot',
    ...atRest(tree.dofCount),
    index: world.robots.length,
    spec,
    model,
    entity: entities.create(`robot ${spec.name}`, state.Wakeful, state.EnergyAccount),
    evaluator,
    terms: new RobotTerms(evaluator, spare),
    swept,
    posed: -1,
    traced: -1,
    surprise: Infinity,
    joints: Array.from(joints, ({ name }) =>
      entities.create(`joint ${prefix}${name}`, state.Joint, state.Drive, state.Limits),
    ),
    passiveJoints: tree.bodies
      .filter(({ dof, link }) => dof >= tree.jointCount && !model.links[link].joint?.mimic)
      .map(({ kind, position, dof, axes, link }) => ({
        entity: entities.create(`freedom ${prefix}${model.links[link].name} ${dof}`, state.PassiveJoint),
        position,
        positionCount: kind === 'ball' ? 4 : 1,
        dof,
        dofCount: axes.length,
      })),
    drivetrain,
    actuators: Array.from(drivetrain?.actuators ?? [], ({ model: { name } }) =>
      entities.create(`actuator ${prefix}${name}`, state.Actuator),
    ),
    machinery: undefined,
    links,
    firstLink: -1,
    tip: model.links.findIndex((link) => link.name === spec.endEffector),
    ...terms,
    yielding: [...joints.keys()].filter((i) => terms.damping[i] > 0 || terms.stiffness[i] > 0),
    stallTorque: Array.from(joints, ({ type }) => STALL_ACCELERATION * mass * (type === 'prismatic' ? 1 : reach)),
    wanted: doubles(joints.length),
    firstApproach: doubles(joints.length),
    nextPosition: new Float64Array(tree.positionCount),
    nextTorque: doubles(joints.length),
    nextAccount: doubles(2),
    coriolis: new Float64Array(tree.dofCount),
    turnRates: doubles(tree.dofCount),
    levers: doubles(tree.dofCount),
    nearness: 'close',
    filteredPairs: undefined,
    removed: false,
  };

  for (const [i, entity] of robot.joints.entries()) {
    world.limits.lower[entity] = spec.jointLimits[i][0] ?? -Infinity;
    world.limits.upper[entity] = spec.jointLimits[i][1] ?? Infinity;
    world.limits.minTorque[entity] = spec.torqueLimits[i][0] ?? -Infinity;
    world.limits.maxTorque[entity] = spec.torqueLimits[i][1] ?? Infinity;
    world.limits.speed[entity] = joints[i].velocity;
  }
  for (const [index, { name, visuals, surface = {}, contact: rule }] of model.links.entries()) {
    const moves = tree.links[index].body >= 0;
    const part = { name: prefix + name, owner: robot, link: index, moves, visuals, ...forms[index], rule };
    links.push(spawnPart(world, `link ${part.name}`, part, swept.views[moving.indexOf(index)]));
    writeSurface(world, links[index].entity, surface);
  }
  if (links.every(({ entity }, i) => entity === links[0].entity + i)) robot.firstLink = links[0].entity;
  robot.machinery = machineryOf(world, robot);
  measureLevers(robot);
  for (const type of [Robot, Mover]) entities.attach(robot.entity, type, robot);
  sendHome(world, robot);
}

export function despawnRobot(world: World, robot: Robot): void {
  despawnParts(world, robot);
  const entities = [
    robot.entity,
    ...robot.joints,
    ...robot.actuators,
    ...robot.passiveJoints.map(({ entity }) => entity),
  ];
  for (const entity of entities) world.entities.destroy(entity);
  robot.removed = true;
}
