// A CSV file or a ROS 2 bag as a robot's waypoints.
import { checkBoolean, checkName, checkOptions } from '../base/checks.ts';
import type { ByteSource } from '../base/disk.ts';
import type { Warning } from '../base/errors.ts';
import { platform } from '../engine/platform.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import { brief, refusal } from '../model/diagnostics.ts';
import { checkLimit } from '../model/limits.ts';
import { type RobotModel, slidingJoints } from '../model/robot-model.ts';
import { type BagTrajectory, bagTrajectory } from '../planning/ros-bag/bag-trajectory.ts';
import { type Bag, bagFilesAmong, isBag, readBag } from '../planning/ros-bag/read-bag.ts';
import { readTrajectoryCsv } from '../planning/trajectory-csv/trajectory-csv.ts';
import { type FileOrBytes, sourceOf } from './byte-source.ts';
import { commanded } from './commanded.ts';

export interface TrajectoryOptions {
  /** Of a bag, where several have the robot's joints. */
  readonly topic?: string;
  /** Whether a CSV file's angles are in degrees. */
  readonly degrees?: boolean;
}

interface Read {
  /** One a tick. */
  readonly waypoints: number[][];
  readonly warnings: Warning[];
}

/** In radians or metres: from farther away, the first ticks are spent catching up. */
const NEAR_START = 0.1;

function endlessJoints({ links, jointNames }: RobotModel): boolean[] {
  const continuous = new Set(links.flatMap(({ joint }) => (joint?.type === 'continuous' ? joint.name : [])));
  return jointNames.map((name) => continuous.has(name));
}

export function readJointCsv({ robot, world }: RobotContext, bytes: Uint8Array, file: string, degrees?: boolean): Read {
  const { model } = robot;
  const [angular, endless] = [slidingJoints(model).map((slides) => !slides), endlessJoints(model)];
  const { timeStep } = world.settings;
  return readTrajectoryCsv(bytes, { file, jointNames: model.jointNames, timeStep, degrees, angular, endless });
}

export function readJointTopic(context: RobotContext, bag: Bag, topic?: string): BagTrajectory {
  const { model } = context.robot;
  const { jointNames, links } = model;
  return bagTrajectory(bag, {
    jointNames,
    mimics: links.flatMap(({ joint }) => (joint && !jointNames.includes(joint.name) ? joint.name : [])),
    resting: commanded(context),
    endless: endlessJoints(model),
    timeStep: context.world.settings.timeStep,
    topic,
  });
}

async function readEither(
  context: RobotContext,
  sources: ByteSource[],
  file: string,
  { topic, degrees }: TrajectoryOptions,
): Promise<Read> {
  const [first] = sources;
  if (isBag(first)) {
    if (degrees) throw refusal('INVALID_ARGUMENT', { file }, 'a bag is in radians. Leave out degrees.');
    return readJointTopic(context, await readBag(sources, file), topic);
  }
  if (topic !== undefined)
    throw refusal('INVALID_ARGUMENT', { file }, 'this is no bag, and has no topics. Leave out the topic.');
  checkLimit('fileBytes', first.size, { file });
  return readJointCsv(context, first.read(0, first.size), file, degrees);
}

/** What is doubtful joins the simulation's warnings. `name` stands for bytes in messages. */
export async function loadTrajectory(
  context: RobotContext,
  given: FileOrBytes,
  options: TrajectoryOptions,
  name?: string,
): Promise<number[][]> {
  checkOptions('loadTrajectory', options, ['topic', 'degrees']);
  if (options.topic !== undefined) checkName('topic', options.topic);
  checkBoolean('degrees', options.degrees ?? false);
  const inFolder = typeof given === 'string' || given instanceof URL ? platform.disk?.list(String(given)) : undefined;
  const files = inFolder ? bagFilesAmong(inFolder, String(given)) : [given];
  const sources = await Promise.all(files.map((file) => sourceOf(file, 'trajectory', name)));
  const { waypoints, warnings } = await readEither(
    context,
    sources,
    inFolder ? String(given) : sources[0].name,
    options,
  );
  for (const warning of warnings) context.world.log.warn(warning);
  return waypoints;
}

/** For a command that starts from home. */
export function warnIfFarFromHome({ robot, world }: RobotContext, [first]: readonly number[][], file: string): void {
  const { home } = robot.spec;
  const far = home.findIndex((position, joint) => Math.abs(first[joint] - position) > NEAR_START);
  if (far < 0) return;
  const message =
    `${file} starts ${robot.model.jointNames[far]} at ${brief(first[far])}, but it stands at ${brief(home[far])}, ` +
    `so it lags at first. To start there, give --initial-positions ${first.map(brief).join(',')}.`;
  world.log.warn({ code: 'STARTS_AWAY', message });
}
