// Tells the contacts that a program means from those that it does not. That needs the whole run: a part that the
// fingers brush on the way in is no obstacle if they then grip it.
import { isMove, type ProgramStep } from '../../cell/program.ts';

export interface ProgramFault {
  readonly type: 'collision' | 'unreachable' | 'blocked' | 'missed' | 'dropped';
  /** An index into the program's steps. */
  readonly step: number;
  /** Seconds from the program's start. */
  readonly time: number;
  readonly message: string;
  /** What was hit, or dropped. */
  readonly body?: string;
}

/** A stretch of contact between one of the robot's links, or a part that it holds, and another body. */
export interface Touch {
  readonly own: string;
  readonly other: string;
  readonly time: number;
  readonly firstStep: number;
  /** Infinity while it lasts. */
  lastStep: number;
}

export interface Hold {
  readonly body: string;
  /** The cup that has it, or none for the fingers. */
  readonly cup?: string;
  /** What it lay on or against when it was taken. */
  readonly supports: readonly string[];
  readonly firstStep: number;
  /** Infinity while it lasts. */
  lastStep: number;
  /** It ended by no step's will. */
  isLost?: boolean;
}

export function collisionsAmong(
  touches: readonly Touch[],
  holds: readonly Hold[],
  steps: readonly ProgramStep[],
  hand: ReadonlySet<string>,
): ProgramFault[] {
  const moveBefore = (index: number): number => steps.findLastIndex((step, i) => i < index && isMove(step));
  const moveAfter = (index: number): number => {
    const found = steps.findIndex((step, i) => i > index && isMove(step));
    return found < 0 ? Infinity : found;
  };
  const isGrasp = ({ own, other, firstStep }: Touch, hold: Hold): boolean =>
    hand.has(own) &&
    other === hold.body &&
    firstStep >= moveBefore(hold.firstStep) &&
    firstStep <= moveAfter(hold.lastStep);
  const isLifting = ({ own, other, firstStep }: Touch, hold: Hold): boolean =>
    own === hold.body && hold.supports.includes(other) && firstStep <= moveAfter(hold.firstStep);
  const isSettingDown = ({ own, other, firstStep }: Touch, { body, lastStep, isLost }: Hold): boolean =>
    own === body &&
    !isLost &&
    firstStep >= moveBefore(lastStep) &&
    lastStep < Infinity &&
    touches.some((each) => each.own === own && each.other === other && each.lastStep >= lastStep);
  const isMeant = (touch: Touch): boolean =>
    steps[touch.firstStep].touches?.includes(touch.other) ||
    holds.some((hold) => isGrasp(touch, hold) || isLifting(touch, hold) || isSettingDown(touch, hold));

  // Two fingers and a palm against one wall are one mistake.
  const faults = new Map<string, ProgramFault>();
  for (const { own, other, time, firstStep: step } of touches.filter((touch) => !isMeant(touch))) {
    const key = `${step} ${other}`;
    if (!faults.has(key))
      faults.set(key, { type: 'collision', step, time, body: other, message: `${own} hits ${other}.` });
  }
  return [...faults.values()];
}
