// The laws of tendons, springs and couplings, each as a Pull for one step.
import type { Drivetrain, Line } from '../../dynamics/drivetrain.ts';
import { Pull } from '../../dynamics/solver/pulls.ts';
import type { World } from '../../ecs/world.ts';
import { type Quat, rotationVector } from '../../math/pose.ts';
import { norm } from '../../math/vector.ts';

/** What must not give way weighs this many times the inertia that it holds. */
const RIGID = 1e7;
/** In seconds: a stop or coupling that is out of place is eased back over this time. */
const RECOVERY = 0.02;

/** A pull, with what sets its numbers from the positions at the start of a step. */
export interface Law {
  readonly pull: Pull;
  aim(positions: Float64Array, aim: Aim): void;
}

export function lengthOf({ positions: at, coefficients, offset }: Line, positions: Float64Array): number {
  let length = offset;
  for (let i = 0; i < at.length; i++) length += coefficients[i] * positions[at[i]];
  return length;
}

/**
 * The share of step · stiffness that must act as implicit damping. MuJoCo takes a spring's force from the start of the
 * step, which loses no energy, and so does Linkwork as far as that is stable with a margin of two and more.
 */
export function steadying(
  { inertia, damping }: Pick<Line, 'inertia' | 'damping'>,
  stiffness: number,
  step: number,
): number {
  return Math.max(0, step * stiffness - damping - (0.5 * inertia) / step);
}

function setPull(pull: Pull, base: number, weight: number, least: number, most: number): void {
  pull.base = base;
  pull.weight = weight;
  pull.least = least;
  pull.most = most;
}

/** Numbers that are passed as arguments to a function that V8 has not inlined would be allocated. */
export type Aim = Pick<World, 'step'>;

function along(line: Line, aim: (pull: Pull, length: number, step: number) => void): Law {
  const pull = new Pull(line.dofs, line.coefficients);
  return { pull, aim: (positions, { step }) => aim(pull, lengthOf(line, positions), step) };
}

function spring(line: Line, stiffness: number, rest: number, least = -Infinity, most = Infinity): Law {
  return along(line, (pull, length, step) =>
    setPull(pull, step * stiffness * (rest - length), step * steadying(line, stiffness, step), least, most),
  );
}

/** `way` is +1 for a lower stop, and −1 for an upper. `room` is negative beyond it. */
function setStop(pull: Pull, inertia: number, room: number, way: number, step: number): void {
  const speed = -room / (room > 0 ? step : Math.max(step, RECOVERY));
  setPull(pull, way * RIGID * inertia * speed, RIGID * inertia, way > 0 ? 0 : -Infinity, way > 0 ? Infinity : 0);
}

function tendonLaws({
  model: { stiffness, slack, damping, friction, range },
  line,
}: Drivetrain['tendons'][number]): Law[] {
  const laws: Law[] = [];
  if (stiffness > 0 && slack[0] === slack[1]) laws.push(spring(line, stiffness, slack[0]));
  else if (stiffness > 0)
    laws.push(spring(line, stiffness, slack[0], 0), spring(line, stiffness, slack[1], -Infinity, 0));
  if (damping > 0) laws.push(along(line, (pull, _, step) => setPull(pull, 0, step * damping, -Infinity, Infinity)));
  if (friction > 0)
    laws.push(
      along(line, (pull, _, step) => setPull(pull, 0, RIGID * line.inertia, -step * friction, step * friction)),
    );
  for (const [end, way] of range[1] < Infinity
    ? [
        [range[0], 1],
        [range[1], -1],
      ]
    : []) {
    laws.push(along(line, (pull, length, step) => setStop(pull, line.inertia, way * (length - end), way, step)));
  }
  return laws;
}

function couplingLaw({ model: { references, polynomial }, follower, leader }: Drivetrain['couplings'][number]): Law {
  const pull = new Pull([...follower.dofs, ...leader.dofs], [...follower.coefficients, ...leader.coefficients]);
  const weight = RIGID * follower.inertia;
  return {
    pull,
    aim(positions, { step }) {
      const x = lengthOf(leader, positions) - references[1];
      let value = 0;
      let slope = 0;
      for (let power = polynomial.length - 1; power >= 0; power--) {
        slope = slope * x + value;
        value = value * x + polynomial[power];
      }
      for (let i = 0; i < leader.coefficients.length; i++)
        pull.coefficients[follower.dofs.length + i] = -slope * leader.coefficients[i];
      const error = lengthOf(follower, positions) - references[0] - value;
      setPull(pull, (-weight * error) / Math.max(step, RECOVERY), weight, -Infinity, Infinity);
    },
  };
}

/** A ball's spring and its stop both work on its angle from the reference, about the axis of that turn. */
function ballLaws({
  joint: { stiffness = 0, upper, damping },
  body: { dof, position },
  inertia,
}: Drivetrain['balls'][number]): Law[] {
  const turnAt = (positions: Float64Array): ReturnType<typeof rotationVector> =>
    rotationVector(Array.from(positions.subarray(position, position + 4)) as Quat);
  const springs = (stiffness > 0 ? [0, 1, 2] : []).map((k): Law => {
    const pull = new Pull([dof + k], [1]);
    const weight = (step: number): number => step * steadying({ inertia, damping }, stiffness, step);
    return {
      pull,
      aim: (positions, { step }) =>
        setPull(pull, -step * stiffness * turnAt(positions)[k], weight(step), -Infinity, Infinity),
    };
  });
  const pull = new Pull([dof, dof + 1, dof + 2], [0, 0, 0]);
  const aim: Law['aim'] = (positions, { step }) => {
    const turn = turnAt(positions);
    for (const [k, part] of turn.entries()) pull.coefficients[k] = part / (norm(turn) || 1);
    setStop(pull, inertia, upper - norm(turn), -1, step);
  };
  return upper < Infinity ? [...springs, { pull, aim }] : springs;
}

/** All but the actuators, and the springs of named joints, which every robot's step has. */
export function passiveLaws({ springs, tendons, couplings, balls }: Drivetrain): Law[] {
  return [
    ...springs
      .filter(({ isNamed }) => !isNamed)
      .map(({ line, joint }) => spring(line, joint.stiffness ?? 0, joint.springPosition ?? 0)),
    ...tendons.flatMap(tendonLaws),
    ...couplings.map(couplingLaw),
    ...balls.flatMap(ballLaws),
  ];
}
