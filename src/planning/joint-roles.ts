import type { Robot } from '../components/bodies.ts';
import type { Mechanism } from '../dynamics/mechanism.ts';

/** The named joints between the base and a link. */
export function jointsMoving({ evaluator }: Robot, link: number): number[] {
  const { links, columns, jointCount } = evaluator.mechanism.tree;
  const joints = new Set<number>();
  for (let at = links[link].column; at >= 0; at = columns[at].parent) joints.add(columns[at].dof);
  return [...joints].filter((joint) => joint < jointCount).reverse();
}

/** Per joint: whether a full turn leaves the robot as it was. */
export function periodicJoints({ bodies, jointCount }: Mechanism['tree']): boolean[] {
  return Array.from({ length: jointCount }, (_, joint) =>
    bodies.every((body) => body.dof !== joint || (body.kind === 'hinge' && Number.isInteger(body.multiplier))),
  );
}

/** Per joint: whether it works a gripper's fingers. Such a joint has mimics, and carries no other named joint. */
export function fingerJoints({ evaluator }: Robot): boolean[] {
  const { bodies, jointCount } = evaluator.mechanism.tree;
  return Array.from(
    { length: jointCount },
    (_, joint) =>
      bodies.filter(({ dof }) => dof === joint).length > 1 &&
      bodies.every(({ dof, parent }) => dof === joint || dof >= jointCount || bodies[parent]?.dof !== joint),
  );
}

/** The joints that place a link. Fingers are left alone, unless there is nothing else. */
export function armJoints(robot: Robot, link: number): number[] {
  const [moving, fingers] = [jointsMoving(robot, link), fingerJoints(robot)];
  const arm = moving.filter((joint) => !fingers[joint]);
  return arm.length > 0 ? arm : moving;
}

/** Per joint: whether it is no part of the arm, because it works fingers or leaves the end effector still. */
export function sideJoints(robot: Robot): boolean[] {
  const arm = jointsMoving(robot, robot.tip);
  return fingerJoints(robot).map((isFinger, joint) => isFinger || (arm.length > 0 && !arm.includes(joint)));
}

/** Whether all the joints on the way from one link to another are `marked`. Those that carry both do not count. */
export function onlyBetween(robot: Robot, marked: readonly boolean[], linkA: number, linkB: number): boolean {
  const [toA, toB] = [jointsMoving(robot, linkA), jointsMoving(robot, linkB)];
  return [...toA, ...toB].every((joint) => marked[joint] || (toA.includes(joint) && toB.includes(joint)));
}
