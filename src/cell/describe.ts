// A world as it stands, at rest, as the entries of a cell. What has its default is left out.

import { GROUND, type Part, type Prop, type PropSpec, type Range, type Robot } from '../components/bodies.ts';
import type { Constraint } from '../components/constraints.ts';
import type { World } from '../ecs/world.ts';
import { isSameData } from '../engine/feature.ts';
import { addedConstraints, type ConstraintOptions } from '../engine/features/constraints/constraint-spec.ts';
import { placeOf } from '../engine/features/constraints/spawn.ts';
import type { RobotOptions } from '../engine/features/robots/robot-options.ts';
import { robotsOwnCameras } from '../engine/features/sensors/file-cameras.ts';
import { type SurfaceChange, type SurfaceOptions, surfaceInput } from '../engine/features/surfaces/surfaces.ts';
import { prefixFor } from '../engine/names.ts';
import { poseOf } from '../engine/queries/world-queries.ts';
import { clamp } from '../math/elementary.ts';
import { composePoses, invertPose, normalizeQuat, type Pose, type Quat, transformPoint } from '../math/pose.ts';
import { partSurfaceOf } from '../model/rigid-part.ts';
import type { JointModel, RobotModel } from '../model/robot-model.ts';
import { isWithinRobot } from '../model/robot-model.ts';
import { splitBundle } from '../model/tools/tool-bundle.ts';
import { CELL_VERSION, type Cell, type PropEntry, type RobotEntry } from './cell.ts';
import { freeBodyOf } from './free-body.ts';
import type { NameModel } from './model-names.ts';
import { originsOf, soleOriginOf } from './origins.ts';

const UNTURNED = [0, 0, 0, 1];
const ORIGIN = [0, 0, 0];
const PLAIN_SURFACE = { friction: 1, restitution: 0, rollingFriction: 0, spinningFriction: 0, velocity: ORIGIN };

function without<Entry extends object>(entry: Entry, defaults: object): Entry {
  const isKept = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && !isSameData(value, (defaults as Record<string, unknown>)[key]);
  return Object.fromEntries(Object.entries(entry).filter(isKept)) as Entry;
}

/**
 * Loading normalises, which can move the last bit. This looks among the multiples of `unit` for one that gives it.
 * Those very near 1 all round alike, so the steps grow, to both sides.
 */
function beforeNormalizing(unit: Quat): Quat {
  for (let step = 0; step < 100_000; step++) {
    const factor = 1 + (step % 2 ? -1e-16 : 1e-16) * step * step * step;
    const scaled = unit.map((value) => value * factor) as Quat;
    if (normalizeQuat(scaled).every((value, i) => value === unit[i])) return scaled;
  }
  return unit;
}

const written = ({ position, quaternion }: Pose): Pose => ({ position, quaternion: beforeNormalizing(quaternion) });

/** A body that has not moved keeps the numbers that it was given, without the rounding of its frame. */
function orStart(now: Pose, start: Pose): Pose {
  const isNear = (a: number[], b: number[], sign = 1): boolean => a.every((x, i) => Math.abs(x - sign * b[i]) < 1e-13);
  const isUnturned = [1, -1].some((sign) => isNear(now.quaternion, start.quaternion, sign));
  return written(
    isUnturned && isNear(now.position, start.position) ? start : { ...now, quaternion: normalizeQuat(now.quaternion) },
  );
}

const standing = (world: World, part: Part, start: Pose): Pose => orStart(poseOf(world, part), start);

function surfaceOf(world: World, name: string, defaults: SurfaceOptions = {}): SurfaceChange {
  const { type: _type, name: _name, ...surface } = surfaceInput(world, name, {});
  return without(surface, { ...PLAIN_SURFACE, ...defaults });
}

function sourcesOf(model: RobotModel, nameModel: NameModel): Pick<RobotOptions, 'model' | 'tools'> {
  const [{ arm, tools }, [origin, ...ofTools]] = [splitBundle(model.bundle), originsOf(model)];
  if (tools.length === 0) return nameModel(model.bundle, origin);
  return {
    ...nameModel(arm, origin),
    tools: tools.map(({ bundle, mount: { origin: pose, ...mount } }, i) =>
      without(
        { ...nameModel(bundle, ofTools[i]), ...mount, ...written(pose) },
        { prefix: '', position: ORIGIN, quaternion: UNTURNED },
      ),
    ),
  };
}

function baseOf(world: World, robot: Robot): Pose {
  const { base, floatingBase } = robot.spec;
  if (floatingBase) return standing(world, robot.links[0], base);
  const free = freeBodyOf(robot);
  if (!free) return written(base);
  const now = poseOf(world, robot.links[free.link]);
  return orStart(composePoses(now, invertPose(free.start)), base);
}

function describeRobot(world: World, robot: Robot, nameModel: NameModel): RobotEntry {
  const { name, model: _, base: _base, home: _home, startsOnDrives: _drives, ...spec } = robot.spec;
  const { position, quaternion } = baseOf(world, robot);
  const { lower, upper } = world.limits;
  const stated = (rangeOf: (joint: JointModel) => number[]): Range[] =>
    robot.evaluator.mechanism.joints.map(
      (joint) => rangeOf(joint).map((end) => (Number.isFinite(end) ? end : null)) as unknown as Range,
    );
  const entry = {
    name,
    ...sourcesOf(robot.model, nameModel),
    basePosition: position,
    baseQuaternion: quaternion,
    initialPositions: Array.from(robot.joints, (at) => clamp(world.joint.position[at], lower[at], upper[at])),
    ...spec,
    // Its fixtures and objects are among the props, as they now stand.
    ...(robot.model.scene?.parts.length && { scene: false }),
  };
  return without(entry, {
    // A floating base with no position is lifted out of the ground.
    basePosition: spec.floatingBase ? undefined : ORIGIN,
    baseQuaternion: UNTURNED,
    floatingBase: false,
    convexDecomposition: false,
    jointLimits: stated((joint) => [joint.lower, joint.upper]),
    torqueLimits: spec.passive
      ? spec.torqueLimits
      : stated(({ effort, effortRange = [-effort, effort] }) => [...effortRange]),
  });
}

function formOf(
  world: World,
  { shape, color, collision = 'hull' }: PropSpec,
  nameModel: NameModel,
): Partial<PropEntry> {
  if (shape.type !== 'model' && shape.type !== 'mesh') return { shape, color };
  const { convexDecomposition } = shape;
  const how = { collision: collision === 'hull' && !convexDecomposition ? collision : undefined };
  if (shape.type === 'mesh') {
    const parts = shape.parts.map(({ positions, indices }) => ({ vertices: positions, indices }));
    return { shape: { type: 'mesh', parts, ...(convexDecomposition && { convexDecomposition }) }, ...how, color };
  }
  const model = world.models.get(shape.model) as RobotModel;
  if (shape.part !== undefined) {
    const { arm } = splitBundle(model.bundle);
    return { ...nameModel(arm, originsOf(model)[0]), part: model.scene?.parts[shape.part].link.name };
  }
  const [x, y, z] = shape.scale;
  return {
    ...nameModel(model.bundle, soleOriginOf(model)),
    scale: x === y && y === z ? x : shape.scale,
    convexDecomposition,
    ...how,
    color: shape.repainted ? color : undefined,
  };
}

function statedSurfaceOf({ models }: World, { shape }: PropSpec): SurfaceOptions | undefined {
  if (shape.type !== 'model') return undefined;
  const model = models.get(shape.model) as RobotModel;
  return shape.part === undefined ? partSurfaceOf(model) : model.scene?.parts[shape.part].link.surface;
}

/** The loops within a robot come with its file. */
function isOfFile(world: World, { spec }: Constraint): boolean {
  return world.robots.some(({ model, spec: { name } }) =>
    model.machinery?.closures.some(
      (loop) => prefixFor(world, name) + loop.name === spec.name && isWithinRobot(model, loop),
    ),
  );
}

function describeProp(world: World, { spec, links }: Prop, nameModel: NameModel): PropEntry {
  const { name, mass, fixed } = spec;
  const stated = statedSurfaceOf(world, spec);
  // A prop's velocity is its own, so a belt's goes with the surfaces.
  const { velocity: _, ...surface } = surfaceOf(world, name, stated);
  const entry = {
    name,
    ...formOf(world, spec, nameModel),
    mass,
    fixed,
    ...standing(world, links[0], spec.pose),
    ...surface,
  };
  return without(entry, { mass: 0, fixed: false, scale: 1, convexDecomposition: false, quaternion: UNTURNED });
}

function describeConstraint(world: World, { spec, b }: Constraint): ConstraintOptions {
  const { name, type, bodyA, bodyB, anchorB, breakForce } = spec;
  const point = transformPoint(placeOf(world, b), anchorB.position);
  return { name, type: type as ConstraintOptions['type'], bodyA, bodyB, point, breakForce };
}

export function describeCell(world: World, nameModel: NameModel): Cell {
  const isThere = (name: string): boolean => name === GROUND || world.findPart(name) !== undefined;
  const links = world.robots.flatMap(({ links, model }) =>
    links.map(({ name, link }) => ({ name, ...surfaceOf(world, name, model.links[link].surface) })),
  );
  const belts = world.props.map(({ spec: { name } }) =>
    without({ name, velocity: surfaceOf(world, name).velocity }, {}),
  );
  const surfaces = [
    { name: GROUND, ...surfaceOf(world, GROUND, world.robots[0].model.scene?.ground) },
    ...links,
    ...belts,
  ].filter((entry) => Object.keys(entry).length > 1);
  const ofFiles = robotsOwnCameras(world);
  const sensorsOf = (wanted: string) =>
    world.sensors
      .filter((sensor) => !ofFiles.some((camera) => isSameData(camera, sensor)))
      .flatMap(({ type, pose, ...options }) => (type === wanted ? [{ ...options, ...written(pose) }] : []));
  const cell = {
    version: CELL_VERSION,
    // All of them, since a robot's file may bring defaults of its own.
    settings: { ...world.settings, disablePairs: world.settings.disablePairs.filter((pair) => pair.every(isThere)) },
    robots: world.robots.map((robot) => describeRobot(world, robot, nameModel)),
    props: world.props.map((prop) => describeProp(world, prop, nameModel)),
    surfaces,
    constraints: addedConstraints(world)
      .filter((constraint) => !isOfFile(world, constraint))
      .map((constraint) => describeConstraint(world, constraint)),
    suction: world.cups.map(({ spec, entity }) =>
      without({ ...spec, on: world.suction.on[entity] === 1 }, { position: ORIGIN, on: false }),
    ),
    cameras: sensorsOf('camera'),
    lidars: sensorsOf('lidar'),
  };
  return without(cell, { props: [], surfaces: [], constraints: [], suction: [], cameras: [], lidars: [] });
}
