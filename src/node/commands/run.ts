import { access, constants } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { listNames } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { ScenarioRun } from '../../scenario/scenario-run.ts';
import { SCENES } from '../../scenes/index.ts';
import { disk } from '../disk.ts';
import { isSameFile } from '../same-file.ts';
import { loadScenario } from '../scenario/load.ts';
import { startProfile } from '../scenario/profile.ts';
import { programScenario } from '../scenario/program.ts';
import { describeRun, type RunSummary, summarize } from '../scenario/summary.ts';
import { printingToStandardError, supervised } from '../scenario/supervise.ts';
import { trajectoryScenario } from '../scenario/trajectory.ts';
import { writeFailure } from '../write-file.ts';
import { assignment, EXIT_FAILED_CHECK, type OutputFlags, report, withOutputFlags } from './shared.ts';
import { number, type SimulationFlags, simulationOptions, withSimulationFlags } from './simulation-flags.ts';
import { checkSubjectFlags, runsProgram } from './subject-flags.ts';

interface RunFlags extends SimulationFlags, Partial<OutputFlags> {
  trajectory?: string;
  degrees?: boolean;
  topic?: string;
  param?: Record<string, string>;
  robot?: string;
  realTimeFactor: number;
  record?: string;
  csv?: string;
  profile?: boolean;
}

/** Before the run, so that neither an input nor an hour's results are lost to a slip. */
async function checkOutputs(subject: string, { trajectory, robot, record, csv }: RunFlags): Promise<void> {
  const inBag = (trajectory && disk.list(trajectory)) || [];
  const taken = [subject, trajectory, ...inBag, robot].filter((file) => file !== undefined);
  for (const file of [record, csv].filter((file) => file !== undefined)) {
    const other = taken.find((name) => isSameFile(name, file));
    if (other !== undefined)
      throw new LinkworkError('INVALID_ARGUMENT', `Writing ${file} would overwrite ${other}. Name another file.`);
    taken.push(file);
    await access(file, constants.W_OK)
      .catch((error) => (error.code === 'ENOENT' ? access(dirname(file), constants.W_OK) : Promise.reject(error)))
      .catch((error) => Promise.reject(writeFailure(file, error)));
  }
}

async function prepare(subject: string, flags: RunFlags): Promise<ScenarioRun> {
  const { trajectory, degrees, topic, realTimeFactor, logLevel } = flags;
  const ofRobot = trajectory === undefined ? undefined : trajectoryScenario(trajectory, { degrees, topic });
  const ofSubject = runsProgram(subject, flags) ? programScenario(subject) : ofRobot;
  const scenario = ofSubject ?? (await loadScenario(subject));
  const model = ofSubject ? subject : flags.robot;
  // --record replaces the scenario's own recording, and begins only once all the input has been accepted.
  const record = flags.record === undefined ? undefined : false;
  const simulation = { ...simulationOptions(model, flags), realTimeFactor, logLevel, record };
  return ScenarioRun.prepare(scenario, { params: flags.param, simulation });
}

async function execute(subject: string, flags: RunFlags): Promise<RunSummary> {
  if (!runsProgram(subject, flags)) checkSubjectFlags(subject, flags);
  await checkOutputs(subject, flags);
  const run = await supervised(() => prepare(subject, flags));
  const { sim } = run;
  try {
    if (flags.record !== undefined) await sim.startRecording(flags.record);
    else if (flags.csv !== undefined && !sim.recording) await sim.startRecording({ displayRate: 0 });
    const endProfile = flags.profile ? startProfile(sim) : undefined;
    const ending = await supervised(() => run.start(), sim.recording !== undefined).catch((error) => {
      if (error.code === 'TIMED_OUT') return error as LinkworkError;
      throw error;
    });
    return summarize(run, ending, endProfile?.());
  } finally {
    // After an error too: the run so far is the best clue to it.
    sim.dispose();
    if (flags.csv !== undefined) await sim.recording?.saveCsv(flags.csv);
  }
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description("run a scenario, a cell's program, or a robot along a trajectory, with no window")
    .argument(
      '<scenario|cell|robot>',
      `a .ts or .js file, a cell, a robot with --trajectory, or: ${listNames(Object.keys(SCENES))}`,
    )
    .option('--param <NAME=VALUE>', "one of the scenario's parameters (repeatable)", assignment)
    .option('--robot <ROBOT>', "a robot in place of the scenario's own")
    .option('--trajectory <FILE>', 'joint waypoints: a CSV file, or a ROS 2 bag in MCAP')
    .option('--topic <TOPIC>', "of a ROS 2 bag, where several have the robot's joints")
    .option('--degrees', "the trajectory's angles are in degrees")
    .option('--record <FILE.mcap>', 'record the run')
    .option('--csv <FILE>', 'write the time series')
    .option('--profile', 'report the time in each system, and the memory')
    .option('--real-time-factor <FACTOR>', 'simulated seconds per second', number, Infinity);
  withSimulationFlags(withOutputFlags(command)).action(async (subject: string, given: RunFlags) => {
    const flags = command.getOptionValueSource('logLevel') === 'default' ? { ...given, logLevel: undefined } : given;
    const action = () => execute(subject, flags);
    const summary = await (flags.json ? printingToStandardError(action) : action()).catch((error) => {
      // The outputs are complete by now, so the signal may take its course.
      if (error.code === 'STOPPED') process.kill(process.pid, 'SIGINT');
      throw error;
    });
    report(flags, summary, () => describeRun(summary));
    if (!summary.passed) process.exitCode = EXIT_FAILED_CHECK;
  });
}
