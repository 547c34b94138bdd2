// From a step to the rows that make it, from where the robot's last command left it.
import { unknownName } from '../../base/checks.ts';
import type { MoveStep } from '../../cell/program.ts';
import { GROUND } from '../../components/bodies.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { type CollisionOptions, checkTarget, checkWithinLimits } from '../../planning/arguments.ts';
import { armJoints, sideJoints } from '../../planning/joint-roles.ts';
import type { Trajectory } from '../../planning/trajectories/trajectory.ts';
import type { Violation } from '../../planning/validate.ts';
import { commanded } from '../commanded.ts';
import type { RobotHandle } from '../robot-handle.ts';

/** The most rows of a move at which the robot is checked against itself. It is swept from each to the next. */
const CHECKED_ROWS = 50;

export function withJoints(
  context: RobotContext,
  q: readonly number[],
  joints: Readonly<Record<string, number>>,
): number[] {
  const end = [...q];
  for (const [name, position] of Object.entries(joints)) end[context.jointIndex(name)] = position;
  return [...checkWithinLimits(context, 'its joints', end)];
}

/** Undefined for a move to a position, which has to be solved for. */
export function jointsAtEnd(context: RobotContext, step: MoveStep, start: readonly number[]): number[] | undefined {
  if (step.joints) return withJoints(context, start, step.joints);
  if (step.pose === undefined)
    return void checkTarget('its end', { position: step.position ?? [], quaternion: step.quaternion });
  const pose = context.poses.get(step.pose);
  if (!pose) throw unknownName('pose', step.pose, [...context.poses.keys()]);
  const end = sideJoints(context.robot).map((isSide, i) => (isSide ? start[i] : pose[i]));
  return [...checkWithinLimits(context, 'its pose', end)];
}

/** A move to q, as it is taught: the arm's joints by name, to a millionth. The fingers are left to their own steps. */
export function moveTo(
  { context, jointNames, robot }: RobotHandle,
  type: MoveStep['type'],
  q: readonly number[],
): MoveStep {
  const isSide = sideJoints(context.robot);
  const rounded = robot.jointLimits.map(([lower, upper], i) =>
    Math.min(Math.max(Number(q[i].toFixed(6)), lower), upper),
  );
  const arm = jointNames.flatMap((name, i) => (isSide[i] && isSide.includes(false) ? [] : [[name, rounded[i]]]));
  return { type, joints: Object.fromEntries(arm) };
}

interface MoveOptions {
  readonly speed: number;
  /** Given if a joint move is to go round obstacles. */
  readonly avoiding?: CollisionOptions;
}

/** The rows, or why there are none. */
export function planMove(handle: RobotHandle, step: MoveStep, { speed, avoiding }: MoveOptions): Trajectory | string {
  const { context, planner, robot } = handle;
  const start = commanded(context);
  const joints = jointsAtEnd(context, step, start);
  const given = { position: step.position ?? [], quaternion: step.quaternion };
  const { position, quaternion } = joints ? robot.forwardKinematics(joints) : given;
  const canTurn = armJoints(context.robot, context.robot.tip).length >= 6;
  if (step.type === 'straight') {
    const line = planner.cartesianMove({ start, end: { position, quaternion }, speed });
    // An arm of fewer joints cannot choose how its tool turns along a line.
    const loose =
      line.success || canTurn || !joints ? line : planner.cartesianMove({ start, end: { position }, speed });
    return loose.success ? loose : `${line.message} Make it a joint move, or add a pose on the way.`;
  }
  const target = {
    position,
    quaternion: quaternion ?? (canTurn ? robot.forwardKinematics(start).quaternion : undefined),
  };
  const solved = joints ? { success: true, q: joints, message: '' } : robot.inverseKinematics(target, { seed: start });
  if (!solved.success) return solved.message as string;
  if (!avoiding) return planner.jointMove({ start, end: solved.q, speed });
  const path = planner.planPath({ start, goal: solved.q, speed, ...avoiding });
  if (path.success) return path;
  const why = path.reason?.endsWith('collides')
    ? path.message?.replace(/\. If that is meant.*/s, '')
    : 'No way round the obstacles was found';
  return `${why}. Change the pose, or make it a straight move.`;
}

/** Where the robot would meet itself, with the row of each. */
export function selfCollisions(handle: RobotHandle, rows: readonly number[][]): { row: number; message: string }[] {
  const { world, robot } = handle.context;
  const ignore = [GROUND, ...world.parts.filter(({ owner }) => owner !== robot).map(({ name }) => name)];
  const stride = Math.ceil(rows.length / CHECKED_ROWS);
  const checked = [...rows.keys()].filter((row) => row % stride === 0 || row === rows.length - 1);
  const { violations } = handle.validateTrajectory(
    checked.map((row) => rows[row]),
    { ignore },
  );
  const isHit = (each: Violation) => each.type === 'collision';
  const pairOf = ({ linkA, linkB }: { linkA: string; linkB: string }): string => `${linkA} hits ${linkB}.`;
  const hits = violations.filter(isHit);
  // What overlaps at the start is an earlier step's fault, or the model's.
  const old = new Set(hits.filter(({ waypoint }) => waypoint === 0).map(pairOf));
  return hits
    .filter((hit) => !old.has(pairOf(hit)))
    .slice(0, 1)
    .map((hit) => ({ row: checked[hit.waypoint], message: pairOf(hit) }));
}
