import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SimulationOptions } from '../../simulation/options.ts';
import { type RobotFlags, robotOptions, withRobotFlags } from './shared.ts';

const SAME_NAMED = [
  'timeStep',
  'ground',
  'floatingBase',
  'integrator',
  'substeps',
  'solverIterations',
  'contactMargin',
  'initialPositions',
  'keyframe',
  'endEffector',
  'seed',
] as const;

export interface SimulationFlags extends RobotFlags, Pick<SimulationOptions, (typeof SAME_NAMED)[number]> {
  gravity?: number[];
  selfCollision?: boolean;
  disablePair?: string[][];
}

export function number(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InvalidArgumentError('Give a number.');
  return Number(text);
}

const numbers = (text: string): number[] => text.split(',').map(number);

export function withSimulationFlags(command: Command): Command {
  return withRobotFlags(command)
    .option('--time-step <SECONDS>', 'the length of a tick', number)
    .option('--gravity <Z|X,Y,Z>', 'in m/s²', numbers)
    .option('--keyframe <NAME>', "which of an MJCF file's keyframes to start from")
    .option('--ground', 'a ground plane')
    .option('--no-ground', 'no ground plane')
    .option('--self-collision', "the robot's links collide with each other")
    .option('--no-self-collision', 'they pass through each other')
    .option('--disable-pair <A,B>', 'two bodies that never collide (repeatable)', (text, pairs: string[][] = []) => [
      ...pairs,
      text.split(','),
    ])
    .option('--floating-base', 'the base is free to move')
    .addOption(new Option('--integrator <NAME>', 'how to step').choices(['implicit', 'rk4']))
    .option('--substeps <N>', 'the fewest physics steps in a tick', number)
    .option('--solver-iterations <N>', 'the most passes of the contact solver', number)
    .option('--contact-margin <METRES>', 'how near surfaces are handed to the solver', number)
    .option('--initial-positions <Q1,Q2,...>', 'the home pose, in radians and metres', numbers)
    .option('--end-effector <LINK>', 'the link whose position is reported')
    .option('--seed <N>', 'of sim.random()', number);
}

/** Whatever was not given is undefined, and so leaves a scenario's own choice alone. */
export function simulationOptions(model: string | undefined, flags: SimulationFlags): SimulationOptions {
  const { gravity, selfCollision, disablePair } = flags;
  return {
    ...robotOptions(model, flags),
    ...Object.fromEntries(SAME_NAMED.map((name) => [name, flags[name]])),
    gravity: gravity?.length === 1 ? [0, 0, gravity[0]] : gravity,
    enableSelfCollision: selfCollision,
    disablePairs: disablePair,
  };
}
