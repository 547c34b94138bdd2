// Writes the steps that pick a part up from above. Each guess is tried, so what comes back is known to work.
import { unknownName } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import type { MoveStep, Program, ProgramStep } from '../../cell/program.ts';
import type { Part } from '../../components/bodies.ts';
import { platform } from '../../engine/platform.ts';
import type { Pose } from '../../math/pose.ts';
import { add } from '../../math/vector.ts';
import { sideJoints } from '../../planning/joint-roles.ts';
import type { RobotHandle } from '../robot-handle.ts';
import type { Simulation } from '../simulation.ts';
import { robotOf } from './check-steps.ts';
import { pinches, seals } from './grasps.ts';
import { cupsOf, fingersOf } from './gripper.ts';
import { commanded } from './moves.ts';

/** In metres: how far above the grasp the tool comes in, and the room that open fingers keep. */
const [LIFT, CLEARANCE] = [0.1, 0.001];
const MOST_TRIALS = 12;
const IK_ATTEMPTS = 30;
/** In seconds: the part must stay up this long. */
const HOLD = 0.3;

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

/** The steps of each grasp that the arm can reach with nothing in the way. */
function* guesses(handle: RobotHandle, part: Part): Generator<ProgramStep[] | undefined> {
  const { context, robot } = handle;
  const [fingers, [cup]] = [fingersOf(context), cupsOf(context)];
  if (fingers.length === 0 && !cup)
    throw new LinkworkError(
      'NO_GRIPPER',
      `"${handle.name}" has nothing to pick with. Give it a gripper or a suction cup.`,
    );
  const seed = commanded(context);
  for (const { joint, open } of cup ? [] : fingers) seed[joint] = open;
  const ignore = cup ? [part.name] : [];
  const solve = (pose: Pose, from: number[], attempts: number) =>
    robot.inverseKinematics(pose, { seed: from, attempts, clearance: CLEARANCE, ignore });
  for (const grasp of cup ? seals(context, cup, part) : pinches(context, fingers, part)) {
    const above = solve({ ...grasp, position: add(grasp.position, [0, 0, LIFT]) }, seed, IK_ATTEMPTS);
    const at = above.success && solve(grasp, above.q, 1);
    if (!at || !at.success) {
      yield undefined;
      continue;
    }
    const [over, down, up] = [
      moveTo(handle, 'joint', above.q),
      moveTo(handle, 'straight', at.q),
      moveTo(handle, 'straight', above.q),
    ];
    yield cup
      ? [over, down, { type: 'suction', on: true }, up]
      : [{ type: 'release' }, over, down, { type: 'grip' }, up];
  }
}

/** From where things stand in `sim`, which is used for the trials. `program` gives the robot and the pace. */
export async function stepsToPick(sim: Simulation, name: string, program: Program): Promise<ProgramStep[]> {
  const loose = sim.context.world.props.flatMap(({ links: [part] }) => (part.moves && part.solid ? [part] : []));
  const part = loose.find((each) => each.name === name);
  if (!part)
    throw unknownName(
      'loose part',
      name,
      loose.map((each) => each.name),
    );
  const [start, height] = [sim.snapshot(), sim.getBodyPose(name).position[2]];
  let [trials, problem] = [0, 'It is out of reach, too wide for the fingers, or something is in the way.'];
  for (const steps of guesses(robotOf(sim.robots, program), part)) {
    await platform.pause(0);
    if (!steps) continue;
    const { faults } = await sim.runProgram({ ...program, steps: [...steps, { type: 'wait', seconds: HOLD }] });
    const isUp = sim.getBodyPose(name).position[2] > height + LIFT / 2;
    sim.restore(start);
    if (isUp && faults.length === 0) return steps;
    if (trials === 0) problem = `In the likeliest grasp: ${faults[0]?.message ?? 'it stays down.'}`;
    if (++trials === MOST_TRIALS) break;
  }
  throw new LinkworkError(
    'NO_GRASP',
    `No way was found to pick ${name} from above. ${problem} Move it, or teach the steps by hand.`,
  );
}
