import type { App, Command } from '../app.ts';
import { region } from '../ui/dom.ts';

/** A tool that is on or off, with its button over the viewport. */
export function addToggle(app: App, command: Omit<Command, 'run'>, toggled?: (on: boolean) => unknown, on = false) {
  const run = (): unknown => {
    tool.on = !tool.on;
    node.ariaPressed = String(tool.on);
    return toggled?.(tool.on);
  };
  const node = region('tools').appendChild(app.addCommand({ ...command, run }));
  const tool = { on, node };
  node.ariaPressed = String(on);
  return tool;
}
