import { checkInteger, unknownName } from '../base/checks.ts';
import { Part, Prop, Robot } from '../components/bodies.ts';
import { Controller } from '../components/controllers.ts';
import { Rendered } from '../components/state.ts';
import type { Entities } from '../ecs/entities.ts';
import { valuesOf } from './component.ts';

/** The entities that have some components. It follows them as they come and go. */
export interface Query {
  /** In the order of creation. The list stays the same object until an entity enters or leaves it. */
  readonly keys: readonly string[];
  /** A copy of a field of one of the query's components. */
  read(key: string, component: string, field: string): number[];
}

/** They have no fields, and tell what an entity is. */
const KINDS = [Robot, Part, Prop, Controller];

export function createQuery(entities: Entities, names: readonly string[]): Query {
  const known = [...entities.types.filter((type) => type !== Rendered), ...KINDS];
  checkInteger("The count of a query's components", names.length, 1);
  const terms = names.map((name) => {
    const term = known.find((type) => type.name === name);
    if (term) return term;
    const choices = known.map((type) => type.name);
    throw unknownName('component', name, choices);
  });
  const query = entities.query(terms, (found) => Object.freeze(found.map((entity) => entities.keyOf(entity))));
  return {
    get keys() {
      return query.items;
    },
    read(key, component, field) {
      const term = terms[names.indexOf(component)];
      if (!term) throw unknownName('component', component, names);
      return Array.from(valuesOf(entities, key, 'fields' in term ? term : { name: component, fields: {} }, field));
    },
  };
}
