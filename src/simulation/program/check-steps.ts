// Looks up a program's names before anything moves.
import { unknownName } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { type FingerStep, isMove, type Program, type ProgramStep, type SuctionStep } from '../../cell/program.ts';
import { GROUND } from '../../components/bodies.ts';
import type { Cup } from '../../components/constraints.ts';
import { cupNamed } from '../../engine/features/suction/suction.ts';
import { checkDriven, partNamed } from '../../engine/names.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { commanded } from '../commanded.ts';
import type { RobotHandle } from '../robot-handle.ts';
import { cupsOf, fingersOf, noGripper } from './gripper.ts';
import { jointsAtEnd, withJoints } from './moves.ts';

/** A step that names what the cell lacks. */
export class StepError extends LinkworkError {
  readonly step: number;
  /** The message, without the step. */
  readonly problem: string;

  constructor(step: number, cause: LinkworkError) {
    super(cause.code, `Step ${step + 1} of the program: ${cause.message}`, { cause });
    this.step = step;
    this.problem = cause.message;
  }
}

export function robotOf(robots: readonly RobotHandle[], { robot: name }: Program): RobotHandle {
  const found = name === undefined ? robots[0] : robots.find((robot) => robot.name === name);
  if (found) return found;
  throw unknownName(
    'robot',
    name,
    robots.map((robot) => robot.name),
  );
}

/** All the joints' targets after a grip or a release. */
export function fingersAtEnd(context: RobotContext, { type, joints }: FingerStep): number[] {
  if (joints) return withJoints(context, commanded(context), joints);
  const [end, fingers] = [commanded(context), fingersOf(context)];
  for (const { joint, shut, open } of fingers) end[joint] = type === 'grip' ? shut : open;
  if (fingers.length > 0) return end;
  throw noGripper(context, `has no gripper. Mount one, or give this step the "joints" that ${type}.`);
}

export function cupsSwitched(context: RobotContext, { cup }: SuctionStep): Cup[] {
  const cups = cup === undefined ? cupsOf(context) : [cupNamed(context.world, cup)];
  if (cups.length > 0) return cups;
  throw new LinkworkError('NO_GRIPPER', `"${context.robot.spec.name}" has no suction cup. Add one to the cell.`);
}

export function checkSteps(context: RobotContext, steps: readonly ProgramStep[]): void {
  checkDriven(context.robot);
  for (const [index, step] of steps.entries()) {
    try {
      if (isMove(step)) jointsAtEnd(context, step, commanded(context));
      else if (step.type === 'suction') cupsSwitched(context, step);
      else if (step.type !== 'wait') fingersAtEnd(context, step);
      for (const name of step.touches ?? []) if (name !== GROUND) partNamed(context.world, name, 'body');
    } catch (error) {
      throw error instanceof LinkworkError ? new StepError(index, error) : error;
    }
  }
}
