import type { Command } from 'commander';
import { invalid } from '../../base/checks.ts';
import { isSameFile } from '../same-file.ts';
import { openAndWarn } from './replay.ts';
import { report } from './shared.ts';

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description("write a recording's time series")
    .argument('<recording>', 'an .mcap file that Linkwork recorded')
    .requiredOption('--csv <FILE>', "time, each joint's position, velocity, torque and target, the tip's pose, signals")
    .option('--json', 'print one JSON value')
    .action(async (file: string, flags: { csv: string; json?: boolean }) => {
      if (isSameFile(file, flags.csv)) throw invalid('--csv', 'another file than the recording', flags.csv);
      const recording = await openAndWarn(file);
      await recording.saveCsv(flags.csv);
      const { complete, range } = recording;
      const rows = range.lastTick + 1 - range.firstTick;
      if (flags.json) report(flags, { csv: flags.csv, rows, complete }, () => []);
      // The output stream may be the CSV file.
      else console.warn(`Wrote ${rows} rows.`);
    });
}
