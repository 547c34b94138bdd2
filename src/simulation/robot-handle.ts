import { checkName, unknownName } from '../base/checks.ts';
import { DRIVE_MODES, type DriveMode, POSITION_MODE, TORQUE_MODE, VELOCITY_MODE } from '../components/state.ts';
import { actuatedJoints } from '../engine/features/actuators/actuators.ts';
import { keyframeNamesOf, keyframeOf } from '../engine/features/robots/keyframes.ts';
import { platform } from '../engine/platform.ts';
import { type JointState, jointState } from '../engine/queries/joint-state.ts';
import { jointWrench, type Wrench } from '../engine/queries/joint-wrench.ts';
import { type Contact, listContacts, poseOf, tipPosition } from '../engine/queries/world-queries.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { Vector } from '../math/checks.ts';
import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { Planner } from '../planning/planner.ts';
import type { Waypoints } from '../planning/trajectories/trajectory.ts';
import { type Validation, type ValidationOptions, validateTrajectory } from '../planning/validate.ts';
import type { FileOrBytes } from './byte-source.ts';
import { Commands, type JointValues } from './commands.ts';
import { Controllers } from './controllers.ts';
import { Controls } from './controls.ts';
import { checkReference, type Reference, Route, submitRates } from './references.ts';
import { RobotDynamics } from './robot-dynamics.ts';
import { RobotKinematics } from './robot-kinematics.ts';
import type { TrajectoryOptions } from './trajectory-file.ts';

/** One robot of a simulation. The Simulation is its own first robot; `addRobot` gives others. */
export class RobotHandle {
  readonly robot: RobotKinematics;
  readonly dynamics: RobotDynamics;
  readonly planner: Planner;
  readonly controllers: Controllers;
  /** @internal */
  readonly context: RobotContext;
  readonly #commands: Commands;
  readonly #controls: Controls;

  /** @internal */
  constructor(context: RobotContext) {
    this.context = context;
    this.#commands = new Commands(context);
    this.#controls = new Controls(context);
    this.robot = new RobotKinematics(context);
    this.dynamics = new RobotDynamics(context);
    this.planner = new Planner(context);
    this.controllers = new Controllers(context);
  }

  get name(): string {
    return this.context.robot.spec.name;
  }

  /** What was loaded. Passing it as `model` makes another simulation without loading again. */
  get model(): RobotModel {
    return this.context.robot.model;
  }

  /** The movable joints that are not mimics: depth first, siblings in file order. */
  get jointNames(): string[] {
    return [...this.model.jointNames];
  }

  get endEffector(): string {
    return this.context.robot.spec.endEffector;
  }

  get homePositions(): number[] {
    return [...this.context.robot.spec.home];
  }

  /** Joint positions by name. A saved cell keeps them. */
  get poses(): Record<string, number[]> {
    return Object.fromEntries(Array.from(this.context.poses, ([name, q]) => [name, [...q]]));
  }

  /** Adds to `poses`, or replaces one of them. */
  namePose(name: string, q: Vector = this.getJointPositions()): void {
    this.context.poses.set(checkName("A pose's name", name), Array.from(this.context.jointVector('namePose: q', q)));
  }

  removePose(name: string): void {
    if (!this.context.poses.delete(name)) throw unknownName('pose', name, [...this.context.poses.keys()]);
  }

  /** Sets the position drives' targets. A target beyond a limit is clamped, with a warning. */
  setJointPositions(q: JointValues): void {
    this.#commands.submit('setJointPositions', POSITION_MODE, q);
  }

  /** As `setJointPositions`, with the rates that controllers feed forward. The rates count for the next tick only. */
  setJointReference(reference: Reference): void {
    const { positions, velocities, accelerations } = checkReference(this.context, reference);
    this.setJointPositions(positions);
    submitRates(this.context, positions, velocities, accelerations);
  }

  setJointVelocities(qd: JointValues): void {
    this.#commands.submit('setJointVelocities', VELOCITY_MODE, qd);
  }

  /** Applies torques (forces, for sliding joints), and turns those joints' other drives off. */
  setJointTorques(tau: JointValues): void {
    this.#commands.submit('setJointTorques', TORQUE_MODE, tau);
  }

  /** Of an MJCF file, in its order. */
  get actuatorNames(): string[] {
    return [...this.#controls.names];
  }

  /** As MuJoCo's `ctrl`: a list, or some by name. Those actuators take their joints back from the drives. */
  setControls(values: JointValues): void {
    this.#controls.submit(values);
  }

  getControls(): number[] {
    const { robot, world } = this.context;
    return Array.from(robot.actuators, (entity) => world.actuator.control[entity]);
  }

  get keyframeNames(): string[] {
    return keyframeNamesOf(this.model);
  }

  /** Teleports the robot and its scene's objects, and gives the actuators that keyframe's controls. Time goes on. */
  resetToKeyframe(name: string): void {
    keyframeOf(this.model, checkName('The keyframe', name));
    this.context.engine.submit({ type: 'keyframe', robot: this.context.robot.index, name });
  }

  /** Teleports the joints, which then hold that position. */
  resetJointState(q: Vector, qd?: Vector): void {
    const { context } = this;
    const positions = Float64Array.from(context.jointVector('resetJointState: q', q));
    const velocities = Array.from(
      qd === undefined ? positions.map(() => 0) : context.jointVector('resetJointState: qd', qd),
    );
    this.#commands.limit(POSITION_MODE, positions, undefined);
    context.engine.submit({
      type: 'teleportJoints',
      robot: context.robot.index,
      positions: [...positions],
      velocities,
    });
  }

  getJointPositions(): number[] {
    return this.context.read(this.context.world.joint.position);
  }

  getJointVelocities(): number[] {
    return this.context.read(this.context.world.joint.velocity);
  }

  /** Of any joint that turns or slides, passive ones and mimics too. */
  getJointState(name: string): JointState {
    return jointState(this.context.world, this.context.robot, name);
  }

  /** What the drives applied over the last step. */
  getJointTorques(): number[] {
    return this.context.read(this.context.world.joint.torque);
  }

  /** Each joint's command after clamping: a position, a velocity or a torque, as its drive mode says. */
  getJointTargets(): number[] {
    return this.context.read(this.context.world.drive.target);
  }

  /** "actuator" where the actuators of an MJCF file have the joint. */
  getDriveModes(): (DriveMode | 'actuator')[] {
    const { world, robot } = this.context;
    const actuated = actuatedJoints(world, robot);
    return this.context.read(world.drive.mode).map((mode, i) => (actuated[i] ? 'actuator' : DRIVE_MODES[mode]));
  }

  getEndEffectorPosition(): Vec3 {
    return tipPosition(this.context);
  }

  /** The link's own frame, not its centre of mass. */
  getLinkPose(name: string): Pose {
    const { world, robot } = this.context;
    const other = robot.index === 0 ? world.findPart(name) : undefined;
    if (other?.owner.kind === 'robot') return poseOf(world, other);
    return poseOf(world, robot.links[this.context.linkIndex(checkName("A link's name", name))]);
  }

  /** What a joint, fixed ones too, exerts on its child link: in world axes, about that link's origin. */
  getJointWrench(joint: string): Wrench {
    const { world, robot, engine } = this.context;
    const names = robot.model.links.slice(1).map((link) => link.joint?.name as string);
    if (!names.includes(joint)) throw unknownName('joint', joint, names);
    engine.detector.refresh();
    return jointWrench(world, robot, names.indexOf(joint) + 1);
  }

  /** The robot's contacts with itself. Each also logs a warning when it begins. */
  checkCollisions(): Contact[] {
    const { world, robot, engine } = this.context;
    if (!world.settings.enableSelfCollision) {
      const message =
        'checkCollisions finds nothing while enableSelfCollision is off. Turn it on, or ask robot.collides(q).';
      world.log.warnOnce('SELF_COLLISION_OFF', '', () => message);
    }
    engine.detector.refresh();
    return listContacts(
      world,
      world.contacts.filter(({ a, b }) => a?.owner === robot && b.owner === robot),
    );
  }

  /** Lists what would pass a limit or collide if the waypoints were run, one a tick. Nothing moves. */
  validateTrajectory(waypoints: Waypoints, options: ValidationOptions = {}): Validation {
    return validateTrajectory(this.context, waypoints, options);
  }

  /** Sets one waypoint a tick as the position targets, and gives the end effector's final position. */
  async runTrajectory(waypoints: Waypoints): Promise<Vec3> {
    return new Route(this.context, 'runTrajectory', waypoints).follow(this);
  }

  /** The waypoints of a CSV file or a ROS 2 bag, one a tick, for `runTrajectory`. Joints are matched by name. */
  async loadTrajectory(file: FileOrBytes, options: TrajectoryOptions = {}): Promise<number[][]> {
    return (await import('./trajectory-file.ts')).loadTrajectory(this.context, file, options);
  }

  /** As `runTrajectory`. */
  async runController(waypoints: Waypoints): Promise<Vec3> {
    return new Route(this.context, 'runController', waypoints).follow(this);
  }

  /** ManipulaPy's layout: the header Position,Velocity and a row per joint, for this instant. */
  async saveJointStates(file = 'joint_states.csv'): Promise<void> {
    const velocities = this.getJointVelocities();
    const rows = this.getJointPositions().map((position, i) => `${position},${velocities[i]}\n`);
    await platform.writeFile(checkName('The file name', file), `Position,Velocity\n${rows.join('')}`);
  }
}
