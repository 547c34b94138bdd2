import { checkChoice, checkOptions } from '../../base/checks.ts';
import { LOG_LEVELS, type LogLevel } from '../../base/log.ts';
import type { Engine } from '../../engine/engine.ts';
import { ENGINE_REVISION } from '../../engine/revision.ts';
import { checkRealTimeFactor } from '../../engine/runner.ts';
import { hashState, takeSnapshot } from '../../engine/snapshot.ts';
import { contactsBefore, rowSize, TIME } from '../file/columns.ts';
import { type Block, type BlockEntry, entryAt, type Tape } from '../file/format.ts';
import type { RecordOptions } from '../recorder/record-options.ts';
import { Projector } from './projector.ts';
import { Replayer } from './replayer.ts';
import { type Adopt, asDamage, emptyEngine } from './stage.ts';

/** As for `Simulation.create`, but `record` is true by default. */
export interface BranchOptions {
  readonly record?: boolean | string | RecordOptions;
  readonly realTimeFactor?: number;
  readonly logLevel?: LogLevel;
}

export async function branch<Sim>(tape: Tape, tick: number, options: BranchOptions, adopt: Adopt<Sim>): Promise<Sim> {
  checkOptions('branch', options, ['record', 'realTimeFactor', 'logLevel']);
  const { record = true } = options;
  const realTimeFactor = checkRealTimeFactor(options.realTimeFactor ?? Infinity);
  const engine = await emptyEngine(tape, checkChoice('logLevel', options.logLevel ?? 'warn', LOG_LEVELS));
  const blocks = tape.blocks.slice(0, tape.blocks.indexOf(entryAt(tape.blocks, tick)) + 1);
  const isExact = tape.engineRevision === ENGINE_REVISION;
  // The replay adds systems and repeats old warnings, so it gets a world of its own.
  const scratch = await emptyEngine(tape, 'silent');
  let last: Block;
  try {
    last = replayTo(scratch, blocks, tick);
    if (!isExact) {
      new Projector(scratch).show(blocks[blocks.length - 1], tick);
      scratch.detector.restart(() => true);
    }
    engine.submit({ type: 'restore', snapshot: takeSnapshot(scratch) });
  } catch (error) {
    throw asDamage(tape, error);
  } finally {
    scratch.dispose();
  }
  if (!isExact) {
    const message =
      `${tape.name} was made with engine revision ${tape.engineRevision}, not ${ENGINE_REVISION}. The branch starts ` +
      'from the stored positions, velocities and commands, and its recording starts here.';
    engine.world.log.warn({ code: 'INEXACT_BRANCH', message });
  }
  const kept = isExact ? past(blocks.slice(0, -1), last) : [];
  return adopt(engine, {
    realTimeFactor,
    paused: false,
    ...(record !== false && { record: { options: record, past: kept } }),
  });
}

function* past(earlier: readonly BlockEntry[], last: Block): Iterable<Block> {
  for (const entry of earlier) yield entry.load();
  yield last;
}

/** Simulates from the latest snapshot to `tick`, which is in the last block. Returns that block as far as the tick. */
function replayTo(engine: Engine, entries: readonly BlockEntry[], tick: number): Block {
  const blocks = entries.slice(entries.findLastIndex(({ hasSnapshot }) => hasSnapshot)).map((entry) => entry.load());
  const replayer = new Replayer(engine, blocks[0]);
  const block = blocks.pop() as Block;
  for (const earlier of blocks) {
    Array.from(replayer.run(earlier));
    replayer.finishBlock();
  }
  Array.from(replayer.run(block, tick));
  const [size, rows] = [rowSize(block.layout), tick + 1 - block.firstTick];
  const endTime = block.states[size * (rows - 1) + TIME];
  return {
    ...block,
    lastTick: tick,
    endTime,
    stateHash: hashState(engine),
    digests: undefined,
    inputs: block.inputs.subarray(0, replayer.submittedBytes),
    states: block.states.subarray(0, size * rows),
    contacts: block.contacts.subarray(0, contactsBefore(block.states, size, rows)),
    checks: block.checks.filter((check) => check.tick <= tick),
    markers: block.markers.filter((marker) => marker.tick <= tick),
  };
}
