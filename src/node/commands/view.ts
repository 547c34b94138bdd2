import type { Command } from 'commander';
import '../library.ts';
import type { ViewFlags } from '../server/view.ts';
import { assignment, withRobotFlags } from './shared.ts';

export function addViewCommand(program: Command): void {
  withRobotFlags(program.command('view').description('open the viewer in a browser'))
    .argument(
      '[subject]',
      'a robot (URDF, xacro, MJCF, folder or zip), a cell, a scenario file, a scene or a recording (.mcap)',
    )
    .option('--param <NAME=VALUE>', "one of the scenario's parameters (repeatable)", assignment)
    .option('--port <N>', 'the port on 127.0.0.1; 0 takes 7416, or else any free one', Number, 0)
    .option('--no-open', 'print the address without starting a browser')
    .action(async (subject: string | undefined, flags: ViewFlags) =>
      (await import('../server/view.ts')).view(subject, flags),
    );
}
