import * as check from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { BACKENDS, type BackendName } from '../dynamics/batch/backend.ts';
import { queryOf, type TipQuery } from '../dynamics/batch/tip-program.ts';
import { platform } from '../engine/platform.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { Vector } from '../math/checks.ts';
import { Random } from '../math/random.ts';
import { BatchRequest } from '../systems/kinematics/batch-request.ts';

export interface BatchKinematicsOptions {
  /** Default: "auto", the fastest by a short measurement. */
  readonly backend?: BackendName | 'auto';
  /** Default: the end effector. */
  readonly link?: string;
  /** Receives the answer. Getting fresh memory for a large one can take longer than working it out. */
  readonly out?: Float64Array;
}

export interface WorkspaceOptions extends Omit<BatchKinematicsOptions, 'out'> {
  /** Default: 100,000. */
  readonly count?: number;
  readonly seed?: number;
}

export interface Workspace {
  /** A joint vector for each point, one after another. */
  readonly q: Float64Array;
  /** x, y, z of each point. */
  readonly positions: Float64Array;
  /** √det(J·Jᵀ) of the Jacobian's rows vx, vy, vz: 0 where the link cannot move in some direction. */
  readonly manipulability: Float64Array;
}

/** A longer Float64Array is read in place: copying it would take as long as the answer. */
const LONGEST_COPIED = 1 << 17;
const MOST_POINTS = 10_000_000;
const POINTS_PER_TURN = 50_000;

/** The many-pose members of `sim.robot`. */
export class BatchKinematics {
  lastBackend: BackendName | undefined;
  readonly #context: RobotContext;

  constructor(context: RobotContext) {
    this.#context = context;
  }

  async positions(flatQ: Vector, options: BatchKinematicsOptions): Promise<Float64Array> {
    check.checkOptions('batchForwardKinematics', options, ['backend', 'link', 'out']);
    const { query, backend } = this.#prepare(options, 3);
    const { jointNames } = query.mechanism.model;
    const q = checkFlat(flatQ, jointNames);
    if (options.out !== undefined) checkOut(options.out, q, (3 * q.length) / jointNames.length);
    return this.#ask(query, backend, q, options.out);
  }

  async workspace(options: WorkspaceOptions): Promise<Workspace> {
    check.checkOptions('sampleWorkspace', options, ['count', 'seed', 'backend', 'link']);
    const count = check.checkInteger('count', options.count ?? 100_000, 1, MOST_POINTS);
    const random = new Random(check.checkInteger('seed', options.seed ?? 0, 0, 0xffffffff));
    const { query, backend } = this.#prepare(options, 4);
    const ranges = this.#samplingRanges();
    const q = new Float64Array(count * ranges.length);
    await inTurns(count, (point) => {
      for (let i = 0; i < ranges.length; i++) q[point * ranges.length + i] = random.between(ranges[i][0], ranges[i][1]);
    });
    const values = await this.#ask(query, backend, q);
    const [positions, manipulability] = [new Float64Array(3 * count), new Float64Array(count)];
    await inTurns(count, (point) => {
      for (let i = 0; i < 3; i++) positions[3 * point + i] = values[4 * point + i];
      manipulability[point] = Math.sqrt(Math.max(0, values[4 * point + 3]));
    });
    return { q, positions, manipulability };
  }

  /** Where a limit is missing: one turn, or for a sliding joint two metres. */
  #samplingRanges(): [number, number][] {
    const { world, robot } = this.#context;
    return this.#context.ranges(world.limits.lower, world.limits.upper).map(([lower, upper], i) => {
      const span = robot.evaluator.mechanism.joints[i].type === 'prismatic' ? 2 : 2 * Math.PI;
      if (lower === -Infinity) return upper === Infinity ? [-span / 2, span / 2] : [upper - span, upper];
      return [lower, upper === Infinity ? lower + span : upper];
    });
  }

  #prepare(options: BatchKinematicsOptions, width: 3 | 4): { query: TipQuery; backend: BackendName | 'auto' } {
    const { robot } = this.#context;
    const backend = check.checkChoice('backend', options.backend ?? 'auto', ['auto', ...BACKENDS] as const);
    if (robot.joints.length === 0) {
      const message = `"${robot.spec.name}" has no movable joint, and so one pose only. Ask getLinkPose for it.`;
      throw new LinkworkError('NO_JOINTS', message);
    }
    return { query: queryOf(robot.evaluator, this.#context.linkIndex(options.link), width), backend };
  }

  async #ask(
    query: TipQuery,
    wanted: BackendName | 'auto',
    q: Float64Array,
    out?: Float64Array,
  ): Promise<Float64Array> {
    const { values, backend } = await new BatchRequest(this.#context.world, platform, query, q, out).answer(wanted);
    this.lastBackend = backend;
    return values;
  }
}

async function inTurns(count: number, visit: (index: number) => void): Promise<void> {
  for (let first = 0; first < count; first += POINTS_PER_TURN) {
    await platform.pause(0);
    for (let index = first; index < Math.min(first + POINTS_PER_TURN, count); index++) visit(index);
  }
}

function checkOut(out: unknown, q: Float64Array, length: number): void {
  if (out instanceof Float64Array && out.length === length && out.buffer !== q.buffer) return;
  throw check.invalid('batchForwardKinematics: out', `a Float64Array of ${length} numbers, apart from flatQ`, out);
}

/** Whether the values are finite is checked slice by slice, as they are used. */
function checkFlat(flatQ: unknown, jointNames: readonly string[]): Float64Array {
  const what = 'batchForwardKinematics: flatQ';
  const expected = 'one flat list of numbers, joint vector after joint vector';
  if (!check.isList(flatQ)) throw check.invalid(what, expected, flatQ);
  for (let i = 0; i < (ArrayBuffer.isView(flatQ) ? Math.min(1, flatQ.length) : flatQ.length); i++) {
    if (typeof flatQ[i] !== 'number') throw check.invalid(`${what}[${i}]`, `a number: give ${expected}`, flatQ[i]);
  }
  if (flatQ.length % jointNames.length !== 0) {
    const need = `${jointNames.length} numbers for each pose (${check.listNames(jointNames)})`;
    throw new LinkworkError('WRONG_LENGTH', `${what} needs ${need}, but got ${flatQ.length} in all.`);
  }
  return flatQ instanceof Float64Array && flatQ.length > LONGEST_COPIED ? flatQ : new Float64Array(flatQ as Vector);
}
