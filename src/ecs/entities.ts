import * as bitecs from 'bitecs';
import { LinkworkError } from '../base/errors.ts';
import { withRoom } from '../math/buffers.ts';
import { Query } from './query.ts';

/** Each field holds a fixed count of numbers per entity. A component with no fields is a tag. */
export interface ComponentType<Field extends string = string> {
  readonly name: string;
  readonly fields: Readonly<Record<Field, number>>;
  /** Whether its values may be infinite. */
  readonly unbounded?: boolean;
  /** Whether snapshots leave it out while no entity has it. */
  readonly optional?: boolean;
}

/** A component that is an object, such as a robot with its kernels. It is made from a spec, and no snapshot holds it. */
export class ObjectType<Value> {
  declare readonly value: Value;
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

export type Term = ComponentType | ObjectType<unknown>;

/** An entity's values start at its id times the field's size. The arrays are replaced as the world grows. */
type Store<Field extends string = string> = Record<Field, Float64Array>;

/** One world's entities and component stores. bitecs reuses ids, so each entity also has a lasting key. */
export class Entities {
  readonly #world = bitecs.createWorld();
  readonly #ids = new Map<string, number>();
  readonly #keys = new Map<number, string>();
  readonly #stores = new Map<ComponentType, Store>();
  readonly #objects = new Map<ObjectType<unknown>, unknown[]>();
  /** By id: an entity's place in the order of creation. */
  readonly #ranks: number[] = [];
  readonly #queries: Query<unknown>[] = [];
  #nextRank = 0;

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

  keyOf(entity: number): string {
    return this.#keys.get(entity) as string;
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
    const entity = bitecs.addEntity(this.#world);
    this.#ids.set(key, entity);
    this.#keys.set(entity, key);
    this.#ranks[entity] = this.#nextRank++;
    for (const type of types) this.add(entity, type);
    return entity;
  }

  destroy(entity: number): void {
    bitecs.removeEntity(this.#world, entity);
    this.#ids.delete(this.keyOf(entity));
    this.#keys.delete(entity);
    for (const objects of this.#objects.values()) objects[entity] = undefined;
  }

  /** Counts these as created in this order, after all others. */
  reorder(entities: readonly number[]): void {
    for (const entity of entities) this.#ranks[entity] = this.#nextRank++;
    for (const query of this.#queries) query.invalidate();
  }

  /** By id. */
  objects<Value>(type: ObjectType<Value>): (Value | undefined)[] {
    if (!this.#objects.has(type)) this.#objects.set(type, []);
    return this.#objects.get(type) as Value[];
  }

  attach<Value>(entity: number, type: ObjectType<Value>, value: Value): void {
    this.objects(type)[entity] = value;
    bitecs.addComponent(this.#world, entity, this.objects(type));
  }

  /** The entities that have all these components, in the order of creation, as `arrange` lists them. */
  query<Item>(terms: readonly Term[], arrange: (entities: number[]) => readonly Item[]): Query<Item> {
    const stores = terms.map((term) => (term instanceof ObjectType ? this.objects(term) : this.store(term)));
    const query = new Query(() =>
      arrange([...bitecs.query(this.#world, stores)].sort((a, b) => this.#ranks[a] - this.#ranks[b])),
    );
    for (const hook of [bitecs.onAdd, bitecs.onRemove]) {
      bitecs.observe(this.#world, hook(...stores), () => query.invalidate());
    }
    this.#queries.push(query);
    return query;
  }

  /** A query for the objects of one type, on entities that have the `others` too. */
  queryObjects<Value>(type: ObjectType<Value>, ...others: Term[]): Query<Value> {
    return this.query([type, ...others], (entities) => entities.map((entity) => this.objects(type)[entity] as Value));
  }

  /** The component starts as zeros, whatever an earlier entity of this id left. */
  add(entity: number, type: ComponentType): void {
    const store = this.store(type);
    bitecs.addComponent(this.#world, entity, store);
    for (const [field, size] of Object.entries(type.fields)) {
      store[field] = withRoom(store[field], size * (entity + 1)).fill(0, size * entity, size * (entity + 1));
    }
  }

  remove(entity: number, type: ComponentType): void {
    bitecs.removeComponent(this.#world, entity, this.store(type));
  }

  has(entity: number, type: ComponentType): boolean {
    return bitecs.hasComponent(this.#world, entity, this.store(type));
  }

  /** Sorted by key, as snapshots list them. For one look, a scan is cheaper than setting up a query. */
  with(type: ComponentType): { key: string; entity: number }[] {
    const store = this.store(type);
    const found = [];
    for (const [key, entity] of this.#ids)
      if (bitecs.hasComponent(this.#world, entity, store)) found.push({ key, entity });
    return found.sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** A live view of one entity's field, valid until the next entity or component is added. */
  values<Field extends string>(entity: number, type: ComponentType<Field>, field: Field): Float64Array {
    const size = type.fields[field];
    return this.store(type)[field].subarray(size * entity, size * (entity + 1));
  }
}
