import { checkFinite, checkNonNegative, checkOptions } from '../base/checks.ts';
import type { BackendName } from '../dynamics/batch/backend.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { Vector } from '../math/checks.ts';
import type { Pose } from '../math/pose.ts';
import type { PoseTarget } from '../planning/arguments.ts';
import { CollisionChecker, type Proximity } from '../planning/clearance/collision-checker.ts';
import { type IkOptions, type IkResult, inverseKinematics } from '../planning/reaching/reaching.ts';
import { filteredPairs, linkPairKey } from '../systems/collision/pair-filter.ts';
import {
  BatchKinematics,
  type BatchKinematicsOptions,
  type Workspace,
  type WorkspaceOptions,
} from './batch-kinematics.ts';

/** `sim.robot`: the robot's geometry at any joint vector. Nothing here changes the simulation. */
export class RobotKinematics {
  readonly #context: RobotContext;
  readonly #batch: BatchKinematics;

  /** @internal */
  constructor(context: RobotContext) {
    this.#context = context;
    this.#batch = new BatchKinematics(context);
  }

  get jointLimits(): [number, number][] {
    const { lower, upper } = this.#context.world.limits;
    return this.#context.ranges(lower, upper);
  }

  get torqueLimits(): [number, number][] {
    const { minTorque, maxTorque } = this.#context.world.limits;
    return this.#context.ranges(minTorque, maxTorque);
  }

  get velocityLimits(): number[] {
    return this.#context.read(this.#context.world.limits.speed);
  }

  /** The pose of a link's frame in the world; the end effector's by default. */
  forwardKinematics(q: Vector, link?: string): Pose {
    const context = this.#context;
    return context.robot.terms.linkPose(context.jointVector('forwardKinematics', q), context.linkIndex(link));
  }

  /** A link's x, y, z for each of many joint vectors, laid end to end. Leave `flatQ` unchanged until this settles. */
  batchForwardKinematics(flatQ: Vector, options: BatchKinematicsOptions = {}): Promise<Float64Array> {
    return this.#batch.positions(flatQ, options);
  }

  /** Where a link gets to at random joint vectors within the limits, and how freely it moves there. */
  sampleWorkspace(options: WorkspaceOptions = {}): Promise<Workspace> {
    return this.#batch.workspace(options);
  }

  /** The back end that answered the last batch. */
  get lastBatchBackend(): BackendName | undefined {
    return this.#batch.lastBackend;
  }

  /** Rows vx, vy, vz, wx, wy, wz of a link's origin, in world axes. */
  jacobian(q: Vector, link?: string): number[][] {
    const context = this.#context;
    return context.robot.terms.jacobian(context.jointVector('jacobian', q), context.linkIndex(link));
  }

  /** A joint vector within the limits that puts a link at a position, or a full pose. */
  inverseKinematics(target: PoseTarget, options: IkOptions = {}): IkResult {
    return inverseKinematics(this.#context, target, options);
  }

  /** Whether the robot at q overlaps itself or the ground, or is closer than `clearance` to another body. */
  collides(q: Vector, options: { clearance?: number } = {}): boolean {
    checkOptions('collides', options, ['clearance']);
    const clearance = checkFinite('clearance', options.clearance ?? 0);
    return this.#checker().collides(this.#context.jointVector('collides', q), clearance);
  }

  /** The pairs that are closer than `within` at q, nearest first: all of them by default. */
  distances(q: Vector, options: { within?: number } = {}): Proximity[] {
    checkOptions('distances', options, ['within']);
    const within = options.within === undefined ? Infinity : checkNonNegative('within', options.within);
    return this.#checker().allWithin(this.#context.jointVector('distances', q), within);
  }

  /** The link pairs that self-collision leaves out by itself. */
  get filteredPairs(): { linkA: string; linkB: string; reason: 'adjacent' | 'always overlapping' }[] {
    const { world, robot } = this.#context;
    const filtered = filteredPairs(world, robot);
    return robot.links.flatMap((a) =>
      robot.links.slice(a.link + 1).flatMap((b) => {
        const reason = filtered.get(linkPairKey(robot, a.link, b.link));
        return reason ? [{ linkA: a.name, linkB: b.name, reason }] : [];
      }),
    );
  }

  #checker(): CollisionChecker {
    return new CollisionChecker(this.#context.world, this.#context.robot);
  }
}
