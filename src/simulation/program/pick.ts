// Writes the steps that pick a part up from above. Each guess is tried, so what comes back is known to work.
import { unknownName } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import type { Program, ProgramStep } from '../../cell/program.ts';
import type { Part } from '../../components/bodies.ts';
import { platform } from '../../engine/platform.ts';
import type { Pose } from '../../math/pose.ts';
import { add, norm } from '../../math/vector.ts';
import type { Proximity } from '../../planning/clearance/collision-checker.ts';
import { armJoints } from '../../planning/joint-roles.ts';
import type { IkResult } from '../../planning/reaching/reaching.ts';
import { commanded } from '../commanded.ts';
import type { RobotHandle } from '../robot-handle.ts';
import type { Simulation } from '../simulation.ts';
import { approach } from './approach.ts';
import { robotOf } from './check-steps.ts';
import { pinches, seals } from './grasps.ts';
import { cupsOf, fingersOf, handOf } from './gripper.ts';
import { moveTo } from './moves.ts';

/** In metres: how far above the grasp the tool comes in, and the room that open fingers keep. */
const [LIFT, CLEARANCE] = [0.1, 0.001];
const [MOST_TRIALS, TRIALS_OF_A_TURN] = [12, 3];
const IK_ATTEMPTS = 30;
/** In metres a second, and in seconds. */
const [RESTING, LONGEST_SETTLING] = [0.002, 3];
/** In seconds: the part must stay up this long. */
const HOLD = 0.3;

/** The steps of each grasp that the arm can reach with nothing in the way, and undefined for the others. */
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
  const solve = (pose: Pose, from: number[], attempts: number): IkResult =>
    robot.inverseKinematics(pose, { seed: from, attempts, clearance: CLEARANCE, ignore });
  const [own, hand] = [context.robot.links, handOf(context.robot)].map(
    (links) => new Set(links.map(({ name }) => name)),
  );
  const stopsHand = ({ linkA, linkB }: Proximity): boolean =>
    (hand.has(linkA) && !own.has(linkB)) || (hand.has(linkB) && !own.has(linkA));
  const stepsFor = (grasp: Pose): ProgramStep[] | undefined => {
    const raised = { ...grasp, position: add(grasp.position, [0, 0, LIFT]) };
    // Most grasps fail here, where it costs least: no posture helps a hand that does not fit.
    const any = robot.inverseKinematics(grasp, { seed, attempts: IK_ATTEMPTS });
    if (!any.success || (!cup && robot.distances(any.q, { within: CLEARANCE }).some(stopsHand))) return undefined;
    const nearest = solve(raised, seed, IK_ATTEMPTS);
    if (!nearest.success) return undefined;
    const { q: above, steps: over } = approach(handle, seed, nearest.q, (from) => solve(raised, from, 1));
    const at = solve(grasp, above, 1);
    if (!at.success) return undefined;
    const [down, up] = [moveTo(handle, 'straight', at.q), moveTo(handle, 'straight', above)];
    return cup
      ? [...over, down, { type: 'suction', on: true }, up]
      : [{ type: 'release' }, ...over, down, { type: 'grip' }, up];
  };
  for (const grasps of cup ? [seals(context, cup, part)] : pinches(context, fingers, part)) {
    let tried = 0;
    for (const grasp of grasps) {
      const steps = stepsFor(grasp);
      yield steps;
      if (steps && !cup && ++tried === TRIALS_OF_A_TURN) break;
    }
  }
}

/** A part that was put in mid-air is gripped where it lands. */
async function settle(sim: Simulation, name: string): Promise<void> {
  const start = sim.time;
  let lastMoved = start;
  const isDone = (): boolean => {
    const { linear, angular } = sim.getBodyVelocity(name);
    if (norm(linear) > RESTING || norm(angular) > 10 * RESTING) lastMoved = sim.time;
    return sim.time - lastMoved > HOLD || sim.time - start > LONGEST_SETTLING;
  };
  await sim.context.runner.run({ isDone });
}

function checkIsClear(sim: Simulation, handle: RobotHandle, name: string): void {
  const hand = handOf(handle.context.robot);
  const arm = handle.context.robot.links.filter((link) => !hand.includes(link)).map((link) => link.name);
  const pairs = sim.getContacts().map(({ linkA, linkB }) => [linkA, linkB]);
  const link = arm.find((each) => pairs.some((pair) => pair.includes(each) && pair.includes(name)));
  if (link) throw new LinkworkError('NO_GRASP', `${name} lies against ${link}. Move it clear of the arm.`);
}

/** The parts that can be picked up. */
export function looseParts({ context }: Simulation): Part[] {
  return context.world.props.flatMap(({ links: [part] }) => (part.moves && part.solid ? [part] : []));
}

/** From where things stand in `sim`, which is used for the trials. `program` gives the robot and the pace. */
export async function stepsToPick(sim: Simulation, name: string, program: Program): Promise<ProgramStep[]> {
  const loose = looseParts(sim);
  const part = loose.find((each) => each.name === name);
  if (!part)
    throw unknownName(
      'loose part',
      name,
      loose.map((each) => each.name),
    );
  const robot = robotOf(sim.robots, program);
  checkIsClear(sim, robot, name);
  const start = sim.snapshot();
  await settle(sim, name);
  const [settled, height] = [sim.snapshot(), sim.getBodyPose(name).position[2]];
  const joints = armJoints(robot.context.robot, robot.context.robot.tip).length;
  const stiff = joints < 6 ? ` An arm of ${joints} joints can reach few grasps exactly.` : '';
  let [trials, problem] = [0, `It is out of reach, too wide for the fingers, or something is in the way.${stiff}`];
  try {
    for (const steps of guesses(robot, part)) {
      await platform.pause(0);
      if (!steps) continue;
      sim.restore(start);
      const { faults } = await sim.runProgram({ ...program, steps: [...steps, { type: 'wait', seconds: HOLD }] });
      if (faults.length === 0 && sim.getBodyPose(name).position[2] > height + LIFT / 2) return steps;
      if (trials === 0) problem = `In the likeliest grasp: ${faults[0]?.message ?? 'it stays down.'}`;
      if (++trials === MOST_TRIALS) break;
      sim.restore(settled);
    }
  } finally {
    sim.restore(start);
  }
  throw new LinkworkError(
    'NO_GRASP',
    `No way was found to pick ${name} from above. ${problem} Move it, or teach the steps by hand.`,
  );
}
