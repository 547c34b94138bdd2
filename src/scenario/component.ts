import { checkInteger, checkName, checkOptions, checkVector, unknownName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { ComponentType, Entities } from '../ecs/entities.ts';

/**
 * A plugin's own numbers on entities, which are named by keys such as "joint joint1", "link link6" or "prop cube".
 * They are kept in snapshots, and go when their entity does.
 */
export interface Component<Field extends string = string> {
  /** The entities that have it, sorted. */
  readonly keys: string[];
  /** Fields that are not given start as zeros. */
  add(key: string, values?: Partial<Record<Field, ArrayLike<number>>>): void;
  remove(key: string): void;
  /** A view of the store, to read and write. Ask again each tick, because stores move as they grow. */
  get(key: string, field: Field): Float64Array;
}

export function addComponent<Field extends string>(
  entities: Entities,
  name: string,
  fields: Readonly<Record<Field, number>>,
): Component<Field> {
  checkName("A component's name", name);
  const names = Object.keys(fields ?? {}) as Field[];
  checkOptions(`The fields of component "${name}"`, fields, names);
  for (const field of names) checkInteger(`The size of ${name}.${field}`, fields[field], 1, 4096);
  const type = { name, fields: { ...fields } };
  entities.store(type);

  return {
    get keys() {
      return entities.with(type).map(({ key }) => key);
    },
    add(key, values = {}) {
      const entity = entityOf(entities, key);
      checkOptions(`Component "${name}"`, values, names);
      const given = names.filter((field) => values[field] !== undefined);
      const labels = (field: Field) => Array.from({ length: fields[field] }, (_, i) => `${field}[${i}]`);
      const rows = given.map((field) => checkVector(`${name}.${field}`, values[field], labels(field)));
      entities.add(entity, type);
      for (const [i, field] of given.entries()) entities.values(entity, type, field).set(rows[i]);
    },
    remove: (key) => entities.remove(entityOf(entities, key), type),
    get: (key, field) => valuesOf(entities, key, type, field),
  };
}

function entityOf(entities: Entities, key: string): number {
  const entity = entities.find(key);
  if (entity === undefined) throw unknownName('entity', key, entities.keys);
  return entity;
}

export function valuesOf(entities: Entities, key: string, type: ComponentType, field: string): Float64Array {
  const entity = entityOf(entities, key);
  if (!Object.hasOwn(type.fields, field)) throw unknownName('field', field, Object.keys(type.fields));
  if (entities.has(entity, type)) return entities.values(entity, type, field);
  throw new LinkworkError('MISSING_COMPONENT', `"${key}" has no component "${type.name}". Add it first.`);
}
