import type { JointModel, RobotModel } from '../model/robot-model.ts';
import { type BodyTree, buildBodyTree } from './body-tree.ts';
import { Kernel } from './kernel/compile.ts';
import { dynamicsProgram } from './kernel/dynamics.ts';
import { inverseDynamicsProgram } from './kernel/inverse-dynamics.ts';
import { kinematicsProgram } from './kernel/kinematics.ts';
import { type Layout, layOut } from './kernel/layout.ts';

interface Kernels {
  readonly kinematics: Kernel;
  readonly dynamics: Kernel;
  /** Only where every joint is named. */
  readonly inverseDynamics: Kernel | undefined;
}

/** A robot model with its generated kernels. Immutable, and shared by every simulation of that robot. */
export interface Mechanism extends Kernels {
  readonly model: RobotModel;
  /** In the order of `model.jointNames`. */
  readonly joints: readonly JointModel[];
  readonly tree: BodyTree;
  readonly layout: Layout;
}

/** Loading a robot again reuses its kernels. */
const recentKernels = new Map<string, Kernels>();
const KERNELS_KEPT = 16;

const known = { fixed: new WeakMap<RobotModel, Mechanism>(), floating: new WeakMap<RobotModel, Mechanism>() };

export function createMechanism(model: RobotModel, floatingBase: boolean): Mechanism {
  const byModel = floatingBase ? known.floating : known.fixed;
  const mechanism = byModel.get(model) ?? buildMechanism(model, floatingBase);
  byModel.set(model, mechanism);
  return mechanism;
}

function buildMechanism(model: RobotModel, floatingBase: boolean): Mechanism {
  const tree = buildBodyTree(model, floatingBase);
  const layout = layOut(tree);
  const key = JSON.stringify(tree);
  const kernels = recentKernels.get(key) ?? {
    kinematics: new Kernel(kinematicsProgram(tree, layout)),
    dynamics: new Kernel(dynamicsProgram(tree, layout)),
    inverseDynamics: tree.dofCount === tree.jointCount ? new Kernel(inverseDynamicsProgram(tree, layout)) : undefined,
  };
  recentKernels.delete(key);
  recentKernels.set(key, kernels);
  if (recentKernels.size > KERNELS_KEPT) recentKernels.delete([...recentKernels.keys()][0]);

  const names = new Set(model.jointNames);
  const joints = model.links.flatMap(({ joint }) => (joint && names.has(joint.name) ? [joint] : []));
  return { model, joints, tree, layout, ...kernels };
}
