import { invalid, show } from '../base/checks.ts';
import { LinkworkError, messageOf } from '../base/errors.ts';
import { Rendered } from '../components/state.ts';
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
import type { Core } from './feature.ts';
import { FEATURES, STATE_COMPONENTS } from './features.ts';

export const pluginTypes = ({ entities }: World): ComponentType[] =>
  entities.types.filter((type) => type !== Rendered && !STATE_COMPONENTS.includes(type));
/** A tag has no fields, but its members are state too. */
const fieldsOf = (type: ComponentType): string[] =>
  Object.keys(type.fields).length > 0 ? Object.keys(type.fields) : [''];

export function captureState(core: Core, withPlugins: boolean): Snapshot<object> {
  const { world, detector } = core;
  detector.refresh();
  const sectionsOf = (type: ComponentType): Section[] => {
    const members = world.entities.with(type);
    if (type.optional && members.length === 0) return [];
    const keys = members.map(({ key }) => key);
    return fieldsOf(type).map((field) => ({
      name: `${type.name}.${field}`,
      keys,
      rows: members.map(({ entity }) => (field ? world.entities.values(entity, type, field) : new Float64Array(0))),
    }));
  };
  const sections = FEATURES.flatMap(({ components = [], save }) => [
    ...components.flatMap(sectionsOf),
    ...(save?.(core) ?? []),
  ]);
  if (withPlugins) sections.push(...pluginTypes(world).flatMap(sectionsOf));
  return { scene: describeScene(world), sections };
}

/** Which entities exist, and the settings. */
export function describeScene(world: World): object {
  return Object.assign({}, ...FEATURES.map(({ scene }) => scene?.describe(world)));
}

export function rebuildScene(world: World, stored: unknown): void {
  for (const phase of ['check', 'prune', 'build'] as const) {
    for (const { scene } of FEATURES) scene?.[phase]?.(world, stored);
  }
}

export function takeSnapshot(core: Core): Uint8Array {
  return encodeSnapshot(captureState(core, true));
}

/** Leaves out plugins' components, so that a replay, which runs no plugin, gives the same hash. */
export function hashState(core: Core): string {
  return checksumOf(encodeSnapshot(captureState(core, false)));
}

/** Changes nothing if it throws. */
export function restoreSnapshot(core: Core, bytes: Uint8Array): void {
  const snapshot = decodeSnapshot(bytes);
  const before = takeSnapshot(core);
  try {
    load(core, snapshot);
  } catch (error) {
    load(core, decodeSnapshot(before));
    if (error instanceof LinkworkError && error.code === 'SNAPSHOT_MISMATCH') throw error;
    throw badSnapshot(`The snapshot contradicts itself: ${messageOf(error).replace(/\.$/, '')}.`, error);
  }
}

function load(core: Core, { scene, sections }: Snapshot<unknown>): void {
  const { world } = core;
  const unread = new Map(sections.map((section) => [section.name, section]));
  const take = (name: string): Section | undefined => {
    const section = unread.get(name);
    unread.delete(name);
    return section;
  };
  rebuildScene(world, scene);
  for (const type of STATE_COMPONENTS) checkComponent(world, type, unread);
  for (const type of [...STATE_COMPONENTS, ...pluginTypes(world)]) {
    for (const field of fieldsOf(type)) loadField(world, type, field, take(`${type.name}.${field}`));
  }
  for (const feature of FEATURES) feature.load?.(core, take);
  for (const name of new Set([...unread.keys()].map((section) => section.slice(0, section.lastIndexOf('.'))))) {
    const message = `The snapshot holds the component "${name}", which no plugin here has added; it was left out.`;
    world.log.warnOnce('UNKNOWN_COMPONENT', name, () => message);
  }
}

/** A built-in component must be of the scene's entities, and numbers. A plugin's may hold anything. */
function checkComponent({ entities }: World, type: ComponentType, sections: ReadonlyMap<string, Section>): void {
  const isAllowed = type.unbounded ? (value: number): boolean => !Number.isNaN(value) : Number.isFinite;
  for (const [field, size] of Object.entries(type.fields)) {
    const { name = '', keys = [], rows = [] } = sections.get(`${type.name}.${field}`) ?? {};
    for (const [i, key] of keys.entries()) {
      if (entities.find(key) !== undefined && rows[i].length === size && rows[i].every(isAllowed)) continue;
      throw invalid(`${name} of ${show(key)}`, `${size} numbers, of an entity in the scene`, rows[i]);
    }
  }
}

function loadField({ entities }: World, type: ComponentType, field: string, section: Section | undefined): void {
  if (!section) {
    // A built-in field that an earlier release did not have starts as zeros.
    if (STATE_COMPONENTS.includes(type)) entities.store(type)[field].fill(0);
    return;
  }
  const members = new Set(section.keys);
  for (const { key, entity } of entities.with(type)) if (!members.has(key)) entities.remove(entity, type);
  for (const [i, key] of section.keys.entries()) {
    const entity = entities.find(key) ?? entities.create(key);
    if (!entities.has(entity, type)) entities.add(entity, type);
    if (field) entities.values(entity, type, field).set(section.rows[i]);
  }
}
