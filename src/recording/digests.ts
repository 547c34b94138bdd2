import type { Snapshot } from '../ecs/snapshot-format.ts';
import type { Engine } from '../engine/engine.ts';
import { captureState } from '../engine/snapshot.ts';
import { hashBytes } from '../math/hash.ts';
import type { Digests } from './file/format.ts';

/** What `stateHash` covers. */
export const stateOf = (engine: Engine): Snapshot<object> => captureState(engine, false);

const digest = (bytes: Uint8Array): number => Number.parseInt(hashBytes(bytes).slice(0, 8), 16);

/** Where a hash says that two states differ, these say in what. */
export function digestsOf({ scene, sections }: Snapshot<object>): Digests {
  const digests: Record<string, number> = {};
  for (const [name, part] of Object.entries(scene)) {
    digests[`Scene.${name}`] = digest(new TextEncoder().encode(JSON.stringify(part)));
  }
  for (const { name, rows } of sections) {
    // Adding zero drops the sign of −0, as a snapshot does.
    const values = Float64Array.from(rows.flatMap((row) => Array.from(row, (value) => value + 0)));
    digests[name] = digest(new Uint8Array(values.buffer));
  }
  return digests;
}

/** Components that only `recorded` has belong to plugins, which a replay does not run. */
export function firstDifference(replayed: Digests, recorded: Digests): string | undefined {
  return Object.keys(replayed).find((name) => replayed[name] !== recorded[name]);
}
