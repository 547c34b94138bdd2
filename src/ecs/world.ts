import type { Log } from '../base/log.ts';
import { GROUND, Mover, Part, Prop, Robot, type Touch } from '../components/bodies.ts';
import {
  type BreakEvent,
  Broken,
  Constraint,
  type ConstraintSpec,
  Cup,
  Suction,
  Tension,
} from '../components/constraints.ts';
import { Controller, ControlState, Servo } from '../components/controllers.ts';
import { Logger } from '../components/loggers.ts';
import { Sensor, type SensorSpec } from '../components/sensors.ts';
import { type Settings, stepsPerTick } from '../components/settings.ts';
import * as state from '../components/state.ts';
import { RapierShapes } from '../geometry/rapier.ts';
import type { Random } from '../math/random.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { Clock } from './clock.ts';
import { Entities } from './entities.ts';
import { Schedule } from './schedule.ts';

export interface ContactEvent {
  readonly type: 'begin' | 'end';
  readonly linkA: string;
  readonly linkB: string;
}

/** Everything that one simulation's systems work on. Lists are queries, in the order of creation. */
export class World {
  readonly entities = new Entities();
  readonly schedule = new Schedule();
  readonly clock = new Clock();
  readonly shapes = new RapierShapes();
  readonly log: Log;
  readonly random: Random;

  readonly joint = this.entities.store(state.Joint);
  readonly passiveJoint = this.entities.store(state.PassiveJoint);
  readonly drive = this.entities.store(state.Drive);
  readonly actuator = this.entities.store(state.Actuator);
  readonly limits = this.entities.store(state.Limits);
  readonly transform = this.entities.store(state.Transform);
  readonly velocity = this.entities.store(state.Velocity);
  readonly orientation = this.entities.store(state.Orientation);
  readonly surface = this.entities.store(state.Surface);
  readonly externalForce = this.entities.store(state.ExternalForce);
  readonly wakeful = this.entities.store(state.Wakeful);
  readonly energyAccount = this.entities.store(state.EnergyAccount);
  readonly tension = this.entities.store(Tension);
  readonly suction = this.entities.store(Suction);
  readonly servo = this.entities.store(Servo);
  readonly controlState = this.entities.store(ControlState);

  /** Every robot model that this world has held, by fingerprint. */
  readonly models = new Map<string, RobotModel>();
  readonly #robots = this.entities.queryObjects(Robot);
  readonly #props = this.entities.queryObjects(Prop);
  readonly #movers = this.entities.query([Mover], () =>
    [...this.robots, ...this.props].map((mover, index) => Object.assign(mover, { index })),
  );
  readonly #awake = this.entities.query([Mover, state.Wakeful], (entities) => {
    const objects = this.entities.objects(Mover);
    for (const mover of this.movers) mover.slot = -1;
    const awake = entities.map((entity) => objects[entity] as Robot | Prop).sort((a, b) => a.index - b.index);
    for (const [slot, mover] of awake.entries()) mover.slot = slot;
    return awake;
  });
  readonly #parts = this.entities.query([Part], () => this.movers.flatMap(({ links }) => links));
  readonly #partsById = this.entities.objects(Part);
  readonly #forced = this.entities.query([Part, state.ExternalForce], (entities) =>
    entities.map((entity) => this.#partsById[entity] as Part).sort((a, b) => (a.name < b.name ? -1 : 1)),
  );
  readonly #constraints = this.entities.queryObjects(Constraint);
  readonly #broken = this.entities.queryObjects(Broken);
  readonly #cups = this.entities.queryObjects(Cup);
  readonly #controllers = this.entities.queryObjects(Controller);
  readonly #loggers = this.entities.queryObjects(Logger);
  readonly #sensors = this.entities.query([Sensor], (entities) => {
    const specs = entities.map((entity) => this.entities.objects(Sensor)[entity] as SensorSpec);
    return ['camera', 'lidar'].flatMap((type) => specs.filter((spec) => spec.type === type));
  });
  /** Whether an input has come since the controllers found their efforts. */
  effortsAreStale = false;
  readonly ground = this.entities.create(GROUND, state.Surface);
  /** Counts changes to which bodies exist and which may collide. */
  revision = 0;

  /** The pairs that have contacts: first those that are asleep, then the others, each in a fixed order. */
  readonly contacts: Touch[] = [];
  readonly events: ContactEvent[] = [];
  readonly breaks: BreakEvent[] = [];
  /** Batch kinematics that waits for the kinematics system. No part of the state. */
  readonly batchSlices: (() => void)[] = [];

  readonly #resources = new Map<unknown, unknown>();
  #settings: Settings;
  stepsPerTick = 1;
  /** The length of one physics step, or of the piece of it that is being taken. */
  step = 0.5;

  constructor(settings: Settings, log: Log, random: Random) {
    this.#settings = settings;
    this.settings = settings;
    this.log = log;
    this.random = random;
    this.surface.friction[this.ground] = 1;
  }

  get settings(): Settings {
    return this.#settings;
  }

  set settings(settings: Settings) {
    // Spelt out, so that settings from anywhere have one shape, which V8 reads fastest.
    const {
      timeStep,
      gravity,
      ground,
      enableSelfCollision,
      disablePairs,
      integrator,
      solverIterations,
      substeps,
      contactMargin,
    } = settings;
    this.#settings = {
      timeStep,
      gravity,
      ground,
      enableSelfCollision,
      disablePairs,
      integrator,
      solverIterations,
      substeps,
      contactMargin,
    };
    this.stepsPerTick = stepsPerTick(settings);
    this.step = settings.timeStep / this.stepsPerTick;
    for (const { evaluator } of this.robots) evaluator.gravity.set(settings.gravity);
  }

  get robots(): readonly Robot[] {
    return this.#robots.items;
  }

  get props(): readonly Prop[] {
    return this.#props.items;
  }

  /** Robots, then props. */
  get movers(): readonly (Robot | Prop)[] {
    return this.#movers.items;
  }

  /** The movers that a step works on: all but fixed and sleeping props. */
  get awake(): readonly (Robot | Prop)[] {
    return this.#awake.items;
  }

  /** The movers' links, in turn. */
  get parts(): readonly Part[] {
    return this.#parts.items;
  }

  /** The parts that have an ExternalForce, by name, so that their sum does not depend on history. */
  get forced(): readonly Part[] {
    return this.#forced.items;
  }

  /** Welds, pins and seals. */
  get broken(): readonly ConstraintSpec[] {
    return this.#broken.items;
  }

  get constraints(): readonly Constraint[] {
    return this.#constraints.items;
  }

  get cups(): readonly Cup[] {
    return this.#cups.items;
  }

  get controllers(): readonly Controller[] {
    return this.#controllers.items;
  }

  get loggers(): readonly Logger[] {
    return this.#loggers.items;
  }

  /** Cameras, then lidars, as a cell file lists them. */
  get sensors(): readonly SensorSpec[] {
    return this.#sensors.items;
  }

  /** What a feature keeps for this world that is no part of the state. It is made when it is first asked for. */
  resource<Value>(type: new (world: World) => Value): Value {
    if (!this.#resources.has(type)) this.#resources.set(type, new type(this));
    return this.#resources.get(type) as Value;
  }

  findPart(name: string): Part | undefined {
    return this.#partsById[this.entities.find(`prop ${name}`) ?? this.entities.find(`link ${name}`) ?? this.ground];
  }

  addLogger(logger: Logger): void {
    this.entities.attach(this.entities.create(`logger ${logger.name}`), Logger, logger);
  }

  removeLogger(logger: Logger): void {
    if (this.loggers.includes(logger)) this.entities.destroy(this.entities.find(`logger ${logger.name}`) as number);
  }

  get time(): number {
    return this.clock.time(this.#settings.timeStep);
  }
}
