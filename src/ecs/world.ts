import type { Log } from '../base/log.ts';
import { GROUND, type Pair, type Part, type Prop, type Robot } from '../components/bodies.ts';
import { type Controller, ControlState, Servo } from '../components/controllers.ts';
import type { Logger } from '../components/loggers.ts';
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

/** Everything that one simulation's systems work on. Lists are in the order of creation, which snapshots keep. */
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
  readonly limits = this.entities.store(state.Limits);
  readonly transform = this.entities.store(state.Transform);
  readonly velocity = this.entities.store(state.Velocity);
  readonly orientation = this.entities.store(state.Orientation);
  readonly surface = this.entities.store(state.Surface);
  readonly externalForce = this.entities.store(state.ExternalForce);
  readonly servo = this.entities.store(Servo);
  readonly controlState = this.entities.store(ControlState);

  /** Every robot model that this world has held, by fingerprint. */
  readonly models = new Map<string, RobotModel>();
  robots: Robot[] = [];
  props: Prop[] = [];
  readonly parts = new Map<string, Part>();
  /** The parts that have an ExternalForce, sorted by name. */
  forced: Part[] = [];
  controllers: readonly Controller[] = [];
  /** Whether an input has come since the controllers found their efforts. */
  effortsAreStale = false;
  loggers: readonly Logger[] = [];
  readonly ground = this.entities.create(GROUND, state.Surface);
  /** Counts changes to which bodies exist and which may collide. */
  revision = 0;

  /** The pairs that have contacts, in a fixed order. */
  readonly contacts: Pair[] = [];
  readonly events: ContactEvent[] = [];
  /** Batch kinematics that waits for the kinematics system. No part of the state. */
  readonly batchSlices: (() => void)[] = [];

  #settings: Settings;
  stepsPerTick = 1;
  /** The length of one physics step. */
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
    this.#settings = settings;
    this.stepsPerTick = stepsPerTick(settings);
    this.step = settings.timeStep / this.stepsPerTick;
    for (const { evaluator } of this.robots) evaluator.gravity.set(settings.gravity);
  }

  addLogger(logger: Logger): void {
    this.entities.create(`logger ${logger.name}`);
    this.loggers = [...this.loggers, logger];
  }

  removeLogger(logger: Logger): void {
    if (!this.loggers.includes(logger)) return;
    this.entities.destroy(this.entities.find(`logger ${logger.name}`) as number);
    this.loggers = this.loggers.filter((other) => other !== logger);
  }

  listForcedParts(): void {
    const forced = [...this.parts.values()].filter(({ entity }) => this.entities.has(entity, state.ExternalForce));
    this.forced = forced.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  get time(): number {
    return this.clock.time(this.#settings.timeStep);
  }
}
