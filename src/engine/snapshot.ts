import { listNames } from '../base/checks.ts';
import { LinkworkError, messageOf } from '../base/errors.ts';
import type { Pair, PropSpec, RobotSpec } from '../components/bodies.ts';
import type { ControllerSpec } from '../components/controllers.ts';
import type { Settings } from '../components/settings.ts';
import { Rendered, STATE_COMPONENTS } from '../components/state.ts';
import type { ComponentType } from '../ecs/entities.ts';
import {
  badSnapshot,
  checksumOf,
  decodeSnapshot,
  encodeSnapshot,
  type Section,
  type Snapshot,
} from '../ecs/snapshot-format.ts';
import type { World } from '../ecs/world.ts';
import type { Solid } from '../geometry/piece.ts';
import { SolidPair } from '../geometry/solid-pair.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { checkScene, checkSections } from '../simulation/check-scene.ts';
import { pairKey } from '../systems/collision/broad-phase.ts';
import type { Detector } from '../systems/collision/detector.ts';
import { updatePoses } from '../systems/kinematics.ts';
import { configureControllers, rebuildControllers } from './features/controllers/spawn.ts';
import { checkControllerSpecs } from './features/controllers/stored-control.ts';
import { despawn, noteNewStructure, spawnProp, spawnRobot } from './features/robots/spawn.ts';

/** Which entities exist. The robots' files are not in a snapshot; their names tell whether it fits. */
export interface Scene {
  readonly settings: Settings;
  readonly robots: readonly (RobotSpec & { readonly outline: Outline })[];
  readonly props: readonly PropSpec[];
  readonly controllers: readonly ControllerSpec[];
}

interface Outline {
  readonly links: readonly string[];
  readonly joints: readonly string[];
}

const outlineOf = ({ links, jointNames }: RobotModel): Outline => ({
  links: links.map(({ name }) => name),
  joints: jointNames,
});
const same = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);
const savedTypes = (world: World): ComponentType[] => world.entities.types.filter((type) => type !== Rendered);
/** A tag has no fields, but its members are state too. */
const fieldsOf = (type: ComponentType): string[] =>
  Object.keys(type.fields).length > 0 ? Object.keys(type.fields) : [''];

export function captureState(world: World, detector: Detector, types: readonly ComponentType[]): Snapshot<Scene> {
  detector.refresh();
  const { entities, clock } = world;
  const sections: Section[] = [
    { name: 'Clock', keys: [''], rows: [Float64Array.of(clock.tick, clock.epochTick, clock.epochTime)] },
    { name: 'Random', keys: [''], rows: [Float64Array.of(world.random.state)] },
  ];
  for (const type of types) {
    const members = entities.with(type);
    const keys = members.map(({ key }) => key);
    for (const field of fieldsOf(type)) {
      const rows = members.map(({ entity }) => (field ? entities.values(entity, type, field) : new Float64Array(0)));
      sections.push({ name: `${type.name}.${field}`, keys, rows });
    }
  }
  const pairs = detector.pairs.filter((pair) => pair.solids || pair.patch.count > 0 || pair.touching);
  const keys = pairs.map(({ a, b }) => pairKey(a, b));
  sections.push(
    { name: 'Contact.points', keys, rows: pairs.map(({ patch }) => patch.save()) },
    { name: 'Contact.search', keys, rows: pairs.map(({ solids }) => solids?.memory ?? new Float64Array(0)) },
    { name: 'Contact.touching', keys, rows: pairs.map(({ touching }) => Float64Array.of(touching ? 1 : 0)) },
  );
  return { scene: describeScene(world), sections };
}

export function describeScene(world: World): Scene {
  const robots = world.robots.map(({ spec, model }) => ({ ...spec, outline: outlineOf(model) }));
  const props = world.props.map(({ spec }) => spec);
  const controllers = world.controllers.map(({ spec }) => spec);
  return { settings: world.settings, robots, props, controllers };
}

export function takeSnapshot(world: World, detector: Detector): Uint8Array {
  return encodeSnapshot(captureState(world, detector, savedTypes(world)));
}

/** Leaves out plugins' components, so that a replay, which runs no plugin, gives the same hash. */
export function hashState(world: World, detector: Detector): string {
  return checksumOf(encodeSnapshot(captureState(world, detector, STATE_COMPONENTS)));
}

/** Changes nothing if it throws. */
export function restoreSnapshot(world: World, detector: Detector, bytes: Uint8Array): void {
  const snapshot = decodeSnapshot<Scene>(bytes);
  const before = takeSnapshot(world, detector);
  try {
    load(world, detector, snapshot);
  } catch (error) {
    load(world, detector, decodeSnapshot(before));
    if (error instanceof LinkworkError && error.code === 'SNAPSHOT_MISMATCH') throw error;
    throw badSnapshot(`The snapshot contradicts itself: ${messageOf(error).replace(/\.$/, '')}.`, error);
  }
}

function load(world: World, detector: Detector, { scene, sections }: Snapshot<Scene>): void {
  const unread = new Map(sections.map((section) => [section.name, section]));
  const take = (name: string): Section | undefined => {
    const section = unread.get(name);
    unread.delete(name);
    return section;
  };
  rebuildScene(world, scene);
  checkSections(world, sections);
  [world.clock.tick, world.clock.epochTick, world.clock.epochTime] = (take('Clock') as Section).rows[0];
  [world.random.state] = (take('Random') as Section).rows[0];
  for (const type of savedTypes(world)) {
    for (const field of fieldsOf(type)) loadField(world, type, field, take(`${type.name}.${field}`));
  }
  world.listForcedParts();
  updatePoses(world);
  configureControllers(world);
  const [points, search, touching] = ['points', 'search', 'touching'].map((name) => take(`Contact.${name}`) as Section);
  loadContacts(detector.pairs, points, search, touching);
  detector.detect();
  world.events.length = 0;
  for (const name of new Set([...unread.keys()].map((section) => section.slice(0, section.lastIndexOf('.'))))) {
    const message = `The snapshot holds the component "${name}", which no plugin here has added; it was left out.`;
    world.log.warnOnce('UNKNOWN_COMPONENT', name, () => message);
  }
}

export function rebuildScene(world: World, { settings, robots, props, controllers }: Scene): void {
  const specs = robots.map(({ outline, ...spec }) => ({ ...spec, model: findModel(world, spec, outline) }));
  // Robots keep their places, because inputs refer to them by index.
  const firstChanged = world.robots.findIndex((robot, index) => !same(robot.spec, specs[index]));
  const wanted = new Map(props.map((spec) => [spec.name, spec]));
  const stale = world.props.filter(({ spec }) => !same(spec, wanted.get(spec.name)));
  const checked = checkScene(world, settings, specs, props);
  checkControllerSpecs(
    specs.map(({ model }) => world.models.get(model) as RobotModel),
    controllers,
  );
  despawn(world, [...(firstChanged < 0 ? [] : world.robots.slice(firstChanged)), ...stale]);
  world.settings = checked;
  for (const spec of specs.slice(world.robots.length)) spawnRobot(world, spec);
  for (const spec of props) if (!world.parts.has(spec.name)) spawnProp(world, spec);
  const places = new Map(props.map(({ name }, index) => [name, index]));
  world.props.sort((a, b) => (places.get(a.spec.name) as number) - (places.get(b.spec.name) as number));
  noteNewStructure(world);
  rebuildControllers(world, controllers);
}

function findModel(world: World, { model: key, name }: RobotSpec, outline: Outline): string {
  if (world.models.has(key)) return key;
  const [alike] = [...world.models].find(([, model]) => same(outlineOf(model), outline)) ?? [];
  if (alike === undefined) {
    const message =
      `The snapshot is of the robot "${name}", with the joints ${listNames(outline.joints)}, which this simulation ` +
      'does not have. Restore it in a simulation of the same robots.';
    throw new LinkworkError('SNAPSHOT_MISMATCH', message);
  }
  const message = `The snapshot's "${name}" had other dimensions, masses or shapes, so the run will go on differently.`;
  world.log.warnOnce('SNAPSHOT_OF_OTHER_MODEL', key, () => message);
  return alike;
}

function loadField({ entities }: World, type: ComponentType, field: string, section: Section | undefined): void {
  if (!section) return;
  const members = new Set(section.keys);
  for (const { key, entity } of entities.with(type)) if (!members.has(key)) entities.remove(entity, type);
  for (const [i, key] of section.keys.entries()) {
    const entity = entities.find(key) ?? entities.create(key);
    if (!entities.has(entity, type)) entities.add(entity, type);
    if (field) entities.values(entity, type, field).set(section.rows[i]);
  }
}

function loadContacts(pairs: readonly Pair[], points: Section, search: Section, touching: Section): void {
  const rowOf = new Map(points.keys.map((key, row) => [key, row]));
  for (const pair of pairs) {
    const row = rowOf.get(pairKey(pair.a, pair.b)) ?? -1;
    pair.patch.load(points.rows[row] ?? new Float64Array(0));
    pair.touching = touching.rows[row]?.[0] === 1;
    pair.solids = pair.a && new SolidPair(pair.a.solid as Solid, pair.b.solid as Solid);
    if (pair.solids?.memory.length === search.rows[row]?.length) pair.solids?.memory.set(search.rows[row]);
  }
}
