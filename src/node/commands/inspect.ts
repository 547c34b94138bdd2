import type { Command } from 'commander';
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
    .argument('<robot>', 'a URDF, xacro, folder or zip')
    .option('--strict', 'exit 1 on any warning')
    .option('--no-ground', 'do not warn of a home pose inside the ground')
    .option('--json', 'print one JSON value')
    .action(async (robot: string, flags: InspectFlags) => {
      const options = { ...robotOptions(robot, flags), ground: flags.ground };
      const { model, warnings } = await Simulation.create({ ...options, logLevel: 'silent' });
      for (const warning of warnings) console.warn(describeWarning(warning));
      report(flags, { ...summarise(model), warnings }, () => describe(model, warnings.length));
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

function describe(model: RobotModel, warningCount: number): string[] {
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
    warningCount === 1 ? '1 warning' : `${warningCount} warnings`,
  ];
}

function describeJoint({ joint }: LinkModel): string[] {
  if (!joint) return [];
  const { name, type, mimic, lower, upper, effort, velocity } = joint;
  if (type === 'fixed' || type === 'planar' || type === 'floating') return [name, type];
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
