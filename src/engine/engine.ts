import { LinkworkError } from '../base/errors.ts';
import type { BreakEvent } from '../components/constraints.ts';
import { STAGES, type System } from '../ecs/schedule.ts';
import type { ContactEvent, World } from '../ecs/world.ts';
import { Detector } from '../systems/collision/detector.ts';
import { collisionSystem } from '../systems/collision.ts';
import { controlBetweenSteps, controlSystem, withFreshEfforts } from '../systems/control.ts';
import { kinematicsSystem } from '../systems/kinematics.ts';
import { physicsSystem } from '../systems/physics.ts';
import { recordSystem } from '../systems/record.ts';
import type { Core, InputKind } from './feature.ts';
import { FEATURES, STATE_COMPONENTS } from './features.ts';
import { INPUT_KINDS, type Input } from './inputs.ts';
import { platform } from './platform.ts';

/** By an input's type: its effect, and then the features that follow it. */
const EFFECTS = new Map(
  [...INPUT_KINDS].map(([type, { apply }]) => {
    const followers = FEATURES.filter(({ followed }) => followed?.includes(type) ?? true);
    return [type, [apply, ...followers.flatMap(({ follow }) => follow ?? [])]];
  }),
);
const FINISHERS = FEATURES.flatMap(({ afterPhysics }) => afterPhysics ?? []);
const PREPARERS = FEATURES.flatMap(({ beforeTick }) => beforeTick ?? []);

/** A world with its systems. It changes in two ways only: by a tick, and by an input. */
export class Engine implements Core {
  readonly world: World;
  readonly detector: Detector;
  /** Told of each input once it has been applied. An input's arrays may be reused afterwards. */
  readonly inputListeners: ((input: Input) => void)[] = [];
  readonly contactListeners = new Set<(event: ContactEvent) => void>();
  readonly breakListeners = new Set<(event: BreakEvent) => void>();
  /** The name of the system that is running. */
  running: string | undefined = undefined;
  /** Milliseconds spent in each system, while profiling. */
  profile: Map<string, number> | undefined = undefined;
  /** While it shows a recording's stored states, neither an input nor a tick may change it. */
  isPlayback = false;
  caller: string | undefined = undefined;
  readonly #submit = (input: Input): void => this.submit(input);
  #disposed = false;

  constructor(world: World) {
    this.world = world;
    this.detector = new Detector(world);
    for (const type of STATE_COMPONENTS) world.entities.store(type);
    const physics = physicsSystem(world, this.detector, (stepsLeft) => controlBetweenSteps(world, stepsLeft));
    world.schedule.add(withFreshEfforts(world, physics));
    world.schedule.add(kinematicsSystem(world));
    world.schedule.add(controlSystem(world));
    world.schedule.add(
      collisionSystem(this.detector, () => {
        for (let i = 0; i < FINISHERS.length; i++) FINISHERS[i](this);
      }),
    );
    world.schedule.add(recordSystem(world));
  }

  submit(input: Input): void {
    this.checkChangeable();
    const effects = EFFECTS.get(input.type) as InputKind<Input>['apply'][];
    for (let i = 0; i < effects.length; i++) effects[i](this, input);
    for (let i = 0; i < this.inputListeners.length; i++) this.inputListeners[i](input);
    if (this.world.log.level === 'debug') this.world.log.debug(`tick ${this.world.clock.tick}: ${describe(input)}`);
  }

  tick(): void {
    this.checkChangeable();
    this.checkBetweenTicks('step');
    for (let i = 0; i < PREPARERS.length; i++) PREPARERS[i](this, this.#submit);
    if (this.world.events.length > 1) dropFleetingContacts(this.world.events);
    const { systems } = this.world.schedule;
    const { profile } = this;
    let i = 0;
    try {
      for (; i < systems.length; i++) {
        const { name } = systems[i];
        this.running = name;
        const start = profile ? platform.now() : 0;
        systems[i].run();
        profile?.set(name, (profile.get(name) ?? 0) + platform.now() - start);
      }
    } catch (error) {
      this.#finishTick(systems.slice(i + 1));
      throw error;
    } finally {
      this.running = undefined;
    }
    if (this.world.events.length > 0) this.#announceContacts();
    if (this.world.breaks.length > 0) this.#announceBreaks();
  }

  /** Once the physics has run, the built-in systems must follow, or poses and contacts would lag behind the joints. */
  #finishTick(rest: readonly System[]): void {
    if (this.running === 'physics' || rest.some(({ name }) => name === 'physics')) return;
    for (const system of rest.filter(({ name }) => STAGES.some((stage) => stage === name))) {
      this.running = system.name;
      system.run();
    }
  }

  /** After the tick, so that a listener may change the world. */
  #announceContacts(): void {
    const { events, log, clock } = this.world;
    for (const event of events.splice(0)) {
      log.debug(`tick ${clock.tick}: contact of ${event.linkA} and ${event.linkB} ${event.type}s`);
      for (const listener of this.contactListeners) listener(event);
    }
  }

  #announceBreaks(): void {
    for (const event of this.world.breaks.splice(0)) {
      this.world.log.debug(`tick ${this.world.clock.tick}: "${event.name}" breaks`);
      for (const listener of this.breakListeners) listener(event);
    }
  }

  checkAlive(): void {
    if (this.#disposed) throw new LinkworkError('DISPOSED', 'This simulation has been disposed. Create another.');
  }

  checkChangeable(): void {
    this.checkAlive();
    if (!this.isPlayback) return;
    const message = 'A recording cannot be changed. To go on from this moment, take over from here, which branches it.';
    throw new LinkworkError('READ_ONLY', message);
  }

  checkBetweenTicks(what: string): void {
    if (this.running === undefined && this.caller === undefined) return;
    const caller = this.caller ?? `System "${this.running}"`;
    throw new LinkworkError('INSIDE_TICK', `${caller} called ${what}(). Call it between ticks.`);
  }

  dispose(): void {
    this.#disposed = true;
    this.world.shapes.release();
  }
}

/** A contact that began and ended with no tick between, as at a home that is left by a teleport, never happened. */
function dropFleetingContacts(events: ContactEvent[]): void {
  const begun = new Map<string, ContactEvent>();
  const kept = new Set(events);
  for (const event of events.splice(0)) {
    const pair = JSON.stringify([event.linkA, event.linkB]);
    const begin = begun.get(pair);
    if (event.type === 'begin') begun.set(pair, event);
    else if (begin && kept.delete(begin)) kept.delete(event);
  }
  for (const event of kept) events.push(event);
}

function describe(input: Input): string {
  if (input.type === 'restore') return 'restore';
  return JSON.stringify(input.type === 'drive' ? { ...input, values: Array.from(input.values) } : input).slice(0, 400);
}
