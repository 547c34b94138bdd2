import { addComponent, addEntity, createWorld, hasComponent, removeComponent, removeEntity } from 'bitecs';
import { LinkworkError } from '../base/errors.ts';
import { withRoom } from '../math/buffers.ts';

/** Each field holds a fixed count of numbers per entity. A component with no fields is a tag. */
export interface ComponentType<Field extends string = string> {
  readonly name: string;
  readonly fields: Readonly<Record<Field, number>>;
}

/** An entity's values start at its id times the field's size. The arrays are replaced as the world grows. */
type Store<Field extends string = string> = Record<Field, Float64Array>;

/** One world's entities and component stores. bitecs reuses ids, so each entity also has a lasting key. */
export class Entities {
  readonly #world = createWorld();
  readonly #ids = new Map<string, number>();
  readonly #keys = new Map<number, string>();
  readonly #stores = new Map<ComponentType, Store>();

  get types(): ComponentType[] {
    return [...this.#stores.keys()];
  }

  /** In the order of creation. */
  get keys(): string[] {
    return [...this.#ids.keys()];
  }

  find(key: string): number | undefined {
    return this.#ids.get(key);
  }

  store<Field extends string>(type: ComponentType<Field>): Store<Field> {
    const known = this.#stores.get(type);
    if (known) return known;
    if (this.types.some(({ name }) => name === type.name)) {
      throw new LinkworkError('NAME_TAKEN', `There is already a component "${type.name}". Choose another name.`);
    }
    const store: Store = {};
    for (const field of Object.keys(type.fields)) store[field] = new Float64Array(0);
    this.#stores.set(type, store);
    return store;
  }

  create(key: string, ...types: ComponentType[]): number {
    if (this.#ids.has(key)) throw new LinkworkError('NAME_TAKEN', `There is already a ${key}. Choose another name.`);
    const entity = addEntity(this.#world);
    this.#ids.set(key, entity);
    this.#keys.set(entity, key);
    for (const type of types) this.add(entity, type);
    return entity;
  }

  destroy(entity: number): void {
    removeEntity(this.#world, entity);
    this.#ids.delete(this.#keys.get(entity) as string);
    this.#keys.delete(entity);
  }

  /** The component starts as zeros, whatever an earlier entity of this id left. */
  add(entity: number, type: ComponentType): void {
    const store = this.store(type);
    addComponent(this.#world, entity, store);
    for (const [field, size] of Object.entries(type.fields)) {
      store[field] = withRoom(store[field], size * (entity + 1)).fill(0, size * entity, size * (entity + 1));
    }
  }

  remove(entity: number, type: ComponentType): void {
    removeComponent(this.#world, entity, this.store(type));
  }

  has(entity: number, type: ComponentType): boolean {
    return hasComponent(this.#world, entity, this.store(type));
  }

  /**
   * Sorted by key, because bitecs' ids depend on what was removed before. A bitecs query would cost a short-lived world
   * more to set up than this scan does.
   */
  with(type: ComponentType): { key: string; entity: number }[] {
    const store = this.store(type);
    const found = [];
    for (const [key, entity] of this.#ids) if (hasComponent(this.#world, entity, store)) found.push({ key, entity });
    return found.sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** A live view of one entity's field, valid until the next entity or component is added. */
  values<Field extends string>(entity: number, type: ComponentType<Field>, field: Field): Float64Array {
    const size = type.fields[field];
    return this.store(type)[field].subarray(size * entity, size * (entity + 1));
  }
}
