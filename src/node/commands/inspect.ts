import type { Command } from 'commander';
import { Simulation } from '../library.ts';
import { type RobotFlags, report, robotOptions, withRobotFlags } from './shared.ts';

export function addInspectCommand(program: Command): void {
  withRobotFlags(program.command('inspect').description("list a robot's joints, links, masses and warnings"))
    .argument('<robot>', 'a URDF, xacro, folder or zip')
    .option('--json', 'print one JSON value')
    .action(async (robot: string, flags: RobotFlags & { json?: boolean }) => {
      const { model, jointNames, warnings } = await Simulation.create({
        ...robotOptions(robot, flags),
        logLevel: 'silent',
      });
      const links = model.links.map(({ name }) => name);
      const totalMass = model.links.reduce((sum, link) => sum + link.statedMass, 0);
      report(flags, { name: model.name, links, jointNames, totalMass, warnings }, () => [
        `${model.name}: ${links.length} links, ${totalMass} kg`,
        `Joints: ${jointNames.join(', ')}`,
        ...warnings.map(({ code, message }) => `${code}: ${message}`),
      ]);
    });
}
