// What a recording is made of. docs/recording-format.md is the specification.
import { checkInteger } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import type { RobotBundle, RobotModel } from '../../model/robot-model.ts';

export const FORMAT_VERSION = 2;

/** The writer's name in the MCAP header. */
export const LIBRARY = 'linkwork';

/** The name of the MCAP metadata record that holds the versions. */
export const METADATA_NAME = 'linkwork';

/** Whose numbers a row of states holds. */
export interface Layout {
  readonly robots: readonly { readonly name: string; readonly joints: readonly string[]; readonly freedoms: number }[];
  readonly props: readonly string[];
  readonly signals: readonly string[];
}

export interface Marker {
  readonly tick: number;
  readonly time: number;
  /** "contact" and "release" are where two bodies begin and cease to touch; "jump" is a reset or a restore. */
  readonly kind: 'contact' | 'release' | 'warning' | 'jump';
  readonly text: string;
}

/** A short hash for each component of the state. */
export type Digests = Readonly<Record<string, number>>;

/** All that is known of a block without loading it. Its rows are those of the ticks `firstTick` to `lastTick`. */
export interface BlockOutline {
  /** The last tick before the block. Only the opening block has a row for it. */
  readonly startTick: number;
  readonly firstTick: number;
  readonly lastTick: number;
  readonly startTime: number;
  readonly endTime: number;
  readonly layout: Layout;
  /** The settings, robots and props, as a snapshot describes them. */
  readonly scene: unknown;
  /** Of the state at the block's end. */
  readonly stateHash: string | undefined;
}

/** All of a block but its numbers. */
export interface BlockHeader extends BlockOutline {
  /** Of the state right after these ticks. */
  readonly checks: readonly { readonly tick: number; readonly digests: Digests }[];
  /** Of the state at the block's end. */
  readonly digests: Digests | undefined;
  readonly markers: readonly Marker[];
}

/** A few simulated seconds, and one record of the file. */
export interface Block extends BlockHeader {
  /** The state at the block's start, in some blocks. */
  readonly snapshot: Uint8Array | undefined;
  readonly inputs: Uint8Array;
  readonly states: Float64Array;
  readonly contacts: Float32Array;
}

/** What a file shows to Foxglove's viewers, a simulated second. It is made from the rows as the file is written. */
export interface DisplayRates {
  /** 0 for no channel at all. */
  readonly displayRate: number;
  /** Absent for a few dozen in all. */
  readonly imageRate?: number;
}

export const DISPLAY_RATE = 10;

export interface BlockEntry extends BlockOutline {
  readonly hasSnapshot: boolean;
  /** Absent where they have to be loaded. */
  readonly markers: readonly Marker[] | undefined;
  load(): Block;
}

/** A recording's contents, in a file or in memory. The first block has a snapshot. */
export interface Tape {
  /** For messages. */
  readonly name: string;
  readonly engineRevision: number;
  readonly complete: boolean;
  readonly display: DisplayRates;
  readonly blocks: readonly BlockEntry[];
  /** Each robot's files, by the key that scenes know it by. */
  readonly robots: ReadonlyMap<string, () => Promise<RobotBundle>>;
  /** Those that are loaded already, as in a recording that is still being made. */
  readonly models?: ReadonlyMap<string, RobotModel>;
}

export function entryFor(
  { startTick, firstTick, lastTick, startTime, endTime, layout, scene, stateHash }: BlockOutline,
  rest: Omit<BlockEntry, keyof BlockOutline>,
): BlockEntry {
  return { startTick, firstTick, lastTick, startTime, endTime, layout, scene, stateHash, ...rest };
}

export function entryInMemory(block: Block): BlockEntry {
  return entryFor(block, { hasSnapshot: block.snapshot !== undefined, markers: block.markers, load: () => block });
}

export function damaged(name: string, problem: string, cause?: unknown): LinkworkError {
  return new LinkworkError('BAD_RECORDING', `${name} is damaged: ${problem}. Copy or record it again.`, { cause });
}

export function entryAt(blocks: readonly BlockEntry[], tick: number): BlockEntry {
  return blocks.find(({ lastTick }) => lastTick >= tick) as BlockEntry;
}

export function checkTick(blocks: readonly BlockEntry[], tick: number): number {
  return checkInteger('The tick', tick, blocks[0].firstTick, blocks[blocks.length - 1].lastTick);
}
