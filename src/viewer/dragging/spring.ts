import type { ExternalLoad } from '../../engine/features/forces/forces.ts';
import { diagonalMatrix, invertMatrix, type Mat3 } from '../../math/matrix3.ts';
import { rotate } from '../../math/pose.ts';
import { add, cross, dot, scale, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { principalAxes } from '../../model/urdf/inertials.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import type { ViewBody } from '../../simulation/scene-view.ts';
import type { Simulation } from '../../simulation/simulation.ts';

/** Of the whole robot or prop on the spring, in rad/s. */
const FREQUENCY = 16;
/** Damping over stiffness, in seconds. */
const DAMPING_TIME = 0.08;
/** The rate at which a held prop stops swinging, per second. */
const SWING_DECAY = 12;
const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const leastMoment = (tensor: Mat3): number => Math.min(...principalAxes(tensor).moments);

/** J·M⁻¹·Jᵀ: the acceleration that a unit force gives the point `lever` from a link's origin, with the drives off. */
function linkMobility(robot: RobotHandle, link: string, lever: Vec3): Mat3 {
  const q = robot.getJointPositions();
  const rest = q.map(() => 0);
  const rows = robot.robot.jacobian(q, link);
  const columns = q.map((_, joint) => {
    const twist = rows.map((row) => row[joint]);
    return add(vec3(twist), cross(vec3(twist, 3), lever));
  });
  const falling = robot.dynamics.forwardDynamics(q, rest, rest);
  return AXES.flatMap((axis) => {
    const torques = columns.map((column) => dot(column, axis));
    const pushed = robot.dynamics.forwardDynamics(q, rest, torques);
    return columns.reduce((sum, column, j) => add(sum, scale(column, pushed[j] - falling[j])), vec3([0, 0, 0]));
  });
}

/** The most that a unit force can accelerate a free body's point, `offset` from its origin. */
function freeMobility({ inertial: { mass, center, tensor } }: Pick<ViewBody, 'inertial'>, offset: Vec3): number {
  const arm = subtract(offset, center);
  return 1 / mass + dot(arm, arm) / leastMoment(tensor);
}

/**
 * The load of a damped spring from `point`, in the body's frame, to `anchor`, for the next tick. It is implicit,
 * F = (1 + (k·dt + d)·dt·W)⁻¹·(k·e − (k·dt + d)·v) with W the point's mobility, so the lightest finger stays stable.
 */
export function springLoad(sim: Simulation, body: ViewBody, point: Vec3, anchor: Vec3): ExternalLoad {
  const { timeStep } = sim.settings;
  const pose = sim.getBodyPose(body.name);
  const lever = rotate(pose.quaternion, point);
  const { linear, angular } = sim.getBodyVelocity(body.name);
  const part = sim.context.world.findPart(body.name);

  let [mass, mobility, free, torque] = [body.inertial.mass, diagonalMatrix([0, 0, 0]), 0, vec3([0, 0, 0])];
  if (part?.owner.kind === 'robot') {
    const { model, index, spec } = part.owner;
    mass = model.links.reduce((sum, link) => sum + link.inertial.mass, 0);
    mobility = linkMobility(sim.robots[index], model.links[part.link].name, lever);
    // A floating base gives way too: by no more than a body a few times lighter than the robot.
    if (spec.floatingBase) free = 8 / mass;
  } else {
    free = freeMobility(body, point);
    torque = scale(angular, -leastMoment(body.inertial.tensor) * Math.min(SWING_DECAY, 0.5 / timeStep));
  }

  const stiffness = mass * FREQUENCY * FREQUENCY;
  const damping = stiffness * (DAMPING_TIME + timeStep);
  const stretch = subtract(anchor, add(pose.position, lever));
  const wanted = subtract(scale(stretch, stiffness), scale(add(linear, cross(angular, lever)), damping));
  const yielding = damping * timeStep;
  const inverse = invertMatrix(
    mobility.map((entry, at) => yielding * entry + (at % 4 === 0 ? 1 + yielding * free : 0)),
  );
  return { force: [0, 3, 6].map((row) => dot(vec3(inverse, row), wanted)), torque, point };
}
