import { copyValues } from '../math/buffers.ts';
import { factorCholesky, solveCholesky } from '../math/cholesky.ts';
import { FRAME_ORIGIN, FRAME_SIZE, readFrame } from '../math/frame.ts';
import { conjugate, multiplyQuats, rotationVector } from '../math/pose.ts';
import { isStill, type Loop } from './loop.ts';
import { dotOver } from './mass-factor.ts';
import { addGravity } from './payload.ts';

/** Keeps the link's mobility invertible at a singularity, and with fewer than six joints. */
const REGULARISATION = 1e-7;

const wrench = new Float64Array(6);
const targetTwist = new Float64Array(6);
const mobility = new Float64Array(36);
const starts = new Int32Array(6);

/** τ = Jᵀ·(K·Δx + D·Δẋ) + g(q), with the joints' motion damped and their spare freedom drawn to the reference. */
export function impedance(loop: Loop): void {
  const { active, torque, feedback, wanted, velocity, jacobian, law } = loop;
  const { evaluator, friction } = loop.machine;
  const { mass, velocities, dofCount } = evaluator;
  addGravity(loop);
  evaluator.updateDynamics();
  evaluator.writeJacobian(law.link, jacobian);
  writePosture(loop);
  writeSpring(loop);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    wanted[i] = loop.tuning.jointDamping[i] * (velocity[i] - velocities[i]);
  }
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    feedback[i] += dotOver(active, mass, i * dofCount, wanted);
    for (let axis = 0; axis < 6; axis++) feedback[i] += jacobian[axis * dofCount + i] * wrench[axis];
    // Friction would hide small forces from the spring. At rest its direction is unknown, so both are tried in turn.
    const direction = isStill(velocities[i]) ? loop.dither : Math.sign(velocities[i]);
    torque[i] += direction * friction[i];
  }
  loop.addFeedback();
}

/** Leaves force and torque in `wrench`. */
function writeSpring(loop: Loop): void {
  const { targetFrame, tuning, law } = loop;
  const { frames, linkVelocities } = loop.machine.evaluator;
  const at = FRAME_SIZE * law.link;
  if (loop.hasTargetFrame) {
    targetTwist.fill(0);
  } else {
    const reference = loop.machine.terms.moveTo(loop.position, loop.velocity);
    copyValues(targetFrame, 0, reference.frames, at, FRAME_SIZE);
    copyValues(targetTwist, 0, reference.linkVelocities, 6 * law.link, 6);
  }
  const turn = multiplyQuats(readFrame(targetFrame, 0).quaternion, conjugate(readFrame(frames, at).quaternion));
  const angles = rotationVector(turn);
  for (let axis = 0; axis < 3; axis++) {
    const offset = targetFrame[FRAME_ORIGIN + axis] - frames[at + FRAME_ORIGIN + axis];
    const speed = targetTwist[axis] - linkVelocities[6 * law.link + axis];
    const spin = targetTwist[3 + axis] - linkVelocities[6 * law.link + 3 + axis];
    wrench[axis] = tuning.stiffness[axis] * offset + tuning.damping[axis] * speed;
    wrench[3 + axis] = tuning.rotationalStiffness[axis] * angles[axis] + tuning.rotationalDamping[axis] * spin;
  }
}

/** Writes `feedback` = τ − Jᵀ·(J·M⁻¹·Jᵀ)⁻¹·J·M⁻¹·τ for a joint spring τ: Khatib's projection, which the link does not feel. */
function writePosture(loop: Loop): void {
  const { active, feedback, wanted, position, jacobian, responses, factor, step } = loop;
  const { evaluator, damping } = loop.machine;
  const { mass, positions, dofCount } = evaluator;
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    wanted[i] = loop.tuning.postureStiffness[i] * (position[i] - positions[i]);
  }
  factor.factor(mass, active, damping, step);
  for (let row = 0; row < 6; row++) {
    copyValues(responses[row], 0, jacobian, row * dofCount, dofCount);
    factor.solve(responses[row]);
    for (let j = 0; j <= row; j++) mobility[6 * row + j] = dotOver(active, jacobian, j * dofCount, responses[row]);
    mobility[7 * row] += REGULARISATION * (mobility[7 * row] + 1);
    wrench[row] = dotOver(active, jacobian, row * dofCount, wanted);
  }
  factorCholesky(mobility, 6, starts);
  solveCholesky(mobility, 6, starts, wrench);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    feedback[i] = dotOver(active, mass, i * dofCount, wanted) + step * damping[i] * wanted[i];
    for (let axis = 0; axis < 6; axis++) feedback[i] -= jacobian[axis * dofCount + i] * wrench[axis];
  }
}
