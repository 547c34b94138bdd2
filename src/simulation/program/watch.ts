import type { ProgramStep } from '../../cell/program.ts';
import type { ContactEvent } from '../../ecs/world.ts';
import { sealOf } from '../../engine/features/suction/seal.ts';
import { cupNamed } from '../../engine/features/suction/suction.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { namesOf } from '../../systems/collision/detector.ts';
import { collisionsAmong, type Hold, type ProgramFault, type Touch } from './faults.ts';
import { handOf } from './gripper.ts';

/** In seconds. A part that rattles in the fingers for less is still held. */
const LONGEST_RATTLE = 0.1;

/** Notes what the robot touches and holds while a program runs, and what goes wrong. */
export class Watch {
  /** The step that is running. */
  step = 0;
  readonly #context: RobotContext;
  readonly #start: number;
  readonly #links: ReadonlySet<string>;
  readonly #hand: ReadonlySet<string>;
  readonly #faults: ProgramFault[] = [];
  readonly #touches: Touch[] = [];
  readonly #holds: Hold[] = [];
  /** Pairs that have touched since before the start. A new cell tells of those in its first tick. */
  readonly #resting: Set<string>;
  readonly #lastFelt = new Map<Hold, number>();

  constructor(context: RobotContext) {
    this.#context = context;
    this.#start = context.world.time;
    this.#links = new Set(context.robot.links.map(({ name }) => name));
    this.#hand = new Set(handOf(context.robot).map(({ name }) => name));
    this.#resting = new Set(this.pairs.map((pair) => JSON.stringify(pair)));
    context.engine.contactListeners.add(this.#onContact);
  }

  get time(): number {
    return this.#context.world.time - this.#start;
  }

  get holds(): Hold[] {
    return this.#holds.filter(({ lastStep }) => lastStep === Infinity);
  }

  /** The pairs of bodies that are in contact now. */
  get pairs(): string[][] {
    return this.#context.engine.detector.live.filter(({ touching }) => touching).map(namesOf);
  }

  touching(body: string): string[] {
    return this.pairs.flatMap((pair) => (pair.includes(body) ? pair.filter((name) => name !== body) : []));
  }

  /** The bodies that can move, and that the hand touches with two links or more. */
  get pinched(): string[] {
    const felt = [...this.#hand].flatMap((link) => this.touching(link));
    const isLoose = (name: string): boolean => !this.#links.has(name) && !!this.#context.world.findPart(name)?.moves;
    return [...new Set(felt.filter((name, i) => isLoose(name) && felt.indexOf(name) < i))];
  }

  fault(type: ProgramFault['type'], message: string, more: { time?: number; body?: string } = {}): void {
    this.#faults.push({ type, step: this.step, time: this.time, message, ...more });
  }

  take(body: string, cup?: string): void {
    if (this.holds.some((hold) => hold.body === body && hold.cup === cup)) return;
    const supports = this.touching(body).filter((name) => !this.#links.has(name));
    const hold = { body, cup, supports, firstStep: this.step, lastStep: Infinity };
    this.#holds.push(hold);
    this.#lastFelt.set(hold, this.time);
  }

  letGo(cup?: string): void {
    for (const hold of this.holds) if (hold.cup === cup) hold.lastStep = this.step;
  }

  afterTick(): void {
    const { world } = this.#context;
    for (const hold of this.holds) {
      const { body, cup } = hold;
      const isFelt =
        cup === undefined
          ? this.touching(body).some((name) => this.#hand.has(name))
          : sealOf(world, cupNamed(world, cup))?.spec.bodyB === body;
      if (isFelt) this.#lastFelt.set(hold, this.time);
      const time = this.#lastFelt.get(hold) as number;
      if (isFelt || (cup === undefined && this.time - time < LONGEST_RATTLE)) continue;
      [hold.lastStep, hold.isLost] = [this.step, true];
      this.fault('dropped', `${body} ${cup === undefined ? 'slips from the fingers' : `is torn off ${cup}`}.`, {
        time,
        body,
      });
    }
  }

  stop(): void {
    this.#context.engine.contactListeners.delete(this.#onContact);
  }

  /** In the order of time. */
  faults(steps: readonly ProgramStep[]): ProgramFault[] {
    const collisions = collisionsAmong(this.#touches, this.#holds, steps, this.#hand);
    return [...collisions, ...this.#faults].sort((a, b) => a.step - b.step || a.time - b.time);
  }

  readonly #onContact = ({ type, linkA, linkB }: ContactEvent): void => {
    const isOwn = (name: string): boolean => this.#links.has(name);
    const [own, other] = isOwn(linkB) || (!isOwn(linkA) && this.#isHeld(linkB)) ? [linkB, linkA] : [linkA, linkB];
    const pair = [linkA, linkB];
    if (type === 'end') {
      this.#resting.delete(JSON.stringify(pair));
      const touch = this.#touches.findLast((each) => pair.includes(each.own) && pair.includes(each.other));
      if (touch?.lastStep === Infinity) touch.lastStep = this.step;
    } else if (!this.#resting.has(JSON.stringify(pair)) && !isOwn(other) && (isOwn(own) || this.#isHeld(own))) {
      // The robot is checked against itself along each move, whether or not self-collision is on.
      this.#touches.push({ own, other, time: this.time, firstStep: this.step, lastStep: Infinity });
    }
  };

  #isHeld(name: string): boolean {
    return this.holds.some(({ body }) => body === name);
  }
}
