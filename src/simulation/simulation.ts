import * as check from '../base/checks.ts';
import { LinkworkError, type Warning } from '../base/errors.ts';
import { checkProgram, type Program } from '../cell/program.ts';
import type { BreakEvent } from '../components/constraints.ts';
import type { Settings } from '../components/settings.ts';
import type { System } from '../ecs/schedule.ts';
import type { ContactEvent } from '../ecs/world.ts';
import type { Engine } from '../engine/engine.ts';
import { type BodyState, teleportInput } from '../engine/features/bodies/bodies.ts';
import {
  addedConstraints,
  type ConstraintOptions,
  constraintNamed,
  makeConstraintSpec,
} from '../engine/features/constraints/constraint-spec.ts';
import { type ExternalLoad, forceInput } from '../engine/features/forces/forces.ts';
import { type BodyOptions, makePropSpec } from '../engine/features/props/prop-spec.ts';
import { ROBOT_OPTIONS, type RobotOptions } from '../engine/features/robots/robot-options.ts';
import { type CameraOptions, makeCameraSpec } from '../engine/features/sensors/camera-spec.ts';
import { type LidarOptions, makeLidarSpec } from '../engine/features/sensors/lidar-spec.ts';
import { capture, scan } from '../engine/features/sensors/read.ts';
import { checkPlace, sensorNamed } from '../engine/features/sensors/sensors.ts';
import {
  checkPairs,
  checkSettings,
  SETTING_OPTIONS,
  type SettingsOptions,
} from '../engine/features/settings/setting-checks.ts';
import { sealOf } from '../engine/features/suction/seal.ts';
import { cupNamed, makeCupSpec, type SuctionOptions, switchInput } from '../engine/features/suction/suction.ts';
import { type SurfaceChange, surfaceInput } from '../engine/features/surfaces/surfaces.ts';
import { partNamed } from '../engine/names.ts';
import { constraintWrench, type Wrench } from '../engine/queries/joint-wrench.ts';
import {
  type Contact,
  castRay,
  distanceBetween,
  listContacts,
  poseOf,
  type RayHit,
} from '../engine/queries/world-queries.ts';
import { RobotContext } from '../engine/robot-context.ts';
import { checkRealTimeFactor, Runner } from '../engine/runner.ts';
import { hashState, takeSnapshot } from '../engine/snapshot.ts';
import { checkVec3, type Vector } from '../math/checks.ts';
import type { Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { type Vec3, vec3 } from '../math/vector.ts';
import type { RecordOptions } from '../recording/recorder/record-options.ts';
import { RecordingSession } from '../recording/recorder/session.ts';
import type { Recording } from '../recording/recording.ts';
import type { Start } from '../recording/replay/stage.ts';
import { type CameraImage, type LidarScan, pointCloud } from '../sensors/readings.ts';
import { buildCell } from './cells/build-cell.ts';
import { cellOf } from './cells/load-cell.ts';
import { saveCell } from './cells/save-cell.ts';
import { Drawings, plotTrajectory } from './drawings.ts';
import { type LoadBodyOptions, loadBody } from './load-body.ts';
import { loadModel, withLoaded } from './load-model.ts';
import { type ManualOptions, manualControl } from './manual-control.ts';
import type { SimulationOptions } from './options.ts';
import { type ProgramOptions, type ProgramOutcome, runProgram } from './program/run-program.ts';
import { RobotHandle } from './robot-handle.ts';
import { SceneView } from './scene-view.ts';
import { addRobot, loadCellFile, loadFor, reportHomeCollisions, setUp } from './setup.ts';

/** A world with a robot in it. Members for one robot are in RobotHandle. */
export class Simulation extends RobotHandle {
  readonly draw = new Drawings();
  /** @internal */
  readonly recordingSession: RecordingSession<Simulation> = new RecordingSession(this.context.engine, adopt);
  readonly #handles: RobotHandle[] = [this];
  #view: SceneView | undefined;
  #program: Program | undefined;

  static async create(given: SimulationOptions = {}): Promise<Simulation> {
    const model = await loadFor(given);
    const cell = cellOf(model);
    const sim = cell
      ? await buildCell(cell, given, (options, first, name) => new Simulation(setUp(options, first, { name })))
      : new Simulation(setUp(given, model));
    if (given.record !== undefined && given.record !== false) await sim.startRecording(given.record);
    return sim;
  }

  /** Builds a cell from its .json, or from a .zip with its files. The options win over its settings and first robot's. */
  static async load(file: string | URL, given: Omit<SimulationOptions, 'model' | 'urdf'> = {}): Promise<Simulation> {
    return Simulation.create(withLoaded(given, await loadCellFile(file, given)));
  }

  /** The cell as it stands, at rest. A .json names its files by relative paths, and a .zip holds them. */
  async saveCell(file: string): Promise<void> {
    await saveCell(
      this.context.world,
      this.robots.map(({ poses }) => poses),
      this.#program,
      file,
    );
  }

  /** The cell's program, if it has one. `saveCell` keeps it. */
  get program(): Program | undefined {
    return structuredClone(this.#program);
  }

  set program(program: Program | undefined) {
    this.#program = program === undefined ? undefined : checkProgram(program);
  }

  /** Runs a program from where things stand. What goes wrong on the way is listed, and does not reject. */
  async runProgram(program = this.#program, options: ProgramOptions = {}): Promise<ProgramOutcome> {
    if (program !== undefined) return runProgram(this.robots, checkProgram(program), options);
    throw new LinkworkError('NO_PROGRAM', 'This cell has no program. Give one, or teach one in the page.');
  }

  // Time

  get time(): number {
    return this.context.world.time;
  }

  get tick(): number {
    return this.context.world.clock.tick;
  }

  /** Runs `count` ticks at once, unpaced. */
  step(count = 1): void {
    if (count !== 1) check.checkInteger('The number of steps', count, 0);
    const { runner } = this.context;
    for (let i = 0; i < count; i++) runner.step();
  }

  /** For a viewport, once a frame: runs the ticks that `seconds` of wall time are worth. */
  advance(seconds: number): Promise<void> {
    this.context.runner.driven = true;
    return this.context.runner.advance(check.checkNonNegative('seconds', seconds));
  }

  get realTimeFactor(): number {
    return this.context.runner.realTimeFactor;
  }

  set realTimeFactor(factor: number) {
    this.context.runner.realTimeFactor = checkRealTimeFactor(factor);
  }

  /** Holds `advance` and awaited runs. `step` still works. */
  get paused(): boolean {
    return this.context.runner.paused;
  }

  set paused(paused: boolean) {
    this.context.runner.paused = check.checkBoolean('paused', paused);
  }

  /** Ends every awaited run, which rejects with the code INTERRUPTED. The drives keep their last commands. */
  stop(): void {
    this.context.runner.interrupt('stop()');
  }

  /** Time goes back to zero, robots home, and props to where they were added. Settings stay. */
  reset(): void {
    this.context.engine.checkBetweenTicks('reset');
    this.context.runner.interrupt('reset()');
    this.context.engine.submit({ type: 'reset' });
  }

  /** Hands the simulation to a person, in the page, and resolves with it in the state where they left it. */
  async manualControl(given: ManualOptions = {}): Promise<this> {
    const state = await manualControl(this.context, given);
    if (state) this.restore(state);
    return this;
  }

  dispose(): void {
    this.context.runner.interrupt('dispose()');
    this.context.runner.paused = true;
    try {
      this.stopRecording();
    } finally {
      this.context.engine.dispose();
    }
  }

  // Settings

  get settings(): Settings {
    return structuredClone(this.context.world.settings);
  }

  /** Changes any of the settings, while running too. */
  configure(given: SettingsOptions): void {
    check.checkOptions('configure', given, SETTING_OPTIONS);
    const changes = checkSettings(given);
    checkPairs(this.context.world, changes);
    this.context.engine.submit({ type: 'settings', changes });
  }

  /** A vector, or its Z alone. */
  setGravity(gravity: Vector | number): void {
    this.configure({ gravity: checkVec3('gravity', typeof gravity === 'number' ? [0, 0, gravity] : gravity) });
  }

  setTimeStep(timeStep: number): void {
    this.configure({ timeStep: check.checkPositive('timeStep', timeStep) });
  }

  get warnings(): Warning[] {
    return [...this.context.world.log.warnings];
  }

  // Robots and props

  /** This simulation first, then the robots that were added. */
  get robots(): RobotHandle[] {
    const { engine, runner, world } = this.context;
    return world.robots.map(
      (robot, i) => (this.#handles[i] ??= new RobotHandle(new RobotContext(engine, runner, robot))),
    );
  }

  /** Its links are called "name/link" in contacts and wherever else the whole world is meant. */
  async addRobot(given: RobotOptions & { readonly name: string }): Promise<RobotHandle> {
    check.checkOptions('addRobot', given, ['name', ...ROBOT_OPTIONS]);
    const name = check.checkName("The robot's name", given.name);
    const context = addRobot(this.context.engine, this.context.runner, await loadModel(given), name, given);
    reportHomeCollisions(context);
    this.#handles[context.robot.index] = new RobotHandle(context);
    return this.#handles[context.robot.index];
  }

  get bodyNames(): string[] {
    return this.context.world.props.map(({ spec }) => spec.name);
  }

  addBody(body: BodyOptions): void {
    this.context.engine.submit({ type: 'addProp', spec: makePropSpec(this.context.world, body) });
  }

  /** As `addBody`, with a mesh file or a description with no moving joint for its shape. */
  loadBody(body: LoadBodyOptions): Promise<void> {
    return loadBody(this.context.engine, body);
  }

  removeBody(name: string): void {
    if (!this.bodyNames.includes(name)) throw check.unknownName('body', name, this.bodyNames);
    this.context.engine.submit({ type: 'removeProp', name });
  }

  /** Of a prop or any link. */
  getBodyPose(name: string): Pose {
    return poseOf(this.context.world, partNamed(this.context.world, name, 'body'));
  }

  /** Of the origin of a prop or any link, in world axes. */
  getBodyVelocity(name: string): { linear: Vec3; angular: Vec3 } {
    const { world } = this.context;
    const at = 6 * partNamed(world, name, 'body').entity;
    return { linear: vec3(world.velocity.twist, at), angular: vec3(world.velocity.twist, at + 3) };
  }

  /** Teleports a prop, or a floating base by its root link. */
  resetBodyState(name: string, state: BodyState): void {
    this.context.engine.submit(teleportInput(this.context.world, name, state));
  }

  /** Of a link, a prop or "ground". */
  setSurface(name: string, surface: SurfaceChange): void {
    this.context.engine.submit(surfaceInput(this.context.world, name, surface));
  }

  /** Pushes a link or prop until it is replaced; `{}` takes it away. */
  setExternalForce(name: string, load: ExternalLoad): void {
    this.context.engine.submit(forceInput(this.context.world, name, load));
  }

  // Constraints and suction

  get constraintNames(): string[] {
    return addedConstraints(this.context.world).map(({ spec }) => spec.name);
  }

  /** Joins two bodies as they stand now. */
  addConstraint(constraint: ConstraintOptions): void {
    this.context.engine.submit({ type: 'addConstraint', spec: makeConstraintSpec(this.context.world, constraint) });
  }

  removeConstraint(name: string): void {
    this.context.engine.submit({ type: 'removeConstraint', name: constraintNamed(this.context.world, name).spec.name });
  }

  /** On its `bodyB` over the last step, in world axes. The torque is about its `point`. */
  getConstraintWrench(name: string): Wrench {
    return constraintWrench(this.context.world, constraintNamed(this.context.world, name));
  }

  /** Calls back after each tick in which a constraint broke or a cup was torn off. Returns a function that ends this. */
  onBreak(listener: (event: BreakEvent) => void): () => void {
    return listen(this.context.engine.breakListeners, listener);
  }

  /** It starts switched off. */
  addSuction(cup: SuctionOptions): void {
    this.context.engine.submit({ type: 'addSuction', spec: makeCupSpec(this.context.world, cup) });
  }

  setSuction(name: string, on: boolean): void {
    this.context.engine.submit(switchInput(this.context.world, name, on));
  }

  /** `holding` names the body that it has sealed on. */
  getSuction(name: string): { on: boolean; holding: string | undefined } {
    const { world } = this.context;
    const cup = cupNamed(world, name);
    return { on: world.suction.on[cup.entity] === 1, holding: sealOf(world, cup)?.spec.bodyB };
  }

  // Contact

  getContacts(): Contact[] {
    this.context.engine.detector.refresh();
    return listContacts(this.context.world, this.context.world.contacts);
  }

  /** Calls back after each tick in which two bodies began or ceased to touch. Returns a function that ends this. */
  onContact(listener: (event: ContactEvent) => void): () => void {
    return listen(this.context.engine.contactListeners, listener);
  }

  /** The closest distance between two links, props or "ground"; negative for an overlap. */
  getDistance(nameA: string, nameB: string): number {
    return distanceBetween(this.context.world, nameA, nameB);
  }

  /** The first collision shape, or the ground, along a ray. */
  castRay(origin: Vector, direction: Vector, maxDistance = 1000): RayHit | undefined {
    const [start, heading] = [checkVec3('origin', origin), checkVec3('direction', direction)];
    return castRay(this.context.world, start, heading, check.checkPositive('maxDistance', maxDistance));
  }

  // Sensors

  get sensorNames(): string[] {
    return this.context.world.sensors.map(({ name }) => name);
  }

  addCamera(camera: CameraOptions): void {
    const { engine, world } = this.context;
    engine.submit({ type: 'addSensor', spec: checkPlace(world, makeCameraSpec(camera, world.random.state)) });
  }

  addLidar(lidar: LidarOptions): void {
    const { engine, world } = this.context;
    engine.submit({ type: 'addSensor', spec: checkPlace(world, makeLidarSpec(lidar, world.random.state)) });
  }

  removeSensor(name: string): void {
    this.context.engine.submit({ type: 'removeSensor', name: sensorNamed(this.context.world, name).name });
  }

  /** Through a camera that was added, or through one that is described here and serves for this picture alone. */
  capture(camera: string | Partial<CameraOptions>): CameraImage {
    const { world } = this.context;
    const isDescribed = typeof camera === 'object' && camera !== null;
    return capture(
      world,
      isDescribed ? makeCameraSpec({ name: 'camera', ...camera }, 0) : sensorNamed(world, camera, 'camera'),
    );
  }

  scan(name: string): LidarScan {
    return scan(this.context.world, sensorNamed(this.context.world, name, 'lidar'));
  }

  /** x, y, z in the world of each pixel or ray that met something. */
  pointCloud(reading: CameraImage | LidarScan): Float32Array {
    return pointCloud(reading);
  }

  // State

  snapshot(): Uint8Array {
    return takeSnapshot(this.context.engine);
  }

  restore(snapshot: Uint8Array): void {
    this.context.engine.checkBetweenTicks('restore');
    this.context.engine.submit({ type: 'restore', snapshot });
    this.context.runner.interrupt('restore()');
  }

  stateHash(): string {
    return hashState(this.context.engine);
  }

  /** Uniform in [0, 1), from the `seed`. The generator is part of the state. */
  random(): number {
    const value = Object.assign(new Random(0), this.context.world.random).next();
    this.context.engine.submit({ type: 'drawRandom' });
    return value;
  }

  // Recording

  /** The run so far, or the last one that was recorded. */
  get recording(): Recording<Simulation> | undefined {
    return this.recordingSession.recording;
  }

  /** As the option `record`, from now on. */
  startRecording(record: true | string | RecordOptions = true): Promise<void> {
    return this.recordingSession.start(record);
  }

  /** Completes a streamed file. `dispose` and the end of the process do so too. */
  stopRecording(): void {
    this.recordingSession.stop();
  }

  /** Writes the run so far as one MCAP file, and goes on recording. */
  saveRecording(file = 'recording.mcap'): Promise<void> {
    return this.recordingSession.save(file);
  }

  /** Records what `read` gives after each tick, as the series "signal.NAME". Returns a function that ends this. */
  addSignal(name: string, read: () => number | boolean): () => void {
    return this.recordingSession.addSignal(name, read);
  }

  // Output and extension

  /** Draws the tip's path along joint waypoints, with its start and end marked, and returns the path. */
  plotTrajectoryInScene(waypoints: ArrayLike<Vector>, style: { name?: string; color?: Vector } = {}): Vec3[] {
    return plotTrajectory(this.draw, this.context, waypoints, style);
  }

  /** Adds a system to every tick. A contradictory order is refused. */
  addSystem(system: System): void {
    if (system?.name === 'render')
      throw new LinkworkError('NAME_TAKEN', '"render" is a built-in system. Choose another name.');
    this.context.world.schedule.add(system);
  }

  /** What a viewport draws from. Once it is taken, time passes by `advance` and `step` alone. */
  get view(): SceneView {
    this.context.runner.driven = true;
    this.#view ??= new SceneView(this.context.engine, this.context.runner);
    return this.#view;
  }

  /** Milliseconds spent in each system since the last call. The first call starts the timing. */
  takeProfile(): Record<string, number> {
    const { engine } = this.context;
    const spent = Object.fromEntries(engine.profile ?? []);
    engine.profile = new Map();
    return spent;
  }
}

function listen<Listener>(listeners: Set<Listener>, listener: Listener): () => void {
  if (typeof listener !== 'function') throw check.invalid('The listener', 'a function', listener);
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** @internal */
export async function adopt(engine: Engine, { realTimeFactor, paused, record }: Start): Promise<Simulation> {
  const sim = new Simulation(new RobotContext(engine, new Runner(engine, realTimeFactor), engine.world.robots[0]));
  sim.paused = paused;
  if (record) await sim.recordingSession.start(record.options, record.past);
  return sim;
}
