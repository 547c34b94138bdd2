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
import { cupsOf, fingersOf, handOf, noGripper } from './gripper.ts';
import { moveTo } from './moves.ts';

/** In metres: how far above the grasp the tool comes in. A small arm cannot point down from high up. */
const LIFTS = [0.1, 0.06, 0.03];
/** In metres: the room that open fingers keep. */
const CLEARANCE = 0.001;
/** In metres and radians. An arm of under six joints cannot make up for the rounded angles in its file. */
const STIFF_TOLERANCE = 5e-4;
const [MOST_TRIALS, TRIALS_OF_A_TURN] = [12, 3];
const IK_ATTEMPTS = 30;
/** In metres a second, and in seconds. */
const [RESTING, LONGEST_SETTLING] = [0.002, 3];
/** In metres a second. */
const FALLING = 1;
/** In seconds: the part must stay up this long. */
const HOLD = 0.3;

/** Why a grasp is not worth a trial. Of all of them, the one that got furthest is told. */
interface Hindrance {
  readonly stage: number;
  readonly why: string;
}

interface Guess {
  readonly steps: ProgramStep[];
  readonly lift: number;
}

function* guesses(handle: RobotHandle, part: Part): Generator<Guess | Hindrance> {
  const { context, robot } = handle;
  const [fingers, [cup]] = [fingersOf(context), cupsOf(context)];
  if (fingers.length === 0 && !cup)
    throw noGripper(context, 'has nothing to pick with. Give it a gripper or a suction cup.');
  const seed = commanded(context);
  for (const { joint, open } of cup ? [] : fingers) seed[joint] = open;
  const ignore = cup ? [part.name] : [];
  const isStiff = armJoints(context.robot, context.robot.tip).length < 6;
  const tolerance = isStiff ? STIFF_TOLERANCE : undefined;
  const solve = (pose: Pose, from: number[], attempts: number): IkResult =>
    robot.inverseKinematics(pose, { seed: from, attempts, tolerance, clearance: CLEARANCE, ignore });
  const [own, hand] = [context.robot.links, handOf(context.robot)].map(
    (links) => new Set(links.map(({ name }) => name)),
  );
  const stopsHand = ({ linkA, linkB }: Proximity): boolean =>
    (hand.has(linkA) && !own.has(linkB)) || (hand.has(linkB) && !own.has(linkA));
  const guessFor = (grasp: Pose): Guess | Hindrance => {
    // Most grasps fail here, where it costs least: no posture helps a hand that does not fit.
    const any = robot.inverseKinematics(grasp, { seed, tolerance, attempts: IK_ATTEMPTS });
    if (!any.success) return { stage: 1, why: 'The arm cannot reach it with the tool pointing down.' };
    const hit = cup ? undefined : robot.distances(any.q, { within: CLEARANCE }).find(stopsHand);
    if (hit) {
      const other = own.has(hit.linkA) ? hit.linkB : hit.linkA;
      return other === part.name
        ? { stage: 2, why: 'It is too wide for the open fingers.' }
        : { stage: 3, why: `The open fingers have no room beside it: they would hit ${other}.` };
    }
    const raisedBy = (lift: number): Pose => ({ ...grasp, position: add(grasp.position, [0, 0, lift]) });
    const lift = LIFTS.find(
      (each) => robot.inverseKinematics(raisedBy(each), { seed: any.q, tolerance, attempts: IK_ATTEMPTS }).success,
    );
    if (!lift) return { stage: 4, why: 'The arm cannot reach above it with the tool pointing down.' };
    const nearest = solve(raisedBy(lift), seed, IK_ATTEMPTS);
    if (!nearest.success) return { stage: 5, why: `Above it: ${nearest.message}` };
    const { q: above, steps: over } = approach(handle, seed, nearest.q, (from) => solve(raisedBy(lift), from, 1));
    const at = solve(grasp, above, 1);
    if (!at.success) return { stage: 6, why: `On the way down: ${at.message}` };
    const [down, up] = [moveTo(handle, 'straight', at.q), moveTo(handle, 'straight', above)];
    const steps: ProgramStep[] = cup
      ? [...over, down, { type: 'suction', on: true }, up]
      : [{ type: 'release' }, ...over, down, { type: 'grip' }, up];
    return { steps, lift };
  };
  for (const grasps of cup ? [seals(context, cup, part)] : pinches(context, fingers, part)) {
    let tried = 0;
    for (const grasp of grasps) {
      const guess = guessFor(grasp);
      yield guess;
      if ('steps' in guess && !cup && ++tried === TRIALS_OF_A_TURN) break;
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

function checkHasLanded(sim: Simulation, name: string): void {
  if (sim.settings.ground || sim.getBodyVelocity(name).linear[2] > -FALLING) return;
  const remedy = 'Switch the ground on, or put a fixture under it.';
  throw new LinkworkError('NO_GRASP', `${name} falls, as the cell has no ground. ${remedy}`);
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
  let [trials, problem] = [0, { stage: 0, why: 'Its top has no face that is level enough for the cup.' }];
  try {
    checkHasLanded(sim, name);
    for (const guess of guesses(robot, part)) {
      await platform.pause(0);
      if (!('steps' in guess)) {
        if (guess.stage > problem.stage) problem = guess;
        continue;
      }
      const { steps, lift } = guess;
      sim.restore(start);
      const { faults } = await sim.runProgram({ ...program, steps: [...steps, { type: 'wait', seconds: HOLD }] });
      if (faults.length === 0 && sim.getBodyPose(name).position[2] > height + lift / 2) return steps;
      if (trials === 0)
        problem = { stage: Infinity, why: `In the likeliest grasp: ${faults[0]?.message ?? 'it stays down.'}` };
      if (++trials === MOST_TRIALS) break;
      sim.restore(settled);
    }
  } finally {
    sim.restore(start);
  }
  throw new LinkworkError(
    'NO_GRASP',
    `No way was found to pick ${name} from above. ${problem.why} Move it, or teach the steps by hand.`,
  );
}
