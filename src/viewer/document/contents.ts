// Makes a draft and its files of what was loaded in another way: a robot, a cell, or a running scene.
import { CELL_VERSION, type RobotEntry } from '../../cell/cell.ts';
import { describeCell } from '../../cell/describe.ts';
import type { SourceOptions, ToolOptions } from '../../engine/features/robots/robot-options.ts';
import { fixedJawOf } from '../../model/fixed-jaw.ts';
import type { RobotBundle, RobotModel } from '../../model/robot-model.ts';
import { defaultEndEffector, tipLinkOf } from '../../model/tip-link.ts';
import { splitBundle } from '../../model/tools/tool-bundle.ts';
import type { LoadedCell } from '../../simulation/cells/load-cell.ts';
import type { Simulation } from '../../simulation/simulation.ts';
import { type Draft, isBundled, keyOf, type Role } from './draft.ts';
import { Shelf } from './shelf.ts';

/** The script's name in a zip, beside the cell. */
export const SCRIPT_FILE = 'scenario.ts';

export interface Contents {
  readonly draft: Draft;
  readonly shelf: Shelf;
}

function toolsOf(model: RobotModel, shelf: Shelf): ToolOptions[] | undefined {
  const { tools } = splitBundle(model.bundle);
  if (tools.length === 0) return undefined;
  return tools.map(({ bundle, mount: { origin, ...mount } }) => ({ ...shelf.add(bundle), ...mount, ...origin }));
}

/** The tip that a person would choose, where that is not the default. */
export function betterTipOf(model: RobotModel): string | undefined {
  if (model.endEffector !== undefined) return undefined;
  const end = tipLinkOf(model);
  const tip = fixedJawOf(model, end) ?? end;
  return tip === defaultEndEffector(model) ? undefined : tip;
}

/** A robot as the page sets one up: clear of the ground, with the tip that a person would choose. */
export function robotEntryOf(model: RobotModel, shelf: Shelf, bundled?: string): RobotEntry {
  const tools = toolsOf(model, shelf);
  const source = bundled ? { model: bundled } : shelf.add(tools ? splitBundle(model.bundle).arm : model.bundle);
  const entry = { ...source, tools, endEffector: betterTipOf(model), liftBase: true };
  shelf.know(model, entry);
  return entry;
}

/** `bundled` is its name, where it is one of those that come with Linkwork. */
export function contentsOfRobot(model: RobotModel, bundled?: string): Contents {
  const shelf = new Shelf();
  const cell = { version: CELL_VERSION, robots: [robotEntryOf(model, shelf, bundled)] };
  return { draft: { name: model.name, cell, script: '' }, shelf };
}

/** The entries keep the paths that the file gives. With `isRetooled`, the first robot's tools are not the file's. */
export function contentsOfCell({ cell, models }: LoadedCell, name: string, script = '', isRetooled = false): Contents {
  const shelf = new Shelf();
  const put = (source: SourceOptions, role: Role, bundle: RobotBundle): void => {
    if (!isBundled(source, role)) shelf.bundles.set(keyOf(source), bundle);
  };
  const robots = cell.robots.map((given, i) => {
    const { arm, tools } = splitBundle(models[i].bundle);
    const robot = isRetooled && i === 0 ? { ...given, tools: toolsOf(models[i], shelf) } : given;
    put(robot, 'robot', tools.length > 0 ? arm : models[i].bundle);
    for (const [k, tool] of (robot.tools ?? []).entries()) put(tool, 'tool', tools[k].bundle);
    shelf.know(models[i], robot);
    return robot;
  });
  for (const [i, part] of (cell.props ?? []).filter(({ model }) => model !== undefined).entries()) {
    put(part, 'part', models[robots.length + i].bundle);
    shelf.know(models[robots.length + i]);
  }
  return { draft: { name, cell: { ...cell, robots }, script }, shelf };
}

/** As it stands, at rest. */
export function contentsOfSimulation(sim: Simulation, name: string): Contents {
  const shelf = new Shelf();
  const cell = describeCell(sim.context.world, (bundle, origin) =>
    origin?.kind === 'bundled' ? { model: origin.model } : shelf.add(bundle),
  );
  const robots = cell.robots.map((robot, i) => {
    const { poses } = sim.robots[i];
    return Object.keys(poses).length > 0 ? { ...robot, poses } : robot;
  });
  return { draft: { name, cell: { ...cell, robots, program: sim.program }, script: '' }, shelf };
}
