import type { Command } from 'commander';
import { printable } from '../../base/log.ts';
import { openRecording, type Recording, type Verification } from '../library.ts';
import { EXIT_FAILED_CHECK, report } from './shared.ts';

const NOT_ASKED: Verification = { verified: false };

/** Says on the error stream if the file was cut short. */
export async function openAndWarn(file: string): Promise<Recording> {
  const recording = await openRecording(file);
  if (!recording.complete) {
    const message = `${file} was cut short. It holds the run up to tick ${recording.range.lastTick}.`;
    console.warn(printable(`warning INCOMPLETE_RECORDING: ${message}`));
  }
  return recording;
}

export function addReplayCommand(program: Command): void {
  program
    .command('replay')
    .description('summarise a recording, or simulate it again and compare')
    .argument('<recording>', 'an .mcap file that Linkwork recorded')
    .option('--verify', 'simulate again from the inputs, and name the first tick that differs')
    .option('--json', 'print one JSON value')
    .action(async (file: string, flags: { verify?: boolean; json?: boolean }) => {
      const recording = await openAndWarn(file);
      const { complete, engineRevision, range, markers } = recording;
      const { verified, mismatch, reason, ...replayed } = flags.verify ? await recording.verify() : NOT_ASKED;
      const stateHash = recording.stateHash ?? replayed.stateHash ?? null;
      const { firstTick, lastTick: ticks, startTime, endTime: time } = range;
      const warnings = markers.filter(({ kind }) => kind === 'warning');
      const contacts = markers.filter(({ kind }) => kind === 'contact');
      const result = { ticks, firstTick, time, complete, verified, stateHash, engineRevision, mismatch, reason };
      report(flags, result, () => [
        `${file}: ticks ${firstTick} to ${ticks}, ${(time - startTime).toFixed(3)} s, ${complete ? 'complete' : 'incomplete'}`,
        `Engine revision ${engineRevision}, last state hash ${stateHash ?? 'not stored'}`,
        `Contacts begun: ${contacts.length}. Warnings: ${warnings.length}.`,
        ...warnings.slice(0, 20).map(({ tick, text }) => `  tick ${tick}, ${text}`),
        ...(verified ? ['Verified: every tick came out the same, bit for bit.'] : []),
      ]);
      if (!reason) return;
      console.error(printable(`${file} is not verified. ${reason}`));
      process.exitCode = EXIT_FAILED_CHECK;
    });
}
