// A step's velocities belong to the pose at its start. Carried over to the next pose they hold another momentum, and a
// free base would drift and spin up. So, as for a prop, the base's velocity is taken anew from its momentum.
import type { Robot } from '../../components/bodies.ts';
import type { FreeBase } from '../../dynamics/body-tree.ts';
import type { Evaluator } from '../../dynamics/evaluator.ts';
import type { World } from '../../ecs/world.ts';
import { addCross, copyAll, copyValues } from '../../math/buffers.ts';
import { factorCholesky, solveCholesky } from '../../math/cholesky.ts';
import { advancePositions } from './robot-step.ts';

/** The pose halfway depends on the spin there. With fewer passes, a fast tumble's energy drifts. */
const MIDPOINT_PASSES = 3;

/** Linear momentum along the slides, then angular momentum about the centre of mass, in world axes. */
const linear = new Float64Array(3);
const angular = new Float64Array(3);
/** Along the slides: where the momentum takes the centre of mass, and where the next pose has it. */
const dueCentre = new Float64Array(3);
const nextCentre = new Float64Array(3);
const crossed = new Float64Array(3);
const factor = new Float64Array(36);
const starts = new Int32Array(6);
const rates = new Float64Array(6);

/** Corrects the robot's `next…` arrays. In contact the pose stays the solver's, which keeps the surfaces apart. */
export function keepMomentum(world: World, robot: Robot, inContact: boolean): void {
  const { evaluator: live, nextPosition, nextVelocity } = robot;
  const scratch = robot.terms.evaluator;
  const { freeBases } = live.mechanism.tree;
  copyAll(scratch.base, 0, live.base);
  scratch.gravity.fill(0);
  for (let index = 0; index < freeBases.length; index++) {
    const base = freeBases[index];
    copyAll(scratch.velocities, 0, live.velocities);
    evaluateAt(scratch, live.positions);
    measureMomentum(world, scratch, base, nextVelocity);
    if (!inContact) fly(world, robot, scratch, base);
    evaluateAt(scratch, nextPosition);
    matchMomentum(scratch, base, nextVelocity);
    if (inContact) continue;
    locateCentre(nextCentre, scratch, base);
    for (let i = 0; i < base.slides; i++) nextPosition[base.position + i] += dueCentre[i] - nextCentre[i];
  }
  // Its other users take the passive joints to be at rest.
  scratch.velocities.fill(0);
}

function evaluateAt(evaluator: Evaluator, positions: Float64Array): void {
  copyAll(evaluator.positions, 0, positions);
  evaluator.updateKinematics();
  evaluator.updateDynamics();
}

/** Turns the base by the midpoint rule, and writes `dueCentre`. */
function fly({ step }: World, robot: Robot, scratch: Evaluator, base: FreeBase): void {
  const { evaluator: live, nextPosition, nextVelocity } = robot;
  const totalMass = scratch.mass[base.dof * (scratch.dofCount + 1)];
  locateCentre(dueCentre, scratch, base);
  for (let i = 0; i < base.slides; i++) dueCentre[i] += (step * linear[i]) / totalMass;
  for (let pass = 0; pass <= MIDPOINT_PASSES; pass++) {
    if (pass > 0) evaluateAt(scratch, scratch.positions);
    matchMomentum(scratch, base, nextVelocity);
    copyAll(scratch.positions, 0, live.positions);
    advancePositions(robot, scratch.positions, nextVelocity, pass < MIDPOINT_PASSES ? step / 2 : step);
  }
  copyValues(nextPosition, base.position, scratch.positions, base.position, base.positionCount);
}

/** The momentum after the step's impulses: M·v′, with the Coriolis and centrifugal terms put back. */
function measureMomentum({ step }: World, evaluator: Evaluator, base: FreeBase, velocities: Float64Array): void {
  const { mass, bias, motions, dofCount } = evaluator;
  angular.fill(0);
  for (let i = 0; i < base.dofCount; i++) {
    const dof = base.dof + i;
    let momentum = step * bias[dof];
    for (let j = 0; j < dofCount; j++) momentum += mass[dof * dofCount + j] * velocities[j];
    if (i < base.slides) linear[i] = momentum;
    else {
      for (let j = 0; j < base.slides; j++) momentum -= linear[j] * leverage(evaluator, base, i, j);
      for (let k = 0; k < 3; k++) angular[k] += momentum * motions[6 * (base.column + i) + k];
    }
  }
}

/** Gives the base the velocities that hold the measured momentum, in the evaluator's pose. */
function matchMomentum(evaluator: Evaluator, base: FreeBase, velocities: Float64Array): void {
  const { mass, motions, dofCount } = evaluator;
  const count = base.dofCount;
  for (let i = 0; i < count; i++) {
    const row = (base.dof + i) * dofCount;
    let lacking = i < base.slides ? linear[i] : 0;
    if (i >= base.slides) {
      for (let j = 0; j < base.slides; j++) lacking += linear[j] * leverage(evaluator, base, i, j);
      for (let k = 0; k < 3; k++) lacking += angular[k] * motions[6 * (base.column + i) + k];
    }
    for (let j = 0; j < dofCount; j++) lacking -= mass[row + j] * velocities[j];
    rates[i] = lacking;
    copyValues(factor, i * count, mass, row + base.dof, count);
  }
  factorCholesky(factor, count, starts);
  solveCholesky(factor, count, starts, rates);
  for (let i = 0; i < count; i++) velocities[base.dof + i] += rates[i];
}

/** turn · (r × slide), where r leads from the joint to the centre of mass. */
function leverage({ mass, dofCount }: Evaluator, { dof }: FreeBase, turn: number, slide: number): number {
  return mass[(dof + turn) * dofCount + dof + slide] / mass[dof * (dofCount + 1)];
}

/** Writes the centre of mass along each slide. Summed over the slides, slide × (r × slide) is r × (slides − 1). */
function locateCentre(out: Float64Array, evaluator: Evaluator, base: FreeBase): void {
  const { motions, positions } = evaluator;
  const { slides, column } = base;
  for (let i = 0; i < slides; i++) out[i] = 0;
  for (let turn = slides; turn < base.dofCount; turn++) {
    for (let slide = 0; slide < slides; slide++) {
      const share = leverage(evaluator, base, turn, slide) / (slides - 1);
      crossed.fill(0);
      addCross(crossed, 0, motions, 6 * (column + slide) + 3, motions, 6 * (column + turn));
      for (let i = 0; i < slides; i++) {
        for (let k = 0; k < 3; k++) out[i] += share * crossed[k] * motions[6 * (column + i) + 3 + k];
      }
    }
  }
  for (let i = 0; i < slides; i++) out[i] += positions[base.position + i];
}
