import { LinkworkError } from '../../base/errors.ts';
import type { Prop, Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { ACTIVE, CONTACT_SIZE, GAP, IMPULSE, isLoaded } from '../../geometry/contact-patch.ts';
import { NEAR } from '../../geometry/couple.ts';
import { copyValues, dot3 } from '../../math/buffers.ts';
import type { Detector } from '../collision/detector.ts';
import { updatePoses } from '../kinematics.ts';
import { commitConstraint } from './constraint-strength.ts';
import { turnInStep } from './energy-account.ts';
import { Impacts } from './impacts.ts';
import { IslandSolver } from './island-solver.ts';
import { Islands, NONE } from './islands.ts';
import { staysClear, traceLinks } from './link-paths.ts';
import { coastProp, commitProp, traceProp } from './prop-step.ts';
import { commitRobot, moveRobot, placeRobot, RUNAWAY } from './robot-step.ts';
import { fallAsleep } from './sleep.ts';
import { settleTiedEnergy } from './tied-energy.ts';
import { Timing } from './timing.ts';
import { commitTracked, trackTargets } from './tracking.ts';

/** In radians: a step in which a joint or a tied prop would turn further is split, as its forces change too much on the way. */
const LONGEST_TURN = 0.15;
const MOST_PIECES = 20_000;
/** Solves in one step. The first few heed only each body's first impact. */
const MOST_ROUNDS = 10;
const CAREFUL_ROUNDS = 4;
/** A step that would still sink a body this deep is halved, down to this share of it. */
const TOO_DEEP = 5e-4;
const SHORTEST_SHARE = 1 / 64;

/** Takes one physics step, in as many pieces as it needs. */
export class Stepper {
  readonly timing = new Timing();
  /** Called before the state changes in any way but by one whole step. */
  onDetour: () => void = () => {};
  readonly #world: World;
  readonly #detector: Detector;
  readonly #islands = new Islands();
  readonly #solver: IslandSolver;
  readonly #impacts: Impacts;

  constructor(world: World, detector: Detector) {
    this.#world = world;
    this.#detector = detector;
    this.#solver = new IslandSolver(world, this.#islands, this.timing);
    this.#impacts = new Impacts(world, detector);
  }

  /** Brings poses and contacts up to date with the joints. */
  catchUp(): void {
    updatePoses(this.#world);
    this.#detector.detect();
  }

  step(): void {
    const { timing } = this;
    timing.taken = timing.rest = 0;
    if (this.#stepInTheClear()) return;
    this.#partOverlaps();
    const pieces = this.#attempt(true);
    if (pieces === 1) this.#commit();
    else this.#split(pieces);
  }

  /** Where only robots move, each on its targets and away from everything, there are no islands and no impacts. */
  #stepInTheClear(): boolean {
    const world = this.#world;
    const { robots } = world;
    if (world.awake.length > robots.length || world.constraints.length > 0) return false;
    for (let i = 0; i < robots.length; i++) if (robots[i].nearness === 'close') return false;
    for (let i = 0; i < robots.length; i++)
      if (!trackTargets(world, robots[i], this.timing) || !staysClear(world, robots[i])) return false;
    for (let i = 0; i < robots.length; i++) commitTracked(world, robots[i]);
    return true;
  }

  #split(first: number): void {
    const world = this.#world;
    const { timing } = this;
    const whole = world.step;
    this.onDetour();
    try {
      for (let pieces = first, left = whole, tries = 0; pieces > 0; tries++) {
        if (pieces + tries > MOST_PIECES) throw tooFast(world);
        this.#setStep(left / pieces);
        timing.rest = pieces === 1 ? 0 : left - world.step;
        this.catchUp();
        this.#buildIslands();
        const more = this.#attempt(world.step > SHORTEST_SHARE * whole);
        if (more > 1) {
          pieces *= more;
          continue;
        }
        this.#commit();
        timing.taken += world.step;
        left = timing.rest;
        // The next piece may be longer again, as far as the joints' speeds allow.
        const turns = world.robots.map((robot) => turnInStep(world, robot, robot.nextVelocity));
        const turn = Math.max(...turns, turnOfTied(world));
        pieces = Math.min(pieces - 1, Math.ceil((pieces - 1) * Math.max(0.5, (1.2 * turn) / LONGEST_TURN)));
      }
    } finally {
      this.#setStep(whole);
    }
  }

  /** The contacts keep their forces. */
  #setStep(step: number): void {
    const factor = step / this.#world.step;
    this.#world.step = step;
    for (const { patch } of this.#detector.pairs) {
      for (let at = 0; at < patch.end; at += CONTACT_SIZE) {
        for (let k = IMPULSE; k < IMPULSE + 6; k++) patch.contacts[at + k] *= factor;
      }
    }
  }

  /** Solves a piece until nothing new is run into. Returns 1, or into how many it must be split. */
  #attempt(mayHalve: boolean): number {
    const world = this.#world;
    this.#prepare(true);
    for (let round = 0; ; round++) {
      this.#solveIslands('move');
      const { awake, robots } = world;
      for (let i = 0; i < awake.length; i++) checkFinite(world, awake[i]);
      for (let i = 0; i < robots.length; i++) {
        const turn = turnInStep(world, robots[i], robots[i].pace);
        // Where the speed is gained within the step, the turn falls with the square of its length.
        if (turn > LONGEST_TURN)
          return this.#giveUp(Math.min(1 + Math.floor(Math.sqrt(turn / LONGEST_TURN)), MOST_PIECES + 1));
      }
      if (world.constraints.length > 0 && mayHalve && turnOfTied(world) > LONGEST_TURN) return this.#giveUp(2);
      const goesOn = this.#impacts.search(round < CAREFUL_ROUNDS) && round < MOST_ROUNDS;
      if (!goesOn) return mayHalve && this.#impacts.deepest > TOO_DEEP ? this.#giveUp(2) : 1;
      if (!this.#buildIslands()) continue;
      this.#prepare(true);
      round = -1;
    }
  }

  #giveUp(pieces: number): number {
    for (const { patch } of this.#detector.live) patch.count = patch.standing;
    return pieces;
  }

  /** Returns whether it had to wake props, which starts the piece afresh. */
  #buildIslands(): boolean {
    const islands = this.#islands;
    for (let hasWoken = false; ; hasWoken = true) {
      islands.build(this.#world, this.#detector.live);
      if (!islands.sleeper) return hasWoken;
      this.onDetour();
      this.#detector.wake(islands.sleeper);
      this.#giveUp(1);
      this.#detector.detect();
    }
  }

  #prepare(needsSolve: boolean): void {
    const world = this.#world;
    this.#solver.hasBounced = false;
    const { awake } = world;
    for (let i = 0; i < awake.length; i++) {
      const mover = awake[i];
      mover.needsSolve = mover.needsSweep = needsSolve;
      if (mover.kind === 'prop') {
        mover.isSupported = false;
        coastProp(world, mover);
      }
    }
    const { constraints } = world;
    for (let i = 0; i < constraints.length; i++) {
      copyValues(constraints[i].nextWrench, 0, world.tension.wrench, 6 * constraints[i].entity, 6);
      for (let k = 0; k < 6; k++) constraints[i].curving[k] = 0;
    }
    const { live } = this.#detector;
    for (let i = 0; i < live.length; i++) {
      const { a, b, patch } = live[i];
      for (let at = 0; at < patch.end; at += CONTACT_SIZE) {
        const { contacts } = patch;
        if (contacts[at + ACTIVE] === 0) for (let k = IMPULSE; k < IMPULSE + 6; k++) contacts[at + k] = 0;
        if (contacts[at + GAP] > NEAR || !isLoaded(contacts, at)) continue;
        if (a?.owner.kind === 'prop') a.owner.isSupported = true;
        if (b.owner.kind === 'prop') b.owner.isSupported = true;
      }
    }
  }

  #solveIslands(purpose: 'move' | 'part'): void {
    const { movers, roots, nextMember } = this.#islands;
    for (let root = 0; root < movers.length; root++) {
      if (roots[root] !== root) continue;
      let member = root;
      while (member !== NONE && !movers[member].needsSolve) member = nextMember[member];
      if (member !== NONE) this.#solver.solve(root, purpose);
    }
  }

  /** Moves bodies out of deep overlaps, and leaves their velocities alone. */
  #partOverlaps(): void {
    const world = this.#world;
    const islands = this.#islands;
    this.#buildIslands();
    let isDeep = false;
    for (let root = 0; root < islands.movers.length && !isDeep; root++) {
      isDeep = islands.firstPair[root] !== NONE && this.#solver.overlapsDeeply(root);
    }
    if (!isDeep) return;
    this.onDetour();
    this.#prepare(false);
    for (let root = 0; root < islands.movers.length; root++) {
      const mover = islands.movers[root];
      mover.needsSolve = mover.needsSweep = islands.firstPair[root] !== NONE && this.#solver.overlapsDeeply(root);
      standStill(world, mover);
    }
    for (let round = 0; round < CAREFUL_ROUNDS; round++) {
      this.#solveIslands('part');
      if (!this.#impacts.search(false)) break;
      if (this.#buildIslands()) return;
    }
    for (const mover of world.awake) {
      if (mover.kind === 'robot') placeRobot(world, mover);
      else if (mover.pace.some(Boolean)) commitProp(world, mover);
    }
    this.catchUp();
    this.#buildIslands();
  }

  #commit(): void {
    const world = this.#world;
    const islands = this.#islands;
    const { movers, roots } = islands;
    for (let root = 0; this.#solver.hasBounced && root < movers.length; root++)
      if (roots[root] === root) this.#solver.rebound(root);
    for (let root = 0; islands.constraints.length > 0 && root < movers.length; root++)
      if (islands.firstConstraint[root] !== NONE) settleTiedEnergy(world, islands, root);
    for (let i = 0; i < islands.constraints.length; i++) commitConstraint(world, islands.constraints[i]);
    for (let i = 0; i < movers.length; i++) {
      const mover = movers[i];
      if (mover.kind === 'robot') commitRobot(world, mover, this.timing);
      else commitProp(world, mover);
    }
    fallAsleep(world, islands);
  }
}

/** The furthest that a prop on a constraint turns in the solved step. */
function turnOfTied({ constraints, step }: World): number {
  let squared = 0;
  for (let i = 0; i < 2 * constraints.length; i++) {
    const part = i % 2 ? constraints[i >> 1].a : constraints[i >> 1].b;
    if (part?.moves && part.owner.kind === 'prop')
      squared = Math.max(squared, dot3(part.owner.pace, 0, part.owner.pace, 0));
  }
  return step * Math.sqrt(squared);
}

function standStill(world: World, mover: Robot | Prop): void {
  mover.pace.fill(0);
  mover.sweptPace.fill(0);
  if (mover.kind === 'prop') traceProp(world, mover, false);
  else {
    moveRobot(world, mover);
    mover.posed = -1;
    traceLinks(mover);
  }
}

function checkFinite(world: World, mover: Robot | Prop): void {
  const { nextVelocity } = mover;
  for (let i = 0; i < nextVelocity.length; i++)
    if (!(Math.abs(nextVelocity[i]) < RUNAWAY)) throw stopped(world, mover, 'no longer finite');
}

function tooFast(world: World): LinkworkError {
  const turnOf = (robot: Robot): number => turnInStep(world, robot, robot.pace);
  return stopped(
    world,
    world.robots.reduce((a, b) => (turnOf(b) > turnOf(a) ? b : a)),
    'too fast to follow',
  );
}

function stopped({ clock }: World, mover: Robot | Prop, what: string): LinkworkError {
  const message =
    `The motion of ${culprit(mover)} is ${what}, so the run stopped at tick ${clock.tick}. ` +
    'Use smaller torques, forces or speeds, or a smaller time step.';
  return new LinkworkError('NON_FINITE_STATE', message);
}

/** One bad value spreads to every joint within a step, so blame the one that was pushed or moved hardest. */
function culprit(mover: Robot | Prop): string {
  if (mover.kind === 'prop') return `body "${mover.spec.name}"`;
  const strain = (i: number): number => Math.abs(mover.evaluator.velocities[i]) + (Math.abs(mover.nextTorque[i]) || 0);
  const worst = [...mover.nextVelocity.keys()].reduce((a, b) => (strain(b) > strain(a) ? b : a));
  const joint = mover.model.jointNames[worst];
  return joint === undefined ? `the free base of "${mover.spec.name}"` : `joint "${joint}"`;
}
