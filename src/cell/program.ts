// A taught program as the cell file holds it. Its names are looked up when it runs, so a cell whose tool was changed still opens.
import { listNames, show } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { describePath } from './json.ts';
import { firstMistakeIn, type Mistake } from './schema.ts';

type Joints = Readonly<Record<string, number>>;

interface AnyStep {
  /** Bodies that the step is meant to touch, such as a box that it pushes. */
  readonly touches?: readonly string[];
}

/** It ends at one of `joints`, `pose` and `position`. The fingers stay as they are, unless `joints` names them. */
export interface MoveStep extends AnyStep {
  readonly type: 'joint' | 'straight';
  readonly joints?: Joints;
  /** One of the robot's named poses. */
  readonly pose?: string;
  /** Of the end effector, in the world. */
  readonly position?: readonly number[];
  readonly quaternion?: readonly number[];
  /** Default: the program's. */
  readonly speed?: number;
  /** Of a joint move. Default: the program's. */
  readonly avoidObstacles?: boolean;
}

export interface FingerStep extends AnyStep {
  readonly type: 'grip' | 'release';
  /** Default: the gripper's joints, all the way shut or open. */
  readonly joints?: Joints;
}

export interface SuctionStep extends AnyStep {
  readonly type: 'suction';
  readonly on: boolean;
  /** Default: all of the robot's. */
  readonly cup?: string;
}

interface WaitStep extends AnyStep {
  readonly type: 'wait';
  readonly seconds: number;
}

export type ProgramStep = MoveStep | FingerStep | SuctionStep | WaitStep;

export interface Program {
  /** Default: the first. */
  readonly robot?: string;
  /** A share of the fastest that the limits allow. Default: 0.5. */
  readonly speed?: number;
  /** Whether joint moves are planned round what is in the way. */
  readonly avoidObstacles?: boolean;
  readonly steps: readonly ProgramStep[];
}

export const DEFAULT_SPEED = 0.5;

export const isMove = (step: ProgramStep): step is MoveStep => step.type === 'joint' || step.type === 'straight';

const ENDS = ['joints', 'pose', 'position'];
const MOVE = { needs: ENDS, takes: ['quaternion', 'speed'] };
const FINGERS = { needs: [], takes: ['joints'] };
/** A step has exactly one of what it `needs`. The schema lists the options of all types together. */
const OPTIONS: Record<ProgramStep['type'], { needs: string[]; takes: string[] }> = {
  joint: { needs: ENDS, takes: [...MOVE.takes, 'avoidObstacles'] },
  straight: MOVE,
  grip: FINGERS,
  release: FINGERS,
  suction: { needs: ['on'], takes: ['cup'] },
  wait: { needs: ['seconds'], takes: [] },
};

/** For a program that fits the schema. */
export function mistakeInSteps({ steps }: Program): Mistake | undefined {
  for (const [index, step] of steps.entries()) {
    const path = ['program', 'steps', index];
    const mistake = (code: string, problem: string, ...key: string[]): Mistake => ({
      path: [...path, ...key],
      error: new LinkworkError(code, `${describePath(path)}, of type ${show(step.type)}, ${problem}.`),
    });
    const { needs, takes } = OPTIONS[step.type];
    const [keys, known] = [Object.keys(step), ['type', ...needs, ...takes, 'touches']];
    const stray = keys.find((key) => !known.includes(key));
    if (stray) return mistake('UNKNOWN_OPTION', `has no option ${show(stray)}. Use: ${listNames(known)}`, stray);
    if (needs.length > 0 && keys.filter((key) => needs.includes(key)).length !== 1)
      return mistake('INVALID_ARGUMENT', `needs ${needs.length > 1 ? 'one of ' : ''}${needs.map(show).join(', ')}`);
    if (keys.includes('quaternion') && !keys.includes('position'))
      return mistake('INVALID_ARGUMENT', 'takes "quaternion" only with "position"', 'quaternion');
  }
  return undefined;
}

/** A copy in which what is undefined is left out, and typed arrays are lists. */
function plain(value: unknown): unknown {
  if (Array.isArray(value) || value instanceof Float64Array) return Array.from(value, plain);
  if (typeof value !== 'object' || value === null) return value;
  const given = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(given.map(([key, item]) => [key, plain(item)]));
}

export function checkProgram(given: Program): Program {
  const program = plain(given) as Program;
  const mistake = firstMistakeIn('program', program) ?? mistakeInSteps(program);
  if (mistake) throw mistake.error;
  return program;
}
