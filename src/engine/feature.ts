import type { ComponentType } from '../ecs/entities.ts';
import type { Section } from '../ecs/snapshot-format.ts';
import type { World } from '../ecs/world.ts';
import type { Detector } from '../systems/collision/detector.ts';

/** What a feature works on. */
export interface Core {
  readonly world: World;
  readonly detector: Detector;
  /** The user's code that is running in a feature's `beforeTick`, as messages name it. */
  caller: string | undefined;
}

/** Plain data, which a recording holds as JSON. The same inputs at the same ticks give the same run. */
export interface Tagged {
  readonly type: string;
}

export interface InputKind<Input> {
  /** For an input from a file: the checks that the caller's arguments got. Its values stay as they are, to the bit. */
  check(world: World, input: Input): void;
  apply(core: Core, input: Input): void;
}

/** A feature's entries in a snapshot's header, which say what exists. Each phase runs for all features in turn. */
export interface ScenePart<Own> {
  describe(world: World): Own;
  check(world: World, scene: Own): void;
  /** Removes what the scene lacks. */
  prune?(world: World, scene: Own): void;
  build(world: World, scene: Own): void;
}

/** One kind of state, with all that changes it and keeps it. `FEATURES` lists them. */
export interface Feature<Input extends Tagged = never, Scene = unknown> {
  /** Snapshots and hashes cover these. */
  readonly components?: readonly ComponentType[];
  readonly inputs: { readonly [Type in Input['type']]: InputKind<Extract<Input, { type: Type }>> };
  readonly scene?: ScenePart<Scene>;
  /** State that is in no component. */
  save?(core: Core): Section[];
  /** Once all components are restored: reads what `save` gave, and derives what follows from them. */
  load?(core: Core, take: (name: string) => Section | undefined): void;
  /** Goes back to time zero. */
  reset?(core: Core): void;
  /** Told of every feature's inputs once they are applied, or with `followed` of those types alone. */
  follow?(core: Core, input: Tagged): void;
  readonly followed?: readonly string[];
  beforeTick?(core: Core, submit: (input: Input) => void): void;
  /** In each tick, once the poses are those of its end, and before their contacts are found. */
  afterPhysics?(core: Core): void;
}

export const isSameData = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);
