// Taught motions as files. Names enter them as quoted text only.

import { headerCell } from '../../base/spreadsheet.ts';
import type { PropSpec } from '../../components/bodies.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../components/settings.ts';
import { fingerprintOf } from '../../engine/features/robots/robot-spec.ts';
import { loadBundle } from '../../model/load-robot.ts';
import type { RobotBundle } from '../../model/robot-model.ts';
import { splitBundle } from '../../model/tools/tool-bundle.ts';
import { BUNDLED_ROBOTS, BUNDLED_TOOLS, loadBundledRobot } from '../../simulation/bundled-robots.ts';
import type { RobotHandle, RobotModel, Simulation } from '../library.ts';

export interface Lesson {
  readonly poses: readonly (readonly number[])[];
  /** The share of the fastest that the limits allow. */
  readonly speed: number;
  readonly avoidsObstacles: boolean;
}

export function trajectoryCsv(jointNames: readonly string[], rows: readonly number[][], timeStep: number): string {
  const lines = rows.map((q, tick) => [Number((tick * timeStep).toPrecision(12)), ...q].join(','));
  return `${['time', ...jointNames].map(headerCell).join(',')}\n${lines.join('\n')}\n`;
}

/** JSON on one line, spaced as people write it, and with the infinities that JSON lacks. */
function literal(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return typeof value === 'object' && value !== null ? `{ ${fieldsOf(value).join(', ')} }` : JSON.stringify(value);
}

function fieldsOf(object: object): string[] {
  const given = Object.entries(object).filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => `${/^[a-z]\w*$/i.test(key) ? key : `[${literal(key)}]`}: ${literal(value)}`);
}

const unlessSame = <Value>(value: Value, usual: unknown): Value | undefined =>
  literal(value) === literal(usual) ? undefined : value;

/** A bundled robot's name, or else the path of its description among the files that were opened. */
export async function referenceTo(whole: RobotModel, bundled = BUNDLED_ROBOTS): Promise<string> {
  const model = whole.bundle.tools ? await loadBundle(splitBundle(whole.bundle).arm) : whole;
  const name = bundled.find((each) => model.bundle.entry === `${each}.urdf`);
  return name && fingerprintOf(await loadBundledRobot(name)) === fingerprintOf(model) ? name : model.bundle.entry;
}

const sourceOf = ({ xacroArgs, gltfUp }: RobotBundle): object => ({ xacroArgs: unlessSame(xacroArgs, {}), gltfUp });

function toolsOf({ bundle: whole }: RobotModel): Promise<object[]> {
  const tools = splitBundle(whole).tools.map(async ({ bundle, mount: { origin, ...mount } }) => ({
    model: await referenceTo(await loadBundle(bundle), BUNDLED_TOOLS),
    ...sourceOf(bundle),
    ...mount,
    ...origin,
  }));
  return Promise.all(tools);
}

async function optionsOf(sim: Simulation, robot: RobotHandle): Promise<object> {
  const { model } = robot;
  const {
    base,
    floatingBase,
    convexDecomposition,
    collision,
    endEffector,
    joints: ownJoints,
  } = robot.context.robot.spec;
  const joints = model.jointNames.map((name) => model.links.find(({ joint }) => joint?.name === name)?.joint);
  const settings = Object.entries(sim.settings).map(([name, value]) => [
    name,
    unlessSame(value, DEFAULT_SETTINGS[name as keyof Settings]),
  ]);
  return {
    model: await referenceTo(model),
    ...sourceOf(model.bundle),
    tools: unlessSame(await toolsOf(model), []),
    joints: ownJoints,
    endEffector,
    basePosition: unlessSame(base.position, [0, 0, 0]),
    baseQuaternion: unlessSame(base.quaternion, [0, 0, 0, 1]),
    floatingBase: unlessSame(floatingBase, false),
    convexDecomposition: unlessSame(convexDecomposition, false),
    collision,
    jointLimits: unlessSame(
      robot.robot.jointLimits,
      joints.map((joint) => [joint?.lower, joint?.upper]),
    ),
    torqueLimits: unlessSame(
      robot.robot.torqueLimits,
      joints.map((joint) => joint && [-joint.effort, joint.effort]),
    ),
    ...Object.fromEntries(settings),
  };
}

function shapeOf(sim: Simulation, { shape, color }: PropSpec): object {
  if (shape.type !== 'model') return { shape, color };
  const { bundle } = sim.context.world.models.get(shape.model) as RobotModel;
  return {
    model: bundle.entry,
    ...sourceOf(bundle),
    scale: unlessSame(shape.scale, [1, 1, 1]),
    convexDecomposition: unlessSame(shape.convexDecomposition, false),
    color: shape.repainted ? color : undefined,
  };
}

function propsOf(sim: Simulation): object[] {
  return sim.context.world.props.map(({ spec, spec: { name, mass, fixed, friction, restitution } }) => ({
    name,
    ...shapeOf(sim, spec),
    mass,
    ...sim.getBodyPose(name),
    fixed: unlessSame(fixed, false),
    friction: unlessSame(friction, 1),
    restitution: unlessSame(restitution, 0),
    rollingFriction: spec.rollingFriction,
    spinningFriction: spec.spinningFriction,
    collision: 'convexDecomposition' in spec.shape && !spec.collision ? 'hull' : undefined,
  }));
}

const lines = (items: readonly string[], indent: string): string => items.map((item) => `${indent}${item},\n`).join('');

/** A scenario with this robot and the props as they stand, which goes through the poses. */
export async function scenarioFile(sim: Simulation, robot: RobotHandle, lesson: Lesson): Promise<string> {
  const options = [...fieldsOf(await optionsOf(sim, robot)), 'initialPositions: POSES[0]'];
  const props = propsOf(sim).map(literal);
  const plan = lesson.avoidsObstacles
    ? `const move = sim.planner.planPath({ start, goal: end, speed: params.speed });
      if (!move.success) throw new Error(move.message);`
    : 'const move = sim.planner.jointMove({ start, end, speed: params.speed });';
  return `// Taught by hand. A robot's path counts from this file's folder.
import { defineScenario } from 'linkwork';

const JOINTS = ${literal(robot.jointNames)};
const POSES = [
${lines(lesson.poses.map(literal), '  ')}];

export default defineScenario({
  params: { speed: { default: ${lesson.speed}, min: 0.01, max: 1, description: 'The share of the fastest' } },
  simulation: {
${lines(options, '    ')}  },
  props: [${props.length > 0 ? `\n${lines(props, '    ')}  ` : ''}],

  async script({ sim, params, wait }) {
    for (let next = 1; next < POSES.length; next++) {
      const [start, end] = [POSES[next - 1], POSES[next]];
      ${plan}
      await sim.runTrajectory(move);
    }
    await wait(0.2);
    return Object.fromEntries(sim.getJointPositions().map((position, i) => [JOINTS[i], position]));
  },
});
`;
}
