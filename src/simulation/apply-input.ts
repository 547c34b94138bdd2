import { unknownName } from '../base/checks.ts';
import { GROUND, type Part } from '../components/bodies.ts';
import type { Input } from '../components/inputs.ts';
import type { Settings } from '../components/settings.ts';
import { ExternalForce } from '../components/state.ts';
import type { World } from '../ecs/world.ts';
import { applyControlInput } from '../engine/features/controllers/spawn.ts';
import { placeBody, placeJoints, sendHome, sendToStart } from '../engine/features/robots/placement.ts';
import { despawn, spawnProp, spawnRobot } from '../engine/features/robots/spawn.ts';
import { restoreSnapshot } from '../engine/snapshot.ts';
import type { Detector } from '../systems/collision/detector.ts';

type InputOf<Type> = Extract<Input, { type: Type }>;

export function applyDrive(world: World, { robot, mode, values, joints }: InputOf<'drive'>): void {
  const { drive } = world;
  const entities = world.robots[robot].joints;
  for (let i = 0; i < values.length; i++) {
    const entity = entities[joints ? joints[i] : i];
    drive.target[entity] = values[i];
    if (drive.mode[entity] === mode) continue;
    drive.mode[entity] = mode;
    drive.lastTarget[entity] = values[i];
    drive.lastChange[entity] = 0;
  }
}

/** After a teleport, poses and contacts are brought up to date at once. */
export function applyInput(world: World, detector: Detector, input: Input): void {
  const settle = (jumped: (part: Part) => boolean): void => {
    detector.forget(jumped);
    detector.detect();
  };
  switch (input.type) {
    case 'drive':
      applyDrive(world, input);
      break;
    case 'teleportJoints':
      placeJoints(world, world.robots[input.robot], input.positions, input.velocities);
      settle((part) => part.owner === world.robots[input.robot]);
      break;
    case 'teleportBody': {
      const { owner } = partNamed(world, input.name);
      placeBody(world, owner, input.pose, input.velocity, input.angularVelocity);
      settle((part) => part.owner === owner);
      break;
    }
    case 'settings':
      changeSettings(world, detector, input.changes);
      break;
    case 'addRobot':
      spawnRobot(world, input.spec);
      break;
    case 'addProp':
      spawnProp(world, input.spec);
      break;
    case 'removeProp':
      despawn(world, [partNamed(world, input.name).owner]);
      break;
    case 'surface':
      world.surface.friction[surfaceNamed(world, input.name)] = input.friction;
      world.surface.restitution[surfaceNamed(world, input.name)] = input.restitution;
      break;
    case 'force':
      setForce(world, input);
      break;
    case 'drawRandom':
      world.random.next();
      break;
    case 'reset':
      world.clock.reset();
      for (const robot of world.robots) sendHome(world, robot);
      for (const prop of world.props) sendToStart(world, prop);
      for (const { entity } of world.forced) world.entities.remove(entity, ExternalForce);
      world.forced = [];
      settle(() => true);
      break;
    case 'restore':
      restoreSnapshot(world, detector, input.snapshot);
      break;
    default:
      applyControlInput(world, input);
  }
}

export function partNamed(world: World, name: string, kind = 'link'): Part {
  const part = world.parts.get(name);
  if (!part) throw unknownName(kind, name, [...world.parts.keys()]);
  return part;
}

/** The entity of a link, a prop or the ground. */
export function surfaceNamed(world: World, name: string): number {
  return name === GROUND && !world.parts.has(name) ? world.ground : partNamed(world, name).entity;
}

function changeSettings(world: World, detector: Detector, changes: Partial<Settings>): void {
  // Pending additions are met under the old settings, whether or not anyone has looked at the contacts since.
  detector.refresh();
  if (changes.timeStep !== undefined && changes.timeStep !== world.settings.timeStep) {
    world.clock.startEpoch(world.settings.timeStep);
  }
  world.settings = { ...world.settings, ...changes };
  if ('ground' in changes || 'enableSelfCollision' in changes || 'disablePairs' in changes) world.revision++;
  detector.detect();
}

function setForce(world: World, input: InputOf<'force'>): void {
  const { entities } = world;
  const { entity } = partNamed(world, input.name);
  if ([...input.force, ...input.torque].some((value) => value !== 0)) {
    entities.add(entity, ExternalForce);
    for (const field of ['force', 'torque', 'point'] as const) world.externalForce[field].set(input[field], 3 * entity);
  } else {
    entities.remove(entity, ExternalForce);
  }
  world.listForcedParts();
}
