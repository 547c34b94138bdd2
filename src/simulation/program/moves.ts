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
import { fingersOf } from './gripper.ts';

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
  const end = [...pose];
  for (const { joint } of fingersOf(context)) end[joint] = start[joint];
  return [...checkWithinLimits(context, 'its pose', end)];
}

/** A move to q, as it is taught: the arm's joints by name, to a millionth. The fingers are left to their own steps. */
export function moveTo(
  { context, jointNames, robot }: RobotHandle,
  type: MoveStep['type'],
  q: readonly number[],
): MoveStep {
  const fingers = fingersOf(context).map(({ joint }) => joint);
  const rounded = robot.jointLimits.map(([lower, upper], i) =>
    Math.min(Math.max(Number(q[i].toFixed(6)), lower), upper),
  );
  const arm = jointNames.flatMap((name, i) =>
    fingers.includes(i) && fingers.length < q.length ? [] : [[name, rounded[i]]],
  );
  return { type, joints: Object.fromEntries(arm) };
}

interface MoveOptions {
  readonly speed: number;
  /** Given if a joint move is to go round obstacles. */
  readonly avoiding?: CollisionOptions;
}

/** The joints that have no part in a line follow it. */
function thenBeside({ context, planner }: RobotHandle, line: Trajectory, q: number[], speed: number): Trajectory {
  const [start, duration] = [line.positions[line.positions.length - 1], line.times[line.times.length - 1]];
  const end = sideJoints(context.robot).map((isSide, i) => (isSide ? q[i] : start[i]));
  if (end.every((position, i) => Math.abs(position - start[i]) < 1e-9)) return line;
  const rest = planner.jointMove({ start, end, speed });
  const joined = (key: 'positions' | 'velocities' | 'accelerations'): number[][] => [
    ...line[key],
    ...rest[key].slice(1),
  ];
  const times = [...line.times, ...rest.times.slice(1).map((time) => duration + time)];
  return {
    duration: duration + rest.duration,
    times,
    positions: joined('positions'),
    velocities: joined('velocities'),
    accelerations: joined('accelerations'),
  };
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
    if (!loose.success) return `${line.message} Make it a joint move, or add a pose on the way.`;
    return joints ? thenBeside(handle, loose, joints, speed) : loose;
  }
  const target = {
    position,
    quaternion: quaternion ?? (canTurn ? robot.forwardKinematics(start).quaternion : undefined),
  };
  const solved = joints ? { success: true, q: joints, message: '' } : robot.inverseKinematics(target, { seed: start });
  if (!solved.success) return solved.message as string;
  if (!avoiding) return planner.jointMove({ start, end: solved.q, speed });
  const ignore = [...(avoiding.ignore ?? []), ...foldedPairs(handle, start)];
  const path = planner.planPath({ start, goal: solved.q, speed, ...avoiding, ignore });
  if (path.success) return path;
  const why = path.reason?.endsWith('collides')
    ? path.message?.replace(/\. If that is meant.*/s, '')
    : 'No way round the obstacles was found';
  return `${why}. Change the pose, or make it a straight move.`;
}

/** Pairs of its own links that overlap at q, as a Panda's do with all joints at zero. A move may lead out of that. */
export function foldedPairs({ context, robot }: RobotHandle, q: readonly number[]): string[][] {
  const own = new Set(context.robot.links.map(({ name }) => name));
  return robot
    .distances(q, { within: 0 })
    .map(({ linkA, linkB }) => [linkA, linkB])
    .filter((pair) => pair.every((name) => own.has(name)));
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
