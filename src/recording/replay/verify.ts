import { messageOf } from '../../base/errors.ts';
import { decodeSnapshot } from '../../ecs/snapshot-format.ts';
import type { Engine } from '../../engine/engine.ts';
import { platform } from '../../engine/platform.ts';
import { ENGINE_REVISION } from '../../engine/revision.ts';
import { hashState } from '../../engine/snapshot.ts';
import { digestsOf, firstDifference, stateOf } from '../digests.ts';
import { columnsOf, HEAD, rowSize, STORED_CONTACT, TIME } from '../file/columns.ts';
import type { Block, Digests, Tape } from '../file/format.ts';
import { layoutOf, RowBuffer } from '../rows.ts';
import { Replayer } from './replayer.ts';
import { asDamage, emptyEngine } from './stage.ts';

export interface Verification {
  readonly verified: boolean;
  /** Of the state that simulating again led to, if it was the recorded one. */
  readonly stateHash?: string;
  /** The first tick that came out differently, and the part of the state. */
  readonly mismatch?: { readonly tick: number; readonly component: string };
  /** Why it is not verified. */
  readonly reason?: string;
}

interface Difference {
  readonly component: string;
  readonly detail: string;
}

const NO_SIGNALS = new Float64Array(0);
const differ = (a: number, b: number): boolean => a !== b && !(Number.isNaN(a) && Number.isNaN(b));

export async function verify(tape: Tape): Promise<Verification> {
  if (tape.engineRevision !== ENGINE_REVISION) {
    const reason =
      `It was recorded with engine revision ${tape.engineRevision}, and this release has revision ${ENGINE_REVISION}, ` +
      'which computes other bits. It plays and exports here; verify it with the release that made it.';
    return { verified: false, reason };
  }
  const engine = await emptyEngine(tape, 'silent');
  try {
    const replayer = new Replayer(engine, tape.blocks[0].load());
    for (const entry of tape.blocks) {
      const found = compareBlock(engine, replayer, entry.load());
      if (found) {
        const { tick } = replayer;
        const reason = `Tick ${tick} differs in ${found.component}: ${found.detail}`;
        return { verified: false, mismatch: { tick, component: found.component }, reason };
      }
      await platform.pause(0);
    }
    return { verified: true, stateHash: hashState(engine) };
  } catch (error) {
    throw asDamage(tape, error);
  } finally {
    engine.dispose();
  }
}

function compareBlock(engine: Engine, replayer: Replayer, block: Block): Difference | undefined {
  const compareDigests = (recorded: Digests | undefined): Difference | undefined => {
    const component = recorded && firstDifference(digestsOf(stateOf(engine)), recorded);
    return component === undefined ? undefined : { component, detail: 'its hash is not the recorded one.' };
  };
  const atStart = compareDigests(block.snapshot && digestsOf(decodeSnapshot(block.snapshot)));
  if (atStart) return atStart;
  const rows = new RowComparer(engine, block);
  const checks = new Map(block.checks.map(({ tick, digests }) => [tick, digests]));
  try {
    for (const tick of replayer.run(block)) {
      const found = compareDigests(checks.get(tick)) ?? rows.compare(tick);
      if (found) return found;
    }
    replayer.finishBlock();
  } catch (error) {
    return { component: 'Input', detail: `it cannot be run. ${messageOf(error)}` };
  }
  if (block.stateHash === undefined) return undefined;
  const hash = hashState(engine);
  if (hash === block.stateHash) return undefined;
  const detail = `it is ${hash}, where ${block.stateHash} was recorded.`;
  return compareDigests(block.digests) ?? { component: 'stateHash', detail };
}

/** Compares the world with a block's rows, which are taken in order. */
class RowComparer {
  readonly #engine: Engine;
  readonly #block: Block;
  readonly #rows: RowBuffer;
  readonly #size: number;
  #revision = -1;
  #contactsAt = 0;

  constructor(engine: Engine, block: Block) {
    this.#engine = engine;
    this.#block = block;
    this.#rows = new RowBuffer(engine.world);
    this.#size = rowSize(block.layout);
  }

  compare(tick: number): Difference | undefined {
    const { world, detector } = this.#engine;
    const { layout, states, contacts, firstTick } = this.#block;
    const rows = this.#rows;
    if (world.revision !== this.#revision) {
      if (JSON.stringify(layoutOf(world, layout.signals)) !== JSON.stringify(layout)) {
        return { component: 'Scene', detail: 'it has other bodies than were recorded.' };
      }
      this.#revision = world.revision;
      detector.refresh();
      rows.fit({ ...layout, signals: [] });
    }
    rows.clear();
    rows.add(0, NO_SIGNALS, world.contacts);
    const start = this.#size * (tick - firstTick);
    // The contacts' count and force come last: a difference in them follows from one in the bodies.
    for (let step = 0; step < rows.stateCount; step++) {
      const at = (step + HEAD.length) % rows.stateCount;
      if (at === TIME || !differ(rows.states[at], states[start + at])) continue;
      const { name, component } = columnsOf(layout)[at];
      return { component, detail: `${name} is ${rows.states[at]}, where ${states[start + at]} was recorded.` };
    }
    for (let at = 0; at < rows.contactCount; at++) {
      if (!differ(rows.contacts[at], contacts[this.#contactsAt + at])) continue;
      const detail = `contact ${Math.floor(at / STORED_CONTACT.size)} is not the recorded one.`;
      return { component: 'Contact.points', detail };
    }
    this.#contactsAt += rows.contactCount;
    return undefined;
  }
}
