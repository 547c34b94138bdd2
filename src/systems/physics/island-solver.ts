import type { Prop, Robot } from '../../components/bodies.ts';
import { arena } from '../../dynamics/kernel/routine.ts';
import { BODY, ROW } from '../../dynamics/solver/contact-rows.ts';
import { ContactSolver, FEW_PROPS } from '../../dynamics/solver/contact-solver.ts';
import { Joints } from '../../dynamics/solver/links.ts';
import type { World } from '../../ecs/world.ts';
import { ACTIVE, CONTACT_SIZE, GAP } from '../../geometry/contact-patch.ts';
import { copyAll, copyValues } from '../../math/buffers.ts';
import { dot, vec3 } from '../../math/vector.ts';
import { ContactStep } from './contact-step.ts';
import type { Purpose } from './contact-targets.ts';
import { writeDrives } from './drives.ts';
import { keepMomentum } from './free-base.ts';
import { type Islands, NONE } from './islands.ts';
import { kineticEnergy, traceProp } from './prop-step.ts';
import { refineWithRk4 } from './rk4.ts';
import { moveRobot, readRobot, writeRobot } from './robot-step.ts';
import { fastestOverrun, giveWay } from './speed-limit.ts';
import type { Timing } from './timing.ts';
import { trackTargets } from './tracking.ts';

/** A deeper overlap is undone by moving the bodies. In a crowd, contacts are less exact, and more is let pass. */
const DEEP = 5e-5;
const DEEP_IN_CROWD = 3e-4;
/** The shares of their restitution that bouncing bodies try, until they gain no energy. */
const LIVELINESS = [1, 0.9, 0.7, 0.4, 0];

/** A pair whose margin has grown by this factor moves fast, and its contacts change. */
const LIVELY = 2;

/** Of one step, to follow the curves that constraints make. */
const MOST_SOLVES = 5;

/** Of one solve, at which actuators and tendons are at the ends of their ranges. */
const MOST_GUESSES = 12;

/** Solves one step of an island, into its movers' paces and `next…` arrays. */
export class IslandSolver {
  /** Whether anything has bounced since this was last cleared. */
  hasBounced = false;
  readonly #world: World;
  readonly #islands: Islands;
  readonly #timing: Timing;
  readonly #contacts: ContactStep;
  readonly #solver: ContactSolver;
  readonly #effort = { step: Number.NaN, passes: 0, isParting: false, isCold: false, isTied: false };
  /** By their size. */
  readonly #allJoints = new Map<number, Joints>();
  #joints = this.#jointsFor(0);
  #solutions = 0;

  constructor(world: World, islands: Islands, timing: Timing) {
    this.#world = world;
    this.#islands = islands;
    this.#timing = timing;
    this.#contacts = new ContactStep(world, islands);
    this.#solver = new ContactSolver(this.#contacts.problem);
  }

  overlapsDeeply(root: number): boolean {
    const { firstPair, nextPair, pairs } = this.#islands;
    const depth = this.#countProps(root) > FEW_PROPS ? DEEP_IN_CROWD : DEEP;
    for (let pair = firstPair[root]; pair !== NONE; pair = nextPair[pair]) {
      const { contacts, end } = pairs[pair].patch;
      for (let at = 0; at < end; at += CONTACT_SIZE)
        if (contacts[at + GAP] < -depth && contacts[at + ACTIVE] === 1) return true;
    }
    return false;
  }

  /** Finds the paces. */
  solve(root: number, purpose: 'move' | 'part'): void {
    this.#solveOnce(root, purpose);
    if (purpose === 'part' || this.#islands.firstConstraint[root] === NONE) return;
    for (let count = 1; count < MOST_SOLVES && this.#contacts.followCurves(root); count++)
      this.#solveOnce(root, purpose);
  }

  #solveOnce(root: number, purpose: 'move' | 'part'): void {
    const world = this.#world;
    const { movers, nextMember } = this.#islands;
    const inContact = this.#islands.hasRows(root);
    const props = this.#countProps(root);
    const first = movers[root];
    this.#contacts.targets.liveliness = 1;
    if (first.kind === 'robot' && !inContact && purpose === 'move' && trackTargets(world, first, this.#timing)) {
      for (let i = 0; i < first.dofCount; i++) first.nextVelocity[i] = first.wanted[i];
    } else if (inContact || first.kind === 'robot') this.#solveVelocities(root, purpose, props);
    else if (purpose === 'move') copyValues(first.nextVelocity, 0, first.freeVelocity, 0, 6);
    else first.nextVelocity.fill(0);
    this.#solutions = (this.#solutions + 1) & 0x3fffffff;
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      mover.solution = this.#solutions;
      mover.needsSolve = false;
      mover.isCrowded = props > FEW_PROPS;
      copyAll(mover.pace, 0, mover.nextVelocity);
      if (mover.kind === 'prop') traceProp(world, mover, !inContact);
      else this.#moveRobot(mover, purpose, inContact);
      if (purpose === 'part')
        mover.nextVelocity.set(mover.kind === 'prop' ? mover.velocity : mover.evaluator.velocities);
    }
  }

  #moveRobot(robot: Robot, purpose: Purpose, inContact: boolean): void {
    const world = this.#world;
    moveRobot(world, robot);
    if (purpose === 'part') return;
    if (!inContact && world.settings.integrator === 'rk4' && refineWithRk4(world, robot)) robot.nextAccount.fill(0);
    else if (robot.passiveJoints.length > 0) keepMomentum(world, robot, inContact);
  }

  /** Finds the velocities at the step's end anew, for an island in which something bounces. */
  rebound(root: number): void {
    const { movers, nextMember, firstPair } = this.#islands;
    const { targets } = this.#contacts;
    if (firstPair[root] === NONE) return;
    const props = this.#countProps(root);
    targets.purpose = 'rebound';
    targets.hasBounced = targets.hasBelt = false;
    this.#layOutJoints(root);
    this.#contacts.write(root, this.#joints.solver.size, props);
    if (!targets.hasBounced) return;
    // Bouncing with friction, or on several points at once, can make energy.
    const isPaidFor = movers[root].kind === 'robot' || this.#world.forced.length > 0 || targets.hasBelt;
    for (const liveliness of LIVELINESS) {
      targets.liveliness = liveliness;
      this.#solveVelocities(root, 'rebound', props);
      let gain = 0;
      for (let member = root; !isPaidFor && member !== NONE; member = nextMember[member]) {
        gain += energyGained(this.#world, movers[member] as Prop);
      }
      if (gain <= 0) return;
    }
  }

  #countProps(root: number): number {
    const { movers, nextMember } = this.#islands;
    let props = 0;
    for (let member = root; member !== NONE; member = nextMember[member]) if (movers[member].kind === 'prop') props++;
    return props;
  }

  /** Robots come first in an island. Returns the member after the last. */
  #layOutJoints(root: number): number {
    const { movers, nextMember } = this.#islands;
    let size = 0;
    let member = root;
    for (; member !== NONE && movers[member].kind === 'robot'; member = nextMember[member]) {
      movers[member].offset = size;
      size += movers[member].dofCount;
    }
    if (size !== this.#joints.solver.size) this.#joints = this.#jointsFor(size);
    return member;
  }

  #jointsFor(size: number): Joints {
    if (!this.#allJoints.has(size)) this.#allJoints.set(size, new Joints(size));
    return this.#allJoints.get(size) as Joints;
  }

  #solveVelocities(root: number, purpose: Purpose, props: number): void {
    for (let guess = 0; !this.#solveWithGuess(root, purpose, props, guess > 0) && guess < MOST_GUESSES; ) guess++;
  }

  /** Returns false if an actuator or tendon turned out to be clamped otherwise than was guessed. */
  #solveWithGuess(root: number, purpose: Purpose, props: number, isRepeat: boolean): boolean {
    const world = this.#world;
    const { movers, nextMember } = this.#islands;
    const inContact = this.#islands.hasRows(root);
    const firstProp = this.#layOutJoints(root);
    const { solver, velocity } = this.#joints;
    if (solver.size > movers[root].dofCount) solver.inertia.fill(0);
    for (let member = root; member !== firstProp; member = nextMember[member]) {
      const robot = movers[member] as Robot;
      writeRobot(world, robot, solver);
      writeDrives(world, robot, solver, this.#timing, inContact);
      robot.machinery?.write(solver, isRepeat);
      if (inContact) copyValues(velocity, robot.offset, robot.evaluator.velocities, 0, robot.dofCount);
    }
    for (let i = 0; purpose === 'part' && i < solver.size; i++) {
      solver.momentum[i] = solver.friction[i] = solver.minImpulse[i] = solver.maxImpulse[i] = 0;
      solver.velocity[i] = velocity[i] = 0;
    }
    const solution = inContact ? velocity : solver.velocity;
    this.#solveWritten(root, purpose, props);
    for (let member = root; purpose === 'move' && member !== firstProp; member = nextMember[member]) {
      const robot = movers[member] as Robot;
      if (fastestOverrun(world, robot, solution) >= 0) this.#holdSpeedLimits(robot, solution, root, props);
    }
    let holds = true;
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      if (mover.kind === 'robot') {
        readRobot(world, mover, solver, solution);
        if (mover.machinery?.read(solution) === false) holds = false;
      } else copyValues(mover.nextVelocity, 0, arena.values, mover.offset + BODY.velocity, 6);
    }
    return holds || purpose === 'part';
  }

  #solveWritten(root: number, purpose: Purpose, props: number): void {
    const { solver } = this.#joints;
    if (this.#islands.hasRows(root)) this.#solveContacts(root, purpose, props);
    else solver.solve(solver.own);
  }

  #holdSpeedLimits(robot: Robot, solution: Float64Array, root: number, props: number): void {
    giveWay(this.#world, robot, this.#joints.solver, solution, () => this.#solveWritten(root, 'move', props));
  }

  #solveContacts(root: number, purpose: Purpose, props: number): void {
    const { firstPair, nextPair, pairs } = this.#islands;
    const { targets, problem } = this.#contacts;
    const effort = this.#effort;
    targets.purpose = purpose;
    targets.hasBounced = false;
    this.#contacts.write(root, this.#joints.solver.size, props);
    this.hasBounced ||= targets.hasBounced;
    effort.step = this.#world.step;
    effort.passes = this.#world.settings.solverIterations;
    effort.isParting = purpose === 'part';
    effort.isTied = this.#islands.firstConstraint[root] !== NONE;
    effort.isCold = false;
    for (let pair = firstPair[root]; pair !== NONE && !effort.isCold; pair = nextPair[pair]) {
      const { patch } = pairs[pair];
      effort.isCold = patch.count > patch.standing || patch.margin > LIVELY * this.#world.settings.contactMargin;
    }
    this.#solver.solve(this.#joints, effort);
    // A step that failed is thrown away, and must not spoil the warm start.
    if (purpose !== 'part' && Number.isFinite(arena.values[problem.firstRow + ROW.impulse])) this.#contacts.read(root);
  }
}

/** Over the step, less the solver's error. A velocity is the mean over the step before, so gravity's half step is added. */
function energyGained({ step, settings: { gravity } }: World, prop: Prop): number {
  const kinetic = (velocity: Float64Array): number =>
    kineticEnergy(
      prop,
      velocity.map((speed, k) => (k < 3 ? speed : speed + (step * gravity[k - 3]) / 2)),
    );
  const fall = step * prop.inertial.mass * dot(vec3(gravity), vec3(prop.pace, 3));
  return kinetic(prop.nextVelocity) - (1 + 1e-4) * kinetic(prop.velocity) - fall;
}
