// What an MJCF file brings besides its robot.
import { checkBoolean } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { RobotSpec } from '../components/bodies.ts';
import type { ConstraintSpec } from '../components/constraints.ts';
import type { Settings } from '../components/settings.ts';
import { BASE } from '../dynamics/body-tree.ts';
import { createMechanism } from '../dynamics/mechanism.ts';
import type { World } from '../ecs/world.ts';
import { sceneProps } from '../engine/features/props/scene-parts.ts';
import { camerasOf } from '../engine/features/sensors/file-cameras.ts';
import { checkSensorName } from '../engine/features/sensors/sensors.ts';
import { surfaceInput } from '../engine/features/surfaces/surfaces.ts';
import type { Input } from '../engine/inputs.ts';
import { checkFreeName, prefixFor } from '../engine/names.ts';
import { isWithinRobot, type RobotModel } from '../model/robot-model.ts';

/** They hold unless the caller gives others. */
export function settingsOf({ scene }: RobotModel): Partial<Settings> {
  if (!scene) return {};
  return {
    timeStep: scene.timeStep,
    gravity: scene.gravity,
    ground: scene.ground !== undefined,
    enableSelfCollision: true,
  };
}

/** Its `connect` and `weld` equalities, but for those between two bodies that cannot move against each other anyway. */
function closuresOf(
  world: World,
  model: RobotModel,
  prefix: string,
  floatingBase: boolean,
  withScene: boolean,
): ConstraintSpec[] {
  const { links } = createMechanism(model, floatingBase).tree;
  const rigidBodyOf = (body: string): number | string => {
    const part = model.scene?.parts.find(({ link }) => link.name === body);
    if (part) return part.kind === 'loose' ? body : BASE;
    return links[model.links.findIndex(({ name }) => name === body)].body;
  };
  return (model.machinery?.closures ?? [])
    .filter((closure) => withScene || isWithinRobot(model, closure))
    .filter(({ bodyA, bodyB }) => rigidBodyOf(bodyA) !== rigidBodyOf(bodyB))
    .map(({ name, type, bodyA, bodyB, frameA, frameB }) => {
      if (world.constraints.some(({ spec }) => spec.name === prefix + name)) {
        throw new LinkworkError(
          'NAME_TAKEN',
          `There is already a constraint "${prefix + name}". Give the robot another name.`,
        );
      }
      const bodies = { bodyA: prefix + bodyA, bodyB: prefix + bodyB, anchorA: frameA, anchorB: frameB };
      return { name: prefix + name, type, ...bodies, collides: true, lasting: true };
    });
}

/** The inputs that follow the robot's own. Only the first robot brings its floor, unless the caller has ruled on the ground. */
export function sceneInputs(
  world: World,
  model: RobotModel,
  spec: RobotSpec,
  { ground, scene = true }: { ground?: boolean; scene?: boolean },
): Input[] {
  const isFirst = world.robots.length === 0;
  const props = checkBoolean('scene', scene)
    ? sceneProps(model, spec, prefixFor(world, spec.name), isFirst && ground === undefined)
    : [];
  for (const { name } of props) checkFreeName(world, name);
  const inputs: Input[] = props.map((prop) => ({ type: 'addProp', spec: prop }));
  for (const closure of closuresOf(world, model, prefixFor(world, spec.name), spec.floatingBase, scene))
    inputs.push({ type: 'addConstraint', spec: closure });
  for (const camera of camerasOf(model, prefixFor(world, spec.name), scene))
    inputs.push({ type: 'addSensor', spec: checkSensorName(world, camera) });
  if (isFirst && model.scene?.ground) {
    const { friction, rollingFriction, spinningFriction } = model.scene.ground;
    inputs.push(surfaceInput(world, 'ground', { friction, rollingFriction, spinningFriction }));
  }
  return inputs;
}
