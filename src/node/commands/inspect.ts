import type { Command } from 'commander';
import { listNames } from '../../base/checks.ts';
import { describeWarning } from '../../base/log.ts';
import { brief } from '../../model/diagnostics.ts';
import type { LinkModel, RobotModel } from '../../model/robot-model.ts';
import { Simulation } from '../library.ts';
import { EXIT_FAILED_CHECK, type RobotFlags, report, robotOptions, withRobotFlags } from './shared.ts';

interface InspectFlags extends RobotFlags {
  json?: boolean;
  strict?: boolean;
  ground: boolean;
}

export function addInspectCommand(program: Command): void {
  withRobotFlags(program.command('inspect').description("list a robot's joints, links, masses and warnings"))
    .argument('<robot>', 'a URDF, xacro, MJCF, folder or zip, or a cell')
    .option('--strict', 'exit 1 on any warning')
    .option('--no-ground', 'do not warn of a home pose inside the ground')
    .option('--json', 'print one JSON value')
    .action(async (robot: string, flags: InspectFlags) => {
      const options = { ...robotOptions(robot, flags), ground: flags.ground ? undefined : false };
      const sim = await Simulation.create({ ...options, logLevel: 'silent' });
      const { model, warnings, bodyNames: props } = sim;
      const others = sim.robots.slice(1).map(({ name, model }) => ({ ...model, name }));
      const rest = others.length + props.length > 0 && { otherRobots: others.map(summarise), props };
      for (const warning of warnings) console.warn(describeWarning(warning));
      report(flags, { ...summarise(model), ...rest, warnings }, () => [
        ...[model, ...others].flatMap(describe),
        ...(props.length > 0 ? [`Props: ${listNames(props)}`, ''] : []),
        warnings.length === 1 ? '1 warning' : `${warnings.length} warnings`,
      ]);
      if (flags.strict && warnings.length > 0) process.exitCode = EXIT_FAILED_CHECK;
    });
}

const total = ({ links }: RobotModel, mass: (link: LinkModel) => number): number =>
  links.reduce((sum, link) => sum + mass(link), 0);

function summarise(model: RobotModel): object {
  const { name, links, jointNames } = model;
  return {
    name,
    links: links.map((link) => link.name),
    jointNames,
    joints: links.flatMap((link) =>
      link.joint ? { ...link.joint, parent: links[link.parent].name, child: link.name } : [],
    ),
    totalMass: total(model, (link) => link.statedMass),
    simulatedMass: total(model, (link) => link.inertial.mass),
  };
}

function describe(model: RobotModel): string[] {
  const [stated, simulated] = [total(model, (link) => link.statedMass), total(model, (link) => link.inertial.mass)].map(
    brief,
  );
  const mass = stated === simulated ? `${stated} kg` : `${stated} kg stated and ${simulated} kg simulated`;
  const rows = [['Link', 'Mass', 'Parent', 'Joint', 'Type', 'Range', 'Effort', 'Speed']];
  for (const link of model.links) {
    const parent = model.links[link.parent]?.name ?? '';
    rows.push([link.name, `${brief(link.inertial.mass)}`, parent, ...describeJoint(link)]);
  }
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  return [
    `${model.name}: ${model.links.length} links, ${model.jointNames.length} driven joints, ${mass}`,
    '',
    ...rows.map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] + 2))
        .join('')
        .trimEnd(),
    ),
    '',
  ];
}

function describeJoint({ joint }: LinkModel): string[] {
  if (!joint) return [];
  const { name, type, mimic, lower, upper, effort, velocity } = joint;
  if (type === 'fixed' || type === 'planar' || type === 'floating' || type === 'ball') return [name, type];
  if (mimic) return [name, type, `${mimic.multiplier} × ${mimic.joint} + ${mimic.offset}`];
  const limit = (value: number): string => (Number.isFinite(value) ? `${brief(value)}` : 'none');
  return [
    name,
    type,
    Number.isFinite(upper - lower) ? `${limit(lower)} to ${limit(upper)}` : 'none',
    limit(effort),
    limit(velocity),
  ];
}
