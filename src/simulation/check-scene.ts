// Specs and state from a snapshot or a recording get the checks that the callers' options got, and stay as they are.
import * as check from '../base/checks.ts';
import type { PropSpec, Range, RobotSpec } from '../components/bodies.ts';
import { DEFAULT_SETTINGS, type Settings } from '../components/settings.ts';
import { Limits, STATE_COMPONENTS } from '../components/state.ts';
import type { Section } from '../ecs/snapshot-format.ts';
import type { World } from '../ecs/world.ts';
import { type BodyShape, checkProp } from '../engine/features/props/prop-spec.ts';
import type { Pose } from '../math/pose.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { checkPose, checkSettings, SETTING_OPTIONS } from './options.ts';

const CLOCK = ['tick', 'epochTick', 'epochTime'];

/** Returns the settings, with defaults for any that were added since the scene was stored. */
export function checkScene(
  world: World,
  settings: Settings,
  robots: readonly RobotSpec[],
  props: readonly PropSpec[],
): Settings {
  check.checkOptions('The settings', settings, SETTING_OPTIONS);
  check.checkInteger('The count of robots', robots.length, 1);
  for (const spec of robots) checkRobotSpec(world, spec);
  for (const spec of props) checkPropSpec(spec);
  const links = robots.flatMap(({ name, model }, index) =>
    (world.models.get(model) as RobotModel).links.map((link) => (index === 0 ? link.name : `${name}/${link.name}`)),
  );
  for (const names of [robots.map(({ name }) => name), [...links, ...props.map(({ name }) => name)]]) {
    if (new Set(names).size < names.length) throw check.invalid('The names in a scene', 'all different', names);
  }
  return { ...DEFAULT_SETTINGS, ...checkSettings(settings) };
}

function checkStoredPose(what: string, { position, quaternion }: Pose): void {
  const unit = checkPose(what, position, quaternion ?? []).quaternion;
  if (unit.every((value, i) => Math.abs(value - quaternion[i]) < 1e-9)) return;
  throw check.invalid(`${what} quaternion`, 'of length 1', quaternion);
}

export function checkRobotSpec({ models }: World, spec: RobotSpec): void {
  const model = models.get(spec.model);
  if (!model) throw check.unknownName('robot model', spec.model, [...models.keys()]);
  const { jointNames, links } = model;
  check.checkName("A robot's name", spec.name);
  checkStoredPose('The base', spec.base);
  check.checkBoolean('floatingBase', spec.floatingBase);
  check.checkBoolean('convexDecomposition', spec.convexDecomposition);
  check.checkChoice(
    'endEffector',
    spec.endEffector,
    links.map(({ name }) => name),
  );
  check.checkVector('home', spec.home, jointNames);
  const isRange = (range: Range): boolean =>
    range.length === 2 &&
    range.every((end) => end === null || Number.isFinite(end)) &&
    (range[0] ?? -Infinity) <= (range[1] ?? Infinity);
  for (const name of ['jointLimits', 'torqueLimits'] as const) {
    if (spec[name].length === jointNames.length && spec[name].every(isRange)) continue;
    throw check.invalid(name, '[min, max] for each joint', spec[name]);
  }
}

export function checkPropSpec({ pose, shape, ...rest }: PropSpec): void {
  const given: BodyShape =
    shape.type === 'mesh'
      ? { ...shape, parts: shape.parts.map(({ positions, indices = [] }) => ({ vertices: positions, indices })) }
      : shape;
  checkStoredPose(`Body "${rest.name}":`, pose);
  const whole = checkProp({ ...rest, ...pose, shape: given });
  const missing = Object.keys(whole).find((key) => key !== 'pose' && key !== 'shape' && !(key in rest));
  if (missing) throw check.invalid(`The ${missing} of body "${rest.name}"`, 'given', undefined);
}

/** The built-in components must be of the scene's entities, and numbers. A plugin's may hold anything. */
export function checkSections({ entities }: World, sections: readonly Section[]): void {
  const named = new Map(sections.map((section) => [section.name, section]));
  const [tick, epochTick, epochTime] = check.checkVector('The clock', named.get('Clock')?.rows[0], CLOCK) as number[];
  check.checkInteger("The clock's epoch", epochTick, 0, check.checkInteger("The clock's tick", tick, 0));
  check.checkNonNegative("The clock's time", epochTime);
  check.checkVector('The random generator', named.get('Random')?.rows[0], ['state']);
  for (const type of STATE_COMPONENTS) {
    const isAllowed = type === Limits ? (value: number): boolean => !Number.isNaN(value) : Number.isFinite;
    for (const [field, size] of Object.entries(type.fields)) {
      const { name = '', keys = [], rows = [] } = named.get(`${type.name}.${field}`) ?? {};
      for (const [i, key] of keys.entries()) {
        if (entities.find(key) !== undefined && rows[i].length === size && rows[i].every(isAllowed)) continue;
        throw check.invalid(`${name} of ${check.show(key)}`, `${size} numbers, of an entity in the scene`, rows[i]);
      }
    }
  }
}
