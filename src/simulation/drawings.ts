import { checkName, checkOptions, checkPositive, invalid, isList } from '../base/checks.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import { checkColor, checkPose, checkVec3, type Vector } from '../math/checks.ts';
import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';

type Color = readonly [number, number, number, number];

export type Drawing =
  | { readonly type: 'line' | 'points'; readonly points: readonly Vec3[]; readonly color: Color }
  | { readonly type: 'frame'; readonly pose: Pose; readonly size: number }
  | { readonly type: 'label'; readonly text: string; readonly position: Vec3; readonly color: Color };

const BLUE = [0.2, 0.55, 1];
const WHITE = [0.9, 0.92, 0.94];

/** `sim.draw`: marks in the viewport, which touch nothing. Drawing under a name again replaces the mark. */
export class Drawings {
  readonly #items = new Map<string, Drawing>();

  /** A mark is replaced, never changed, so a viewport can tell what is new by identity. */
  get items(): ReadonlyMap<string, Drawing> {
    return this.#items;
  }

  line(name: string, points: ArrayLike<Vector>, options: { color?: Vector } = {}): void {
    this.#set(name, { type: 'line', points: checkPoints(points), color: colorOf(options) });
  }

  points(name: string, points: ArrayLike<Vector>, options: { color?: Vector } = {}): void {
    this.#set(name, { type: 'points', points: checkPoints(points), color: colorOf(options) });
  }

  frame(name: string, pose: { position: Vector; quaternion?: Vector }, options: { size?: number } = {}): void {
    checkOptions('draw.frame', options, ['size']);
    const size = checkPositive('size', options.size ?? 0.1);
    this.#set(name, { type: 'frame', pose: checkPose("The frame's", pose?.position, pose?.quaternion), size });
  }

  label(name: string, text: string, position: Vector, options: { color?: Vector } = {}): void {
    this.#set(name, {
      type: 'label',
      text: String(text),
      position: checkVec3('position', position),
      color: colorOf(options, WHITE),
    });
  }

  /** One mark, or all. */
  clear(name?: string): void {
    if (name === undefined) this.#items.clear();
    else this.#items.delete(name);
  }

  #set(name: string, drawing: Drawing): void {
    this.#items.set(checkName("A drawing's name", name), drawing);
  }
}

function colorOf(options: { color?: Vector }, fallback = BLUE): Color {
  checkOptions('A drawing', options, ['color']);
  return checkColor('color', options.color ?? fallback);
}

function checkPoints(points: ArrayLike<Vector>): Vec3[] {
  if (!isList(points)) throw invalid('points', 'a list of [x, y, z]', points);
  return Array.from(points, (point, index) => checkVec3(`Point ${index}`, point));
}

/** @internal */
export function plotTrajectory(
  draw: Drawings,
  context: RobotContext,
  waypoints: ArrayLike<Vector>,
  style: { name?: string; color?: Vector },
): Vec3[] {
  checkOptions('plotTrajectoryInScene', style, ['name', 'color']);
  const { name = 'trajectory', color } = style;
  const { terms, tip } = context.robot;
  const path = context.waypoints('plotTrajectoryInScene', waypoints).map((q) => terms.linkPose(q, tip).position);
  draw.line(name, path, { color });
  draw.points(`${name} start`, path.slice(0, 1), { color: [0.2, 0.8, 0.35] });
  draw.points(`${name} end`, path.slice(-1), { color: [0.95, 0.25, 0.2] });
  return path;
}
