import { checkFinite, checkNonNegative, checkOptions } from '../base/checks.ts';
import type { Pose } from '../math/pose.ts';
import { filteredPairs, linkPairKey } from '../systems/collision/pair-filter.ts';
import { CollisionChecker, type Proximity } from './collision-checker.ts';
import type { Vector } from './options.ts';
import type { RobotContext } from './robot-context.ts';

/** `sim.robot`: the robot's geometry at any joint vector. Nothing here changes the simulation. */
export class RobotKinematics {
  readonly #context: RobotContext;

  /** @internal */
  constructor(context: RobotContext) {
    this.#context = context;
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

  /** Rows vx, vy, vz, wx, wy, wz of a link's origin, in world axes. */
  jacobian(q: Vector, link?: string): number[][] {
    const context = this.#context;
    return context.robot.terms.jacobian(context.jointVector('jacobian', q), context.linkIndex(link));
  }

  /** Whether the robot at q is closer than `clearance` to itself, the ground or another body. */
  collides(q: Vector, options: { clearance?: number } = {}): boolean {
    checkOptions('collides', options, ['clearance']);
    const clearance = checkFinite('clearance', options.clearance ?? 0);
    return this.#checker().firstWithin(this.#context.jointVector('collides', q), clearance) !== undefined;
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
