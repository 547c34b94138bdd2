import { type Command, Option } from 'commander';
import { LinkworkError } from '../../base/errors.ts';
import type { Job } from '../../batch/job.ts';
import { DEFAULT_TIMEOUT, sweepJobs, trajectoryJobs } from '../../batch/plan.ts';
import { type ExecutionFlags, runCommandBatch } from '../batch/command-batch.ts';
import { describeBatch } from '../batch/progress.ts';
import { DEFAULT_QUEUE } from '../batch/redis.ts';
import { Subject } from '../batch/subject.ts';
import { parameterValues, sweepOf } from '../batch/sweep-flags.ts';
import { readTrajectories } from '../batch/trajectory-files.ts';
import { printingToStandardError } from '../scenario/supervise.ts';
import { EXIT_FAILED_CHECK, report, withOutputFlags } from './shared.ts';
import { number, type SimulationFlags, simulationOptions, withSimulationFlags } from './simulation-flags.ts';
import { checkSubjectFlags } from './subject-flags.ts';

/** As a shell reports Ctrl-C. */
const EXIT_STOPPED = 130;

interface BatchFlags extends SimulationFlags, ExecutionFlags {
  trajectory?: string[];
  degrees?: boolean;
  topic?: string;
  param?: Record<string, string>;
  seeds?: string;
  robot?: string;
  timeout: number;
}

function checkCompanions({ out, resume, overwrite, redis, queue }: BatchFlags): void {
  if ((resume || overwrite) && out === undefined) {
    throw new LinkworkError(
      'INVALID_ARGUMENT',
      '--resume and --overwrite are about the results file. Give --out FILE.',
    );
  }
  if (queue !== undefined && redis === undefined)
    throw new LinkworkError('INVALID_ARGUMENT', '--queue needs --redis URL.');
}

async function plan(reference: string, flags: BatchFlags): Promise<[Subject, Job[]]> {
  checkCompanions(flags);
  checkSubjectFlags(reference, flags);
  const { trajectory, logLevel } = flags;
  const simulation = { ...simulationOptions(flags.robot, flags), ...(logLevel === 'debug' && { logLevel }) };
  const limits = { timeout: flags.timeout, recordFailures: flags.recordFailures !== undefined };
  if (trajectory) {
    const files = readTrajectories(trajectory, flags);
    return [Subject.ofRobot(reference, simulation), trajectoryJobs(files, (file) => file, limits)];
  }
  const subject = await Subject.ofScenario(reference, simulation);
  return [subject, sweepJobs(subject.scenario, sweepOf(subject.scenario.params, flags.param, flags.seeds), limits)];
}

export function addBatchCommand(program: Command): void {
  const command = program
    .command('batch')
    .description('run a scenario over parameters and seeds, or a robot along many trajectories, on every core')
    .argument('<scenario|robot>', "a .ts or .js file, a bundled scene's name, or a robot with --trajectory")
    .option('--param <NAME=VALUES>', 'values A,B,C or a range FIRST:LAST:STEP (repeatable)', parameterValues)
    .addOption(new Option('--seeds <SEEDS>', 'a count, a list A,B,C or a range FIRST:LAST').conflicts('seed'))
    .option('--robot <ROBOT>', "a robot in place of the scenario's own")
    .addOption(new Option('--trajectory <FILE.csv|DIR...>', 'a run for each file').conflicts(['param', 'seeds']))
    .option('--topic <TOPIC>', "of a ROS 2 bag, where several have the robot's joints")
    .option('--degrees', "the trajectories' angles are in degrees")
    .option('--out <FILE>', 'a row for each run as it finishes, in .csv or .jsonl')
    .addOption(new Option('--resume', 'do only the runs that --out lacks').conflicts('overwrite'))
    .option('--overwrite', 'replace --out if it exists')
    .option('--record-failures <DIR>', 'keep run-N.mcap for each run that fails a check or throws')
    .option('--timeout <SECONDS>', 'wall time after which a run counts as hung', number, DEFAULT_TIMEOUT)
    .addOption(new Option('--workers <N>', 'threads (default: one for each core)').argParser(number).conflicts('redis'))
    .option('--redis <URL>', 'hand the runs to "linkwork worker" processes through this Redis server')
    .option('--queue <NAME>', `the queue on that server (default: "${DEFAULT_QUEUE}")`);
  withSimulationFlags(withOutputFlags(command)).action(async (reference: string, flags: BatchFlags) => {
    const outcome = await printingToStandardError(async () =>
      runCommandBatch(...(await plan(reference, flags)), flags),
    );
    report(flags, outcome, () => describeBatch(outcome, flags.out));
    if (!outcome.complete) process.exitCode = EXIT_STOPPED;
    else if (outcome.passed < outcome.total) process.exitCode = EXIT_FAILED_CHECK;
  });
}
