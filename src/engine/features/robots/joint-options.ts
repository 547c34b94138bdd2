// What the option `joints` changes of a model.
import { checkFinite, checkNonNegative, checkOptions, invalid, unknownName } from '../../../base/checks.ts';
import type { Robot, RobotSpec } from '../../../components/bodies.ts';
import type { BodyTree } from '../../../dynamics/body-tree.ts';
import { doubles } from '../../../math/buffers.ts';
import type { JointDynamics, RobotModel } from '../../../model/robot-model.ts';
import { hasOneCoordinate } from '../../../model/urdf/joints.ts';

const FIELDS = ['armature', 'damping', 'friction', 'stiffness', 'springPosition'] as const;

/** The joints that turn or slide, mimics too. */
export function movingJointNames({ links }: RobotModel): string[] {
  return links.flatMap(({ joint }) => (joint && hasOneCoordinate(joint.type) ? joint.name : []));
}

/** A checked copy. */
export function checkJointOptions(model: RobotModel, given: unknown): Record<string, JointDynamics> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw invalid('joints', 'an object of joint names and their values, such as { elbow: { damping: 2 } }', given);
  }
  const names = movingJointNames(model);
  const entries = Object.entries(given).map(([name, values]) => {
    if (!names.includes(name)) throw unknownName('joint', name, names);
    checkOptions(`joints.${name}`, values, FIELDS);
    const checked = FIELDS.filter((field) => values[field] !== undefined).map((field) => {
      const check = field === 'springPosition' ? checkFinite : checkNonNegative;
      return [field, check(`The ${field} of joint "${name}"`, values[field])];
    });
    return [name, Object.fromEntries(checked)];
  });
  return Object.fromEntries(entries);
}

/** The model as it is simulated. */
export function withJoints(model: RobotModel, joints: RobotSpec['joints']): RobotModel {
  if (!joints) return model;
  const links = model.links.map((link) =>
    link.joint && Object.hasOwn(joints, link.joint.name)
      ? { ...link, joint: { ...link.joint, ...joints[link.joint.name] } }
      : link,
  );
  return { ...model, links };
}

/** Per named joint, with its mimics' shares. A mimic at m·q + offset pulls on its leader m times as hard. */
export function jointTermsOf(
  { links }: RobotModel,
  { bodies, jointCount }: BodyTree,
): Pick<Robot, 'damping' | 'friction' | 'stiffness' | 'preload'> {
  const [damping, friction, stiffness, preload] = Array.from({ length: 4 }, () => doubles(jointCount));
  for (const { dof, multiplier, offset, link } of bodies) {
    const { joint } = links[link];
    if (!joint || dof >= jointCount) continue;
    damping[dof] += multiplier * multiplier * joint.damping;
    friction[dof] += Math.abs(multiplier) * joint.friction;
    stiffness[dof] += multiplier * multiplier * (joint.stiffness ?? 0);
    preload[dof] += multiplier * (joint.stiffness ?? 0) * ((joint.springPosition ?? 0) - offset);
  }
  return { damping, friction, stiffness, preload };
}
