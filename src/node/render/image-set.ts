import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { LinkworkError } from '../../base/errors.ts';
import { describeWarning } from '../../base/log.ts';
import { capture } from '../../engine/features/sensors/read.ts';
import { colorPng, depthPng, labelsPng } from '../../sensors/png.ts';
import { Progress } from '../batch/progress.ts';
import { stopSignal } from '../batch/stop-signal.ts';
import type { Playback } from '../library.ts';
import { UNFINISHED, writeFailure, writeFileWhole } from '../write-file.ts';
import type { Plan } from './plan.ts';

const DESCRIPTION = 'images.json';
const KINDS = { color: colorPng, depth: depthPng, labels: labelsPng };

export interface Written {
  readonly frames: number;
  readonly resumed: number;
  readonly complete: boolean;
}

/** Two sets are never mixed in one folder. */
async function claim(out: string, description: string, resume: boolean): Promise<void> {
  const entries = await mkdir(out, { recursive: true })
    .then(() => readdir(out))
    .catch((error) => Promise.reject(writeFailure(out, error)));
  const isUnclaimed = entries.every((name) => name.replace(UNFINISHED, '') === DESCRIPTION && name !== DESCRIPTION);
  if (isUnclaimed) return writeFileWhole(join(out, DESCRIPTION), description);
  const isSame = description === (await readFile(join(out, DESCRIPTION), 'utf8').catch(() => ''));
  if (isSame && resume) return;
  const problem = isSame
    ? 'holds these images already. Add --resume to do the rest'
    : 'holds other files than this recording, these frames and these cameras give. Name an empty folder';
  throw new LinkworkError('INVALID_ARGUMENT', `${out} ${problem}.`);
}

/** A run that was killed leaves parts of files, which a reader of the folder would take for frames. */
async function prepare(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    for (const name of await readdir(folder)) if (UNFINISHED.test(name)) await rm(join(folder, name));
  } catch (error) {
    throw writeFailure(folder, error);
  }
}

/** Each file is written whole, so one that exists is done. */
export async function writeImages(
  playback: Playback,
  plan: Plan,
  out: string,
  resume: boolean,
  silent: boolean,
): Promise<Written> {
  await claim(out, plan.description, resume);
  await prepare(out);
  for (const folder of new Set(plan.shots.map((shot) => join(out, shot.folder)))) {
    for (const kind of ['', ...Object.keys(KINDS)]) await prepare(join(folder, kind));
  }
  for (const [path, text] of plan.tables) await writeFileWhole(join(out, path), text);
  const pathOf = ({ folder, tick }: Plan['shots'][number], kind: string): string =>
    join(out, folder, kind, `${String(tick).padStart(7, '0')}.png`);
  const left = plan.shots.filter((shot) => Object.keys(KINDS).some((kind) => !existsSync(pathOf(shot, kind))));
  const resumed = plan.shots.length - left.length;
  const [progress, stop, { world }] = [new Progress(plan.shots.length, silent), stopSignal(), playback.sim.context];
  world.log.listeners.add((warning) => progress.note(describeWarning(warning)));
  progress.begin(resumed);
  let frames = resumed;
  for (const shot of left) {
    if (stop.aborted) break;
    playback.seek(shot.tick);
    const image = capture(world, shot.camera);
    await Promise.all(
      Object.entries(KINDS).map(([kind, encode]) => writeFileWhole(pathOf(shot, kind), encode(image, plan.labels))),
    );
    frames++;
    progress.advance();
  }
  progress.end();
  return { frames, resumed, complete: frames === plan.shots.length };
}
