import type { Robot } from '../../components/bodies.ts';
import { jointsMoving } from '../../motion/pose-solver.ts';

/** Per joint: whether it works a gripper's fingers. Such a joint has mimics, and carries no other joint. */
export function fingerJoints({ evaluator }: Robot): boolean[] {
  const { bodies, jointCount } = evaluator.mechanism.tree;
  return Array.from(
    { length: jointCount },
    (_, joint) =>
      bodies.filter(({ dof }) => dof === joint).length > 1 &&
      bodies.every(({ dof, parent }) => dof === joint || bodies[parent]?.dof !== joint),
  );
}

/** Per joint: whether it is no part of the arm, because it works fingers or leaves the end effector still. */
export function sideJoints(robot: Robot): boolean[] {
  const arm = jointsMoving(robot.terms, robot.tip);
  return fingerJoints(robot).map((isFinger, joint) => isFinger || (arm.length > 0 && !arm.includes(joint)));
}

/** Whether all the joints on the way from one link to another are `marked`. Those that carry both do not count. */
export function onlyBetween({ terms }: Robot, marked: readonly boolean[], linkA: number, linkB: number): boolean {
  const [toA, toB] = [jointsMoving(terms, linkA), jointsMoving(terms, linkB)];
  return [...toA, ...toB].every((joint) => marked[joint] || (toA.includes(joint) && toB.includes(joint)));
}
