// Options and output that several commands have in common.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { LOG_LEVELS, type LogLevel, printable } from '../../base/log.ts';
import type { RobotOptions, ToolOptions } from '../../engine/features/robots/robot-options.ts';

export const EXIT_FAILED_CHECK = 1;
export const EXIT_BAD_INPUT = 2;

export interface RobotFlags {
  package?: Record<string, string>;
  arg?: Record<string, string>;
  entry?: string;
  gltfUp?: 'y' | 'z';
  tool?: ToolOptions[];
}

export interface OutputFlags {
  json?: boolean;
  logLevel: LogLevel;
}

/** Collects a repeated NAME=VALUE flag. */
export function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const split = text.indexOf('=');
  if (split < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...earlier, [text.slice(0, split)]: text.slice(split + 1) };
}

/** Collects a repeated --tool: a model, or a tool's options as JSON. */
function tool(text: string, earlier: ToolOptions[] = []): ToolOptions[] {
  try {
    return [...earlier, text.startsWith('{') ? JSON.parse(text) : { model: text }];
  } catch {
    throw new InvalidArgumentError('Give a model, or JSON such as {"model": "gripper", "link": "tool0"}.');
  }
}

export function withRobotFlags(command: Command): Command {
  return command
    .option('--package <NAME=DIR>', 'the folder of a ROS package (repeatable)', assignment)
    .option('--arg <NAME=VALUE>', 'a xacro argument (repeatable)', assignment)
    .option('--tool <MODEL|JSON>', 'a tool to mount, such as "gripper" (repeatable)', tool)
    .option('--entry <FILE>', 'which description to take from a folder or zip')
    .addOption(new Option('--gltf-up <AXIS>', "the glTF meshes' up axis").choices(['y', 'z']));
}

export function robotOptions(model: string | undefined, flags: RobotFlags): RobotOptions {
  const { entry, gltfUp } = flags;
  return { model, packages: flags.package, xacroArgs: flags.arg, entry, gltfUp, tools: flags.tool };
}

export function withOutputFlags(command: Command): Command {
  return command
    .option('--json', 'print one JSON value')
    .addOption(new Option('--log-level <LEVEL>', 'what goes to standard error').choices(LOG_LEVELS).default('warn'));
}

/** Prints the result as JSON, or as the given lines. */
export function report(flags: Pick<OutputFlags, 'json'>, result: unknown, lines: () => string[]): void {
  console.log(flags.json ? JSON.stringify(result) : printable(lines().join('\n')));
}
