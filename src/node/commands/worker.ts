import type { Command } from 'commander';
import { checkPositive } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { printable } from '../../base/log.ts';
import { WorkerPool } from '../../batch/pool.ts';
import { poolSize } from '../../batch/run-batch.ts';
import { nodeBatchHost } from '../batch/host.ts';
import { DEFAULT_QUEUE, type QueueFlags } from '../batch/redis.ts';
import { workOnQueue } from '../batch/redis-worker.ts';
import { stopSignal } from '../batch/stop-signal.ts';
import { Subject } from '../batch/subject.ts';
import { namesScenario } from '../scenario/load.ts';
import { printingToStandardError } from '../scenario/supervise.ts';
import { type OutputFlags, type RobotFlags, report, robotOptions, withOutputFlags, withRobotFlags } from './shared.ts';
import { number } from './simulation-flags.ts';

interface WorkerFlags extends RobotFlags, OutputFlags, QueueFlags {
  robot?: string;
  workers?: number;
  lease: number;
}

async function work(reference: string, flags: WorkerFlags): Promise<number> {
  checkPositive('--lease', flags.lease);
  const isScenario = namesScenario(reference);
  if (!isScenario && flags.robot !== undefined) {
    throw new LinkworkError('INVALID_ARGUMENT', `${reference} is the robot already. Leave out --robot.`);
  }
  const simulation = {
    ...robotOptions(flags.robot, flags),
    ...(flags.logLevel === 'debug' && { logLevel: flags.logLevel }),
  };
  const subject = isScenario ? await Subject.ofScenario(reference, simulation) : Subject.ofRobot(reference, simulation);
  const pool = new WorkerPool(poolSize(flags.workers, Infinity), nodeBatchHost.spawn, subject.work);
  const note = (text: string) => flags.logLevel === 'silent' || console.error(printable(text));
  try {
    return await workOnQueue(subject, pool, { ...flags, note, stop: stopSignal() });
  } finally {
    await pool.close();
  }
}

export function addWorkerCommand(program: Command): void {
  const command = program
    .command('worker')
    .description('do the runs that "linkwork batch --redis" puts on a queue')
    .argument('<scenario|robot>', "the batch's scenario, or its robot for trajectories")
    .requiredOption('--redis <URL>', 'the Redis server, such as redis://localhost:6379')
    .option('--queue <NAME>', 'the queue on that server', DEFAULT_QUEUE)
    .option('--workers <N>', 'runs at a time (default: one for each core)', number)
    .option('--lease <SECONDS>', "how long after this worker's death its runs go to others", number, 10)
    .option('--robot <ROBOT>', "a robot in place of the scenario's own");
  withRobotFlags(withOutputFlags(command)).action(async (reference: string, flags: WorkerFlags) => {
    const runs = await printingToStandardError(() => work(reference, flags));
    report(flags, { runs }, () => [`Stopped after ${runs} runs.`]);
  });
}
