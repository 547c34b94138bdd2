// Edits that change which joints and links a robot has.

import { LinkworkError } from '../../base/errors.ts';
import type { Cell, RobotEntry } from '../../cell/cell.ts';
import { isMove } from '../../cell/program.ts';
import type { SourceOptions, ToolOptions } from '../../engine/features/robots/robot-options.ts';
import { multiplyQuats, quatFromAxisAngle, transformPoint } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { flangeOf } from '../../model/tools/flange.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import { betterTipOf } from '../document/contents.ts';
import { freeName } from '../document/draft.ts';
import { notify } from '../ui/notices.ts';
import { lengthOf } from '../viewport/framing.ts';
import type { Editor } from './editor.ts';
import { lastItem, withAdded } from './items.ts';
import { boxOf, WORKING_SHARE } from './placing.ts';
import { renameBodies, renameRobot } from './references.ts';

const POSTURES_TRIED = 40;
/** In metres and newtons. */
export const CUP = { radius: 0.01, force: 40 };

/** With the tool pointing down in front of the base, the elbow up and nothing touching; if the arm can do that. */
export function readyPose(handle: RobotHandle): number[] | undefined {
  const { robot, homePositions: home, model } = handle;
  const [reach, { base }] = [WORKING_SHARE * lengthOf(handle), handle.context.robot.spec];
  const position = transformPoint(base, [reach, 0, 0.6 * reach]);
  const moved = robot.jacobian(home);
  const random = new Random(1);
  const isArm = (joint: number) => moved.some((row) => row[joint] !== 0);
  const armJoints = model.jointNames.filter((_, joint) => isArm(joint));
  const elbow = model.links.find(({ joint }) => joint?.name === armJoints[(armJoints.length - 1) >> 1])?.name;
  const scoreOf = (q: number[]) =>
    robot.forwardKinematics(q, elbow).position[2] / reach - 0.01 * q.reduce((sum, angle) => sum + angle * angle, 0);
  const found = Array.from({ length: POSTURES_TRIED }, (_, i) => {
    const turn = multiplyQuats(base.quaternion, quatFromAxisAngle([0, 0, 1], (i * Math.PI) / 2));
    const seed = home.map((at, joint) => {
      const [lower, upper] = robot.jointLimits[joint];
      return isArm(joint) ? Math.min(Math.max(4 * random.next() - 2, lower), upper) : at;
    });
    return robot.inverseKinematics({ position, quaternion: multiplyQuats(turn, [1, 0, 0, 0]) }, { seed, attempts: 1 });
  });
  const ranked = found.filter(({ success }) => success).map(({ q }) => ({ q, score: scoreOf(q) }));
  const isOwn = (name: string) => model.links.some((link) => link.name === name);
  const isClear = (q: number[]) =>
    robot.distances(q, { within: 0 }).every(({ distance, linkB }) => distance > -1e-3 || isOwn(linkB));
  return ranked
    .sort((a, b) => b.score - a.score)
    .find(({ q }) => isClear(q))
    ?.q.map((angle) => Number(angle.toFixed(4)) + 0);
}

export async function standUp(editor: Editor, index: number): Promise<void> {
  await editor.editEntry({ kind: 'robots', index }, 'Stand the arm up', async (robot, cell) => {
    const initialPositions = await editor.measure(cell, (sim) => readyPose(sim.robots[index]));
    if (initialPositions) return { ...robot, initialPositions };
    throw new LinkworkError(
      'PLAN_FAILED',
      'This robot cannot point its tip down in front of it. Type its home instead.',
    );
  });
  editor.app.fitCamera();
}

/** Gives a robot other files or tools. What its entry says of each joint and link is kept for those that remain. */
export async function refit(editor: Editor, cell: Cell, index: number, changes: Partial<RobotEntry>): Promise<Cell> {
  const { shelf } = editor.doc;
  const was = cell.robots[index];
  const [before, after] = [await shelf.robotOf(was), await shelf.robotOf({ ...was, ...changes })];
  const { tools, ...source } = { ...was, ...changes };
  const plain = await editor.measure(
    { version: cell.version, robots: [{ ...sourceOf(source), tools }] },
    ({ context }) => context.robot.spec,
  );
  const carry = <Value>(values: readonly Value[] | undefined, defaults: readonly Value[]) =>
    values && after.jointNames.map((name, i) => values[before.jointNames.indexOf(name)] ?? defaults[i]);
  const numbers = (values: ArrayLike<number> | undefined) => carry(values && Array.from(values), plain.home);
  const hasLink = (name: string) => after.links.some((link) => link.name === name);
  const joints = Object.entries(was.joints ?? {}).filter(([name]) =>
    after.links.some(({ joint }) => joint?.name === name),
  );
  const poses = Object.entries(was.poses ?? {}).map(([name, values]) => [name, numbers(values)]);
  // A tool that is added takes the tip. One that goes leaves a chosen tip where it is.
  const isSameTip = after.endEffector === before.endEffector;
  const isTipKept =
    was.endEffector === undefined
      ? isSameTip
      : hasLink(was.endEffector) && (isSameTip || (tools?.length ?? 0) < (was.tools?.length ?? 0));
  const robot: RobotEntry = {
    ...was,
    ...changes,
    initialPositions: numbers(was.initialPositions),
    jointLimits: carry(was.jointLimits, plain.jointLimits),
    torqueLimits: carry(was.torqueLimits, plain.torqueLimits),
    joints: joints.length > 0 ? Object.fromEntries(joints) : undefined,
    poses: was.poses && Object.fromEntries(poses),
    endEffector: isTipKept ? was.endEffector : betterTipOf(after),
  };
  const prefix = index === 0 ? '' : `${was.name}/`;
  const gone = before.links.filter(({ name }) => !hasLink(name)).map(({ name }) => prefix + name);
  return renameBodies({ ...cell, robots: cell.robots.with(index, robot) }, (name) =>
    gone.includes(name) ? undefined : name,
  );
}

const sourceOf = ({ model, packages, xacroArgs, entry, gltfUp }: SourceOptions): SourceOptions => ({
  model,
  packages,
  xacroArgs,
  entry,
  gltfUp,
});

/** Says which link and prefix, where the defaults would be refused. */
export function mountOf(arm: RobotModel, taken: RobotModel, tool: RobotModel): Pick<ToolOptions, 'link' | 'prefix'> {
  const namesOf = ({ links }: RobotModel) =>
    links.flatMap(({ name, joint }) => [name, ...(joint ? [`:${joint.name}`] : [])]);
  const clashes = (prefix: string) =>
    namesOf(tool).some((name) => namesOf(taken).includes(name.replace(/^:?/, `$&${prefix}`)));
  let prefix = '';
  for (let count = 1; clashes(prefix); count++) prefix = `tool${count}_`;
  try {
    flangeOf(arm);
    return { prefix: prefix || undefined };
  } catch {
    return { prefix: prefix || undefined, link: arm.links[arm.links.length - 1].name };
  }
}

/** An arm that has no home of its own is stood up, as it is now meant for work. */
async function readied(editor: Editor, cell: Cell, index: number): Promise<Cell> {
  const robot = cell.robots[index];
  if (robot.initialPositions || robot.keyframe || robot.passive || robot.floatingBase) return cell;
  const initialPositions = await editor.measure(cell, ({ robots }) =>
    robots[index].keyframeNames.length > 0 ? undefined : readyPose(robots[index]),
  );
  return { ...cell, robots: cell.robots.with(index, { ...robot, initialPositions }) };
}

export async function addTool(editor: Editor, source: () => SourceOptions, replaces: boolean): Promise<void> {
  const { shelf } = editor.doc;
  const index = editor.armIndex;
  const change = async (cell: Cell) => {
    const [robot, tool] = [cell.robots[index], source()];
    const kept = replaces ? undefined : robot.tools;
    const models = [
      shelf.modelOf(robot, 'robot'),
      shelf.robotOf({ ...robot, tools: kept }),
      shelf.modelOf(tool, 'tool'),
    ] as const;
    const mount = mountOf(...(await Promise.all(models)));
    const fitted = await refit(editor, cell, index, { tools: [...(kept ?? []), { ...tool, ...mount }] });
    if (tool.model !== 'suction-cup') return readied(editor, fitted, index);
    const name = freeName('cup', fitted.suction?.map((cup) => cup.name) ?? []);
    const link = `${index === 0 ? '' : `${robot.name}/`}${mount.prefix ?? ''}suction_tcp`;
    const others = { ...fitted, suction: fitted.suction?.filter((cup) => cup.link !== link) };
    return readied(editor, withAdded(others, 'suction', { name, link, ...CUP }), index);
  };
  await editor.edit('Add a tool', change, (cell) => ({
    kind: 'tools',
    index,
    tool: (cell.robots[index].tools?.length ?? 1) - 1,
  }));
  editor.app.fitCamera();
}

/** Beside all that is there. */
export async function addRobot(editor: Editor, entry: () => RobotEntry, wantedName: string): Promise<void> {
  const change = async (cell: Cell) => {
    const robot = {
      ...entry(),
      name: freeName(
        wantedName,
        editor.sim.robots.map(({ name }) => name),
      ),
    };
    const index = cell.robots.length;
    const upright = await readied(editor, { version: cell.version, robots: [robot] }, 0);
    const basePosition = await editor.measure(withAdded(cell, 'robots', upright.robots[0]), (sim) => {
      const { parts, robots } = sim.context.world;
      const isOwn = (part: (typeof parts)[number]) => part.owner === robots[index];
      const edge = Math.max(
        0,
        ...parts
          .filter((part) => !isOwn(part))
          .map((part) => boxOf(sim, part).high[1])
          .filter((y) => y < 3),
      );
      const width = Math.max(0, ...parts.filter(isOwn).map((part) => -boxOf(sim, part).low[1]));
      const ahead = robot.passive ? WORKING_SHARE * lengthOf(sim) : 0;
      return [ahead, edge + width + (robot.passive ? 0.05 : 0.4), 0].map((value) => Math.round(20 * value) / 20);
    });
    return withAdded(cell, 'robots', { ...upright.robots[0], basePosition });
  };
  await editor.edit('Add a robot', change, (cell) => lastItem(cell, 'robots'));
  editor.app.fitCamera();
}

/** It takes the other's place and its tools. */
export async function replaceArm(editor: Editor, entry: () => RobotEntry): Promise<void> {
  const index = editor.armIndex;
  const change = async (cell: Cell) => {
    const [source, { shelf }] = [entry(), editor.doc];
    const arm = await shelf.modelOf(source, 'robot');
    const tools: ToolOptions[] = [];
    for (const tool of cell.robots[index].tools ?? []) {
      const mount = mountOf(arm, await shelf.robotOf({ ...source, tools }), await shelf.modelOf(tool, 'tool'));
      tools.push({ ...tool, link: mount.link, prefix: mount.prefix ?? tool.prefix });
    }
    const fitted = await refit(editor, cell, index, {
      ...sourceOf(source),
      tools: tools.length > 0 ? tools : undefined,
    });
    const { name, basePosition, baseQuaternion, tools: mounted } = fitted.robots[index];
    const robot = {
      ...source,
      name,
      basePosition,
      baseQuaternion,
      ...(mounted && { tools: mounted, endEffector: undefined }),
    };
    const names = editor.sim.robots.map((each) => each.name);
    const replaced = { ...fitted, robots: fitted.robots.with(index, robot) };
    return readied(
      editor,
      renameRobot(replaced, index, names[index], freeName(arm.name, names.toSpliced(index, 1))),
      index,
    );
  };
  await editor.edit('Replace the arm', change, () => ({ kind: 'robots', index }));
  const { steps = [], robot = editor.sim.name } = editor.doc.cell.program ?? {};
  if (robot === editor.sim.robots[index].name && steps.some((step) => isMove(step) && step.joints))
    notify('info', 'The program’s moves are joint positions of the old arm. Teach them again, or undo.');
  editor.app.fitCamera();
}
