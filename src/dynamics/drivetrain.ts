// A model's machinery in the terms of its body tree: what pulls on which degrees of freedom.
import { doublesOf } from '../math/buffers.ts';
import { factorCholesky, solveCholesky } from '../math/cholesky.ts';
import { Random } from '../math/random.ts';
import type { ActuatorModel, Coupling, Interval, Machinery, TendonModel, Transmission } from '../model/machinery.ts';
import type { JointModel } from '../model/robot-model.ts';
import type { Body } from './body-tree.ts';
import { Evaluator } from './evaluator.ts';
import type { Mechanism } from './mechanism.ts';

const SAMPLED_POSES = 6;

/** A length, offset + Σ coefficient · q, with mimics replaced by their leaders. */
export interface Line {
  readonly dofs: readonly number[];
  readonly positions: readonly number[];
  readonly coefficients: readonly number[];
  readonly offset: number;
  /** The least inertia that a force along it meets, over a few poses, and the joints' damping that it meets. */
  readonly inertia: number;
  readonly damping: number;
}

/** A joint that has no drive, with its mimics' shares. A ball has one for each axis. */
export interface IdleJoint {
  readonly dof: number;
  /** −1 where it has no stops, because it is no hinge or slide. */
  readonly position: number;
  readonly lower: number;
  readonly upper: number;
  readonly damping: number;
  readonly friction: number;
}

/** A bound on the sum of the actuators on one joint. */
export interface JointBound {
  readonly range: Interval;
  /** The joint moves by `multiplier` times `dof`, which for a mimic is its leader's. */
  readonly dof: number;
  readonly multiplier: number;
  /** The column whose gravity compensation counts too, or −1. */
  readonly column: number;
  readonly members: readonly { readonly actuator: number; readonly gear: number }[];
}

export interface Drivetrain {
  /** `group` is the same for actuators that share joints, which are handed over together. */
  readonly actuators: readonly { readonly model: ActuatorModel; readonly line: Line; readonly group: number }[];
  readonly bounds: readonly JointBound[];
  readonly tendons: readonly { readonly model: TendonModel; readonly line: Line }[];
  readonly couplings: readonly { readonly model: Coupling; readonly follower: Line; readonly leader: Line }[];
  readonly springs: readonly { readonly joint: JointModel; readonly line: Line; readonly isNamed: boolean }[];
  /** Balls that have a spring or a stop. */
  readonly balls: readonly { readonly joint: JointModel; readonly body: Body; readonly inertia: number }[];
  readonly idle: readonly IdleJoint[];
  /** The links whose weight is carried, with the mass that is and its centre. */
  readonly compensated: readonly { readonly link: number; readonly mass: number; readonly center: Float64Array }[];
}

/** Returns the least of 1/(J·M⁻¹·Jᵀ) over a few poses, for any J. */
function surveyInertia(mechanism: Mechanism): (shares: ReadonlyMap<number, number>) => number {
  const { model, tree } = mechanism;
  const { dofCount } = tree;
  const [evaluator, random] = [new Evaluator(mechanism), new Random(1)];
  const factors = Array.from({ length: SAMPLED_POSES }, () => {
    for (const { link, kind, position } of tree.bodies) {
      const { lower = 0, upper = 0 } = model.links[link].joint ?? {};
      if (kind !== 'ball')
        evaluator.positions[position] = upper < Infinity ? random.between(lower, upper) : random.between(-1, 1);
    }
    evaluator.updateKinematics();
    evaluator.updateDynamics();
    const [factor, starts] = [evaluator.mass.slice(), new Int32Array(dofCount)];
    factorCholesky(factor, dofCount, starts);
    return { factor, starts };
  });
  return (shares) => {
    const mobilities = factors.map(({ factor, starts }) => {
      const yields = Float64Array.from({ length: dofCount }, (_, dof) => shares.get(dof) ?? 0);
      solveCholesky(factor, dofCount, starts, yields);
      return [...shares].reduce((sum, [dof, share]) => sum + share * yields[dof], 0);
    });
    return Math.max(...mobilities) > 0 ? 1 / Math.max(...mobilities) : 0;
  };
}

function build(mechanism: Mechanism, machinery: Machinery): Drivetrain {
  const { links } = mechanism.model;
  const { bodies, jointCount, dofCount, links: placements } = mechanism.tree;
  const jointed = bodies.flatMap((body) => {
    const { joint } = links[body.link];
    return joint
      ? { body, joint, isScalar: body.kind !== 'ball' && joint.type !== 'floating' && joint.type !== 'planar' }
      : [];
  });
  const bodyOf = new Map(jointed.map(({ body, joint }) => [joint.name, body]));
  const [damping, friction] = [new Float64Array(dofCount), new Float64Array(dofCount)];
  for (const {
    body: { dof, axes, multiplier },
    joint,
  } of jointed) {
    for (const k of axes.keys()) {
      damping[dof + k] += multiplier * multiplier * joint.damping;
      friction[dof + k] += Math.abs(multiplier) * joint.friction;
    }
  }
  let survey: ReturnType<typeof surveyInertia> | undefined;
  const inertiaOf = (shares: ReadonlyMap<number, number>): number => {
    survey ??= surveyInertia(mechanism);
    return survey(shares);
  };
  const lineOf = (transmission: Transmission): Line => {
    const [shares, positions] = [new Map<number, number>(), new Map<number, number>()];
    let offset = 0;
    for (const { joint, coefficient } of transmission) {
      const body = bodyOf.get(joint) as Body;
      shares.set(body.dof, (shares.get(body.dof) ?? 0) + coefficient * body.multiplier);
      positions.set(body.dof, body.position);
      offset += coefficient * body.offset;
    }
    const give = [...shares].reduce((sum, [dof, share]) => sum + (share * share) / damping[dof], 0);
    return {
      dofs: [...shares.keys()],
      positions: [...positions.values()],
      coefficients: doublesOf(shares.values()),
      offset,
      inertia: inertiaOf(shares),
      damping: give > 0 ? 1 / give : 0,
    };
  };
  const actuators = machinery.actuators.map((model, group) => ({ model, line: lineOf(model.transmission), group }));
  for (const { line, group } of actuators) {
    const met = new Set(
      actuators.filter((other) => other.line.dofs.some((dof) => line.dofs.includes(dof))).map((other) => other.group),
    );
    for (const other of actuators) if (met.has(other.group)) other.group = group;
  }
  const bounds = new Map<string, JointBound>();
  for (const [actuator, { jointBound, transmission }] of machinery.actuators.entries()) {
    if (!jointBound) continue;
    const [{ joint, coefficient: gear }] = transmission;
    const { dof, multiplier, link } = bodyOf.get(joint) as Body;
    const column = jointBound.includesWeight ? placements[link].column : -1;
    const members = [...(bounds.get(joint)?.members ?? []), { actuator, gear }];
    // A mimic that its leader does not move passes no force on.
    if (multiplier !== 0) bounds.set(joint, { range: jointBound.range, dof, multiplier, column, members });
  }
  return {
    actuators,
    bounds: [...bounds.values()],
    tendons: machinery.tendons.map((model) => ({ model, line: lineOf(model.transmission) })),
    couplings: machinery.couplings.map((model) => ({
      model,
      follower: lineOf(model.follower),
      leader: lineOf(model.leader),
    })),
    springs: jointed
      .filter(({ joint, isScalar }) => isScalar && joint.stiffness)
      .map(({ joint, body }) => ({
        joint,
        line: lineOf([{ joint: joint.name, coefficient: 1 }]),
        isNamed: body.dof < jointCount,
      })),
    balls: jointed
      .filter(({ joint }) => joint.type === 'ball' && (joint.stiffness || joint.upper < Infinity))
      .map(({ joint, body }) => ({
        joint,
        body,
        inertia: Math.min(...[0, 1, 2].map((k) => inertiaOf(new Map([[body.dof + k, 1]])))),
      })),
    idle: jointed
      .filter(({ body, joint }) => body.dof >= jointCount && !joint.mimic)
      .flatMap(({ body, joint: { lower, upper }, isScalar }) =>
        body.axes.map((_, k) => {
          const dof = body.dof + k;
          return {
            dof,
            position: isScalar ? body.position : -1,
            lower,
            upper,
            damping: damping[dof],
            friction: friction[dof],
          };
        }),
      )
      .filter((joint) => joint.position >= 0 || joint.damping + joint.friction > 0),
    compensated: links.flatMap(({ gravityCompensation: share, inertial: { mass, center } }, link) =>
      share && placements[link].body >= 0 ? { link, mass: share * mass, center: Float64Array.from(center) } : [],
    ),
  };
}

const known = new WeakMap<Mechanism, Drivetrain | undefined>();

/** Nothing for a robot that has only what URDF can say. */
export function drivetrainOf(mechanism: Mechanism): Drivetrain | undefined {
  const { machinery } = mechanism.model;
  if (machinery && !known.has(mechanism)) {
    const drivetrain = build(mechanism, machinery);
    known.set(mechanism, Object.values(drivetrain).some(({ length }) => length > 0) ? drivetrain : undefined);
  }
  return known.get(mechanism);
}
