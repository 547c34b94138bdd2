import { expect, it } from 'vitest';
import { inertial, pendulum, robot } from '../model/support.ts';
import { linkwork } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const inspect = (body, ...flags) => linkwork(['inspect', 'r.urdf', ...flags], { cwd: folderWith({ 'r.urdf': body }) });

it('lists a sound robot, and passes it under --strict', async () => {
  const { code, stdout, stderr } = await inspect(robot(pendulum({ arm: inertial(2) })), '--strict');
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/arm +2 +base +j +revolute +-1 to 1 +5 +2/);
});

it('gives each warning a code, a place and a remedy, and fails on it only under --strict', async () => {
  const massless = robot(pendulum({ arm: '' }));
  const [lenient, strict] = await Promise.all([inspect(massless, '--json'), inspect(massless, '--strict')]);
  expect([lenient.code, strict.code]).toEqual([0, 1]);
  expect(strict.stderr).toContain('r.urdf:3: warning MASS_ESTIMATED');
  expect(JSON.parse(lenient.stdout)).toMatchObject({
    name: 'r',
    links: ['base', 'arm'],
    jointNames: ['j'],
    totalMass: 0,
    warnings: [{ code: 'MASS_ESTIMATED', file: 'r.urdf', line: 3, remedy: expect.stringContaining('inertial') }],
  });
});

it('exits 2 on bad input, with one message and no stack', async () => {
  const { code, stdout, stderr } = await inspect('<robot name="r">\n<link', '--json');
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^error MALFORMED_XML: r\.urdf:2[^\n]*\n$/);
});
