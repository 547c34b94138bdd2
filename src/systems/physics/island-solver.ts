import { ESTIMATE, FRICTION, ROW_SIZE, TARGET } from '../../dynamics/solver/contact-rows.ts';
import { ContactSolver } from '../../dynamics/solver/contact-solver.ts';
import type { World } from '../../ecs/world.ts';
import { CONTACT_SIZE, GAP } from '../../geometry/contact-patch.ts';
import { copyValues } from '../../math/buffers.ts';
import { DEEP, readPair, writePair } from './contact-step.ts';
import { writeDrives } from './drives.ts';
import { keepMomentum } from './free-base.ts';
import { Islands, NONE } from './islands.ts';
import { writeProp } from './prop-step.ts';
import { refineWithRk4 } from './rk4.ts';
import { advancePositions, readRobot, writeRobot } from './robot-step.ts';
import { holdSpeedLimits } from './speed-limit.ts';

/** Deep overlaps part at this speed at most, on soft contacts, so that a wedged body settles between its walls. */
const PARTING_SPEED = 0.5;
const PARTING_RIGIDITY = 10;

/** Solves one physics step for every island, into the movers' `next…` arrays. */
export class IslandSolver {
  readonly islands = new Islands();
  readonly #world: World;
  #solver = new ContactSolver(0);

  constructor(world: World) {
    this.#world = world;
  }

  solve(stepsLeft: number): void {
    const { islands } = this;
    islands.build(this.#world);
    for (let root = 0; root < islands.movers.length; root++) {
      if (islands.roots[root] === root && islands.movers[root].dofCount > 0) this.#solveIsland(root, stepsLeft);
    }
  }

  #solveIsland(root: number, stepsLeft: number): void {
    const world = this.#world;
    const { movers, nextMember, firstPair } = this.islands;
    const inContact = firstPair[root] !== NONE;
    let size = 0;
    for (let member = root; member !== NONE; member = nextMember[member]) {
      movers[member].offset = size;
      size += movers[member].dofCount;
    }
    if (size > this.#solver.capacity) this.#solver = new ContactSolver(Math.ceil(1.25 * size));
    const { joints } = this.#solver;
    joints.size = size;
    if (movers[root].kind === 'prop' || nextMember[root] !== NONE) joints.inertia.fill(0, 0, size * size);
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      if (mover.kind === 'prop') {
        writeProp(world, mover, joints);
      } else {
        writeRobot(world, mover, joints);
        writeDrives(world, mover, joints, stepsLeft, inContact);
      }
    }

    if (inContact) this.#solveContacts(root);
    else joints.solve(joints.inertia, joints.momentum);
    const loneRobot = !inContact && movers[root].kind === 'robot' ? movers[root] : undefined;
    if (loneRobot) holdSpeedLimits(world, loneRobot, joints);
    const { velocity } = inContact ? this.#solver : joints;
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      if (mover.kind === 'prop') copyValues(mover.nextVelocity, 0, velocity, mover.offset, 6);
      else readRobot(world, mover, joints, velocity);
    }
    if (inContact) this.#partDeepOverlaps(root);
    if (loneRobot && world.settings.integrator === 'rk4' && refineWithRk4(world, loneRobot)) return;
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      if (mover.kind === 'robot' && mover.passiveJoints.length > 0) keepMomentum(world, mover, inContact);
    }
  }

  #solveContacts(root: number): void {
    const world = this.#world;
    const { movers, nextMember, firstPair, nextPair } = this.islands;
    const { contacts, joints, velocity } = this.#solver;
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      if (mover.kind === 'prop') copyValues(velocity, mover.offset, joints.velocity, mover.offset, 6);
      else copyValues(velocity, mover.offset, mover.evaluator.velocities, 0, mover.dofCount);
    }
    contacts.clear();
    for (let pair = firstPair[root]; pair !== NONE; pair = nextPair[pair])
      writePair(world, world.contacts[pair], contacts);
    this.#solver.solve(world, world.settings.solverIterations);
    // A step that failed is thrown away, and must not spoil the warm start.
    for (let i = 0; i < joints.size; i++) if (!Number.isFinite(velocity[i])) return;
    for (let pair = firstPair[root], patch = 0; pair !== NONE; pair = nextPair[pair]) {
      readPair(world.contacts[pair], contacts, contacts.rowEnds[patch++]);
    }
  }

  #overlapsDeeply(root: number): boolean {
    const { firstPair, nextPair } = this.islands;
    for (let pair = firstPair[root]; pair !== NONE; pair = nextPair[pair]) {
      const { contacts, count } = this.#world.contacts[pair].patch;
      for (let at = GAP; at < CONTACT_SIZE * count; at += CONTACT_SIZE) if (contacts[at] < -DEEP) return true;
    }
    return false;
  }

  /** A second solve, from rest and with no drives or friction, whose velocities only displace. */
  #partDeepOverlaps(root: number): void {
    const world = this.#world;
    const { step } = world;
    const { movers, nextMember, firstPair, nextPair } = this.islands;
    const { contacts, joints, velocity } = this.#solver;
    const { rows } = contacts;
    if (!this.#overlapsDeeply(root)) return;
    for (let pair = firstPair[root], at = 0; pair !== NONE; pair = nextPair[pair]) {
      const { patch } = world.contacts[pair];
      for (let from = 0; from < CONTACT_SIZE * patch.count; from += CONTACT_SIZE, at += ROW_SIZE) {
        const depth = -patch.contacts[from + GAP];
        rows[at + TARGET] = Math.min((depth - DEEP / 2) / step, PARTING_SPEED);
        rows[at + TARGET + 1] = rows[at + TARGET + 2] = 0;
        rows[at + FRICTION] = rows[at + ESTIMATE] = rows[at + ESTIMATE + 1] = rows[at + ESTIMATE + 2] = 0;
      }
    }
    for (let i = 0; i < joints.size; i++) {
      joints.momentum[i] = joints.friction[i] = joints.minImpulse[i] = joints.maxImpulse[i] = 0;
      joints.velocity[i] = velocity[i] = 0;
    }
    this.#solver.solve(world, 1, PARTING_RIGIDITY);
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const mover = movers[member];
      for (let i = 0; i < mover.dofCount; i++) mover.correction[i] = step * velocity[mover.offset + i];
      if (mover.kind === 'robot') advancePositions(mover, mover.nextPosition, mover.correction, 1);
    }
  }
}
