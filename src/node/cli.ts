#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { LinkworkError } from '../base/errors.ts';
import { printable } from '../base/log.ts';
import { addBatchCommand } from './commands/batch.ts';
import { addExportCommand } from './commands/export.ts';
import { addInspectCommand } from './commands/inspect.ts';
import { addRenderCommand } from './commands/render.ts';
import { addReplayCommand } from './commands/replay.ts';
import { addRunCommand } from './commands/run.ts';
import { EXIT_BAD_INPUT } from './commands/shared.ts';
import { addViewCommand } from './commands/view.ts';
import { addWorkerCommand } from './commands/worker.ts';

// A reader that has had enough, such as `head`, or a terminal that has closed, is no reason to fail a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && !(error.code === 'EIO' && stream.isTTY)) throw error;
  });
}

const program = new Command('linkwork').description(manifest.description).version(manifest.version).exitOverride();
addViewCommand(program);
addInspectCommand(program);
addRunCommand(program);
addReplayCommand(program);
addExportCommand(program);
addRenderCommand(program);
addBatchCommand(program);
addWorkerCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof LinkworkError) console.error(printable(`error ${error.code}: ${error.message}`));
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
}
