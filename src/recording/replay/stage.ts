// An empty world with a recording's robots at hand, for playback, verification and branches.

import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { LogLevel } from '../../base/log.ts';
import type { Engine } from '../../engine/engine.ts';
import { initRapier } from '../../geometry/rapier.ts';
import { loadBundle } from '../../model/load-robot.ts';
import type { RobotBundle, RobotModel } from '../../model/robot-model.ts';
import { type Block, damaged, type Tape } from '../file/format.ts';
import type { RecordOptions } from '../recorder/record-options.ts';
import { engineWith } from './bare-engine.ts';

const models = new WeakMap<RobotBundle, RobotModel | Promise<RobotModel>>();

export async function loadModels(tape: Tape): Promise<Map<string, RobotModel>> {
  await initRapier();
  const loaded = new Map<string, RobotModel>();
  for (const [key, load] of tape.robots) {
    try {
      const bundle = await load();
      const model = tape.models?.get(key) ?? models.get(bundle) ?? loadBundle(bundle);
      models.set(bundle, model);
      loaded.set(key, await model);
    } catch (error) {
      throw asDamage(tape, error);
    }
  }
  return loaded;
}

export async function emptyEngine(tape: Tape, logLevel: LogLevel): Promise<Engine> {
  return engineWith(await loadModels(tape), logLevel);
}

/** Whatever goes wrong with data from a recording is the recording's fault. */
export function asDamage({ name }: Tape, error: unknown): LinkworkError {
  const isClear = error instanceof LinkworkError && /^(NEWER_FORMAT|RECORDING_CHANGED|BAD_RECORDING)$/.test(error.code);
  return isClear ? error : damaged(name, messageOf(error).replace(/\.$/, ''), error);
}

export interface Start {
  readonly realTimeFactor: number;
  readonly paused: boolean;
  /** What to record to, and the blocks that the new recording begins with. */
  readonly record?: { readonly options: true | string | RecordOptions; readonly past: Iterable<Block> };
}

/** Puts the public face on an engine that a playback or a branch has filled. */
export type Adopt<Sim> = (engine: Engine, start: Start) => Promise<Sim>;
