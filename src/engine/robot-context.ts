import { checkVector, invalid, isList, unknownName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { Robot } from '../components/bodies.ts';
import type { World } from '../ecs/world.ts';
import type { Vector } from '../math/checks.ts';
import type { Engine } from './engine.ts';
import type { Runner } from './runner.ts';

/** What the public objects of one robot share: the way to its entities, and the checks of its arguments. */
export class RobotContext {
  readonly engine: Engine;
  readonly runner: Runner;
  readonly world: World;
  /** Joint positions by name. They are the caller's notes, and no part of the state. */
  readonly poses: Map<string, readonly number[]>;
  #robot: Robot;

  constructor(engine: Engine, runner: Runner, robot: Robot, poses = new Map<string, readonly number[]>()) {
    this.poses = poses;
    this.engine = engine;
    this.runner = runner;
    this.world = engine.world;
    this.#robot = robot;
  }

  /** A restore may have made the robot anew, or removed it. */
  get robot(): Robot {
    this.engine.checkAlive();
    if (!this.#robot.removed) return this.#robot;
    const { index, spec } = this.#robot;
    const successor = this.world.robots[index];
    if (!successor)
      throw new LinkworkError('ROBOT_REMOVED', `The restored state has no robot "${spec.name}". Add it again.`);
    this.#robot = successor;
    return successor;
  }

  jointVector(what: string, value: Vector): Vector {
    return checkVector(what, value, this.robot.model.jointNames);
  }

  /** A checked copy of a list of joint vectors. */
  waypoints(what: string, value: ArrayLike<Vector>): number[][] {
    if (!isList(value)) throw invalid(`${what}: the waypoints`, 'a list of joint vectors', value);
    if (value.length === 0) {
      throw new LinkworkError('EMPTY_TRAJECTORY', `${what} got an empty trajectory. Give at least one waypoint.`);
    }
    return Array.from(value, (row, index) => Array.from(this.jointVector(`${what}: waypoint ${index}`, row)));
  }

  jointIndex(name: string): number {
    const { jointNames } = this.robot.model;
    if (!jointNames.includes(name)) throw unknownName('joint', name, jointNames);
    return jointNames.indexOf(name);
  }

  /** By its own name or its name in the world; the end effector by default. */
  linkIndex(name?: string): number {
    const { robot } = this;
    if (name === undefined) return robot.tip;
    const own = robot.links[0].name.slice(0, -robot.model.links[0].name.length) + name;
    const part = [own, name].map((key) => this.world.findPart(key)).find((found) => found?.owner === robot);
    if (part) return part.link;
    throw unknownName(
      'link',
      name,
      robot.model.links.map((link) => link.name),
    );
  }

  /** One field of a joint component, in the order of the joint names. */
  read(field: Float64Array): number[] {
    const { joints } = this.robot;
    const values = new Array<number>(joints.length);
    for (let i = 0; i < joints.length; i++) values[i] = field[joints[i]];
    return values;
  }

  /** [min, max] per joint. */
  ranges(lower: Float64Array, upper: Float64Array): [number, number][] {
    return Array.from(this.robot.joints, (entity) => [lower[entity], upper[entity]]);
  }
}
