// One topic of a bag as a robot's waypoints.
import { listNames, show } from '../../base/checks.ts';
import type { Warning } from '../../base/errors.ts';
import { refusal, WarningList } from '../../model/diagnostics.ts';
import { checkLimit } from '../../model/limits.ts';
import { commandedCurve, measuredCurve } from './curves.ts';
import type { JointTopic, Track } from './joint-topic.ts';
import type { Bag } from './read-bag.ts';

export interface BagOptions {
  readonly jointNames: readonly string[];
  /** Names that the robot has, and that follow from the others. */
  readonly mimics: readonly string[];
  /** For each joint: where it stays if the bag lacks it, and whether it turns without limit. */
  readonly resting: readonly number[];
  readonly endless: readonly boolean[];
  readonly timeStep: number;
  readonly topic?: string;
}

export interface BagTrajectory {
  /** One a tick. */
  readonly waypoints: number[][];
  /** The first one's time. It is comparable between the topics of one bag. */
  readonly startTime: number;
  readonly warnings: Warning[];
}

/** In seconds. Stamps that are farther than this from the time of recording are of another clock, such as a simulator's. */
const LONGEST_LATENCY = 60;

/** In seconds. How far one message may overtake another, and one publisher's clock be from another's. */
const [LONGEST_OVERTAKING, LONGEST_OFFSET] = [0.1, 1];

const has = ({ tracks }: JointTopic, joint: string): boolean => Boolean(tracks.get(joint)?.positions.length);

/** Those that have any of these joints. If there is none, it says what the bag has. */
export function topicsFor({ file, topics, otherTopics }: Bag, jointNames: readonly string[]): JointTopic[] {
  const fitting = topics.filter((topic) => jointNames.some((joint) => has(topic, joint)));
  if (fitting.length > 0) return fitting;
  const refuse = (message: string, code = 'INVALID_TRAJECTORY') => refusal(code, { file }, message);
  const problem = topics.find((topic) => topic.problem)?.problem;
  if (problem) throw refuse(`${problem}. Correct it, or record the bag again.`);
  const names = [...new Set(topics.flatMap((topic) => [...topic.tracks.keys()].filter((joint) => has(topic, joint))))];
  if (names.length > 0)
    throw refuse(
      `the bag's joints (${listNames(names)}) are not the robot's (${listNames(jointNames)}). Open its own robot.`,
    );
  const others = otherTopics.length > 0 ? ` Its other topics are: ${listNames(otherTopics)}.` : '';
  throw refuse(
    `no JointState or JointTrajectory in it has a position.${others} Record /joint_states.`,
    'EMPTY_TRAJECTORY',
  );
}

function chooseTopic(bag: Bag, { jointNames, topic: wanted }: BagOptions): JointTopic {
  const place = { file: bag.file };
  const isWanted = ({ name }: JointTopic): boolean => wanted === undefined || name === wanted || name === `/${wanted}`;
  const fitting = topicsFor(bag, jointNames);
  const [topic, another] = fitting.filter(isWanted);
  const problem = (topic ?? bag.topics.find(isWanted))?.problem;
  const names = listNames(fitting.map(({ name }) => name));
  if (another && wanted === undefined)
    throw refusal('AMBIGUOUS_TOPIC', place, `several topics have the robot's joints. Give one as the topic: ${names}.`);
  if (problem) throw refusal('INVALID_TRAJECTORY', place, `${problem}. Correct it, or choose another topic.`);
  if (topic) return topic;
  throw refusal('UNKNOWN_TOPIC', place, `no topic ${show(wanted)} has the robot's joints. Use one of: ${names}.`);
}

/** Whether a joint's stamps start again, as when a simulator is reset, or two joints' are of clocks that disagree. */
function hasSeveralClocks({ tracks, stamps, logged }: JointTopic): boolean {
  const moving = [...tracks.values()].filter(({ messages }) => messages.length > 1);
  const goesBack = ({ messages }: Track): boolean =>
    messages.some((message, k) => stamps[messages[k - 1]] - stamps[message] > LONGEST_OVERTAKING);
  // A simulator's clock runs at its own rate, so each stamp is compared with its neighbour in the bag.
  const lagOf = (message: number): number => logged[message] - stamps[message];
  const jumps = ({ messages }: Track): boolean => {
    const afterOthers = messages.filter((message, k) => k > 0 && messages[k - 1] !== message - 1);
    const apart = afterOthers.filter((message) => Math.abs(lagOf(message) - lagOf(message - 1)) > LONGEST_OFFSET);
    return apart.length > 1 && 2 * apart.length > afterOthers.length;
  };
  return moving.some((track) => goesBack(track) || jumps(track));
}

/** The headers' stamps, where each message has one and they are of one clock. Otherwise, when each was recorded. */
function timesOf(topic: JointTopic): { times: number[]; areStampsFaulty: boolean } {
  const { stamps, logged, isCommand } = topic;
  if (!isCommand && hasSeveralClocks(topic)) return { times: logged, areStampsFaulty: true };
  const lag = logged[0] - stamps[0];
  const shift = Math.abs(lag) > LONGEST_LATENCY ? lag : 0;
  const isFrozen = stamps.length > 1 && stamps.every((stamp) => stamp === stamps[0]);
  const isNear = (stamp: number, k: number): boolean => Math.abs(stamp - logged[k]) <= LONGEST_LATENCY;
  const near = stamps.filter(isNear).length;
  if (!isFrozen && !stamps.some(Number.isNaN) && (shift === 0 ? near === stamps.length : near === 0))
    return { times: stamps.map((stamp) => stamp + shift), areStampsFaulty: false };
  // A trajectory with no stamp starts at once.
  if (isCommand)
    return {
      times: stamps.map((stamp, k) => (!isFrozen && isNear(stamp, k) ? stamp : logged[k])),
      areStampsFaulty: false,
    };
  return { times: logged, areStampsFaulty: true };
}

export function bagTrajectory(bag: Bag, options: BagOptions): BagTrajectory {
  const { jointNames, mimics, resting, endless, timeStep } = options;
  const [topic, place, warnings] = [chooseTopic(bag, options), { file: bag.file }, new WarningList()];
  const { times, areStampsFaulty } = timesOf(topic);
  const curves = jointNames.map((joint, i) => {
    const track = has(topic, joint) && topic.tracks.get(joint);
    if (!track) return { first: Infinity, last: -Infinity, at: () => resting[i] };
    return topic.isCommand ? commandedCurve(track, times, topic) : measuredCurve(track, times, endless[i]);
  });
  const startTime = Math.min(...curves.map(({ first }) => first));
  const length =
    Math.max(0, Math.ceil((Math.max(...curves.map(({ last }) => last)) - startTime) / timeStep - 1e-6)) + 1;
  checkLimit('waypoints', length, place);
  const waypoints = Array.from({ length }, (_, tick) => curves.map(({ at }) => at(startTime + tick * timeStep)));
  if (!waypoints.every((row) => row.every(Number.isFinite)))
    throw refusal('INVALID_TRAJECTORY', place, `${topic.name} has numbers too large to work with. Record it again.`);

  const missing = jointNames.filter((joint) => !has(topic, joint));
  const foreign = [...topic.tracks.keys()].filter((joint) => !jointNames.includes(joint) && !mimics.includes(joint));
  const warn = (code: string, message: string, remedy: string): void =>
    warnings.add(code, place, `${topic.name} ${message}`, remedy);
  if (missing.length > 0)
    warn(
      'JOINTS_MISSING',
      `lacks ${listNames(missing)}, which will stand still.`,
      'Record them too, if they should move.',
    );
  if (foreign.length > 0)
    warn(
      'JOINTS_IGNORED',
      `also has ${listNames(foreign)}, which the robot lacks.`,
      'Mount its tool, if they should move.',
    );
  if (areStampsFaulty)
    warn('LOG_REPAIRED', 'has missing or unusable stamps, so the times of recording are used.', 'Stamp each message.');
  if (topic.skipped > 0)
    warn(
      'LOG_REPAIRED',
      `lacks a position ${topic.skipped} times, where the joint goes straight to its next.`,
      'Publish each position.',
    );
  return { waypoints, startTime, warnings: [...bag.warnings, ...warnings.all()] };
}
