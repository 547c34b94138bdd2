// Where an item stands at the cell's start, and how its entry takes another pose.
import type { Cell } from '../../cell/cell.ts';
import type { Robot } from '../../components/bodies.ts';
import { IDENTITY_POSE, normalizeQuat, type Pose, type Quat } from '../../math/pose.ts';
import { vec3 } from '../../math/vector.ts';
import type { Editor } from './editor.ts';
import { entryOf, type Item } from './items.ts';
import { rounded } from './placing.ts';

export interface Mounting {
  /** The frame that `pose` is in. */
  readonly parent: Pose;
  readonly pose: Pose;
  readonly turns: boolean;
}

type Placed = { readonly position?: ArrayLike<number>; readonly quaternion?: ArrayLike<number> };

const poseIn = ({ position = [0, 0, 0], quaternion = [0, 0, 0, 1] }: Placed): Pose => ({
  position: vec3(position),
  quaternion: normalizeQuat(Array.from(quaternion) as Quat),
});

const homePoseOf = ({ terms, spec }: Robot, link: number): Pose => terms.linkPose(spec.home, link);

export function startPoseOf({ sim }: Editor, body: string | undefined): Pose {
  const part = body === undefined ? undefined : sim.context.world.findPart(body);
  if (!part) return IDENTITY_POSE;
  return part.owner.kind === 'robot' ? homePoseOf(part.owner, part.link) : part.owner.spec.pose;
}

/** The link that a tool is on, whether or not its entry says. */
export function linkOfTool({ sim }: Editor, { index, tool = 0 }: Item): string {
  return sim.robots[index].model.bundle.tools?.[tool].mount.link as string;
}

/** A weld has no place of its own. */
export function mountingOf(editor: Editor, item: Item): Mounting | undefined {
  const [{ cell }, { world }] = [editor.doc, editor.sim.context];
  const inWorld = (pose: Pose, turns = true) => ({ parent: IDENTITY_POSE, pose, turns });
  switch (item.kind) {
    case 'robots':
      return inWorld(world.robots[item.index].spec.base);
    case 'props':
      return inWorld(poseIn(entryOf(cell, item)));
    case 'tools': {
      const robot = world.robots[item.index];
      const link = robot.model.links.findIndex(({ name }) => name === linkOfTool(editor, item));
      return { parent: homePoseOf(robot, link), pose: poseIn(entryOf(cell, item)), turns: true };
    }
    case 'constraints': {
      const { type, point, bodyB } = entryOf(cell, item);
      return type === 'weld'
        ? undefined
        : inWorld(poseIn({ position: point ?? startPoseOf(editor, bodyB).position }), false);
    }
    default: {
      const entry = entryOf(cell, item);
      const sensor = item.kind === 'suction' ? undefined : world.sensors.find(({ name }) => name === entry.name);
      return {
        parent: startPoseOf(editor, entry.link),
        pose: sensor?.pose ?? poseIn(entry),
        turns: item.kind !== 'suction',
      };
    }
  }
}

/** The options that give an item's entry this pose, in its parent's frame. */
export function optionsFor(cell: Cell, item: Item, pose: Pose): object {
  const position = rounded(pose.position);
  const turn = pose.quaternion.map((value) => Number(value.toFixed(9)) + 0);
  const quaternion = Math.abs(turn[3]) === 1 ? undefined : turn;
  if (item.kind === 'robots') {
    // A height that was chosen is not corrected. One that the lift gave stays the lift's.
    const isLifted = entryOf(cell, item).liftBase && position[2] === 0;
    return { basePosition: position, baseQuaternion: quaternion, liftBase: isLifted || undefined };
  }
  if (item.kind === 'constraints') return { point: position };
  if (item.kind === 'suction') return { position };
  return { position, quaternion, ...(item.kind === 'cameras' && { lookAt: undefined }) };
}

export function move(editor: Editor, item: Item, pose: Pose): Promise<void> {
  return editor.editEntry(item, `Move ${editor.nameOf(item)}`, (entry, cell) => ({
    ...entry,
    ...optionsFor(cell, item, pose),
  }));
}
