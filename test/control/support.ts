import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { inertial, joint, link, loadBody } from '../model/support.ts';
import { create, gap, largest, minus } from '../support/worlds.ts';

export const START = [0, -0.4, -0.6, 0, 0.8, 0];
export const END = [1.2, 0.3, -1.5, 0.9, -0.6, 1.5];
export const FEEDBACK_LAWS = ['pd', 'pid', 'pdFeedforward', 'computedTorque', 'robust', 'adaptive', 'impedance'];

export const arm = (options = {}) => create({ initialPositions: START, ground: false, ...options });

export const quintic = (sim, duration = 5, end = END) =>
  sim.planner.jointTrajectory({
    start: START,
    end,
    duration,
    samples: Math.round(duration / sim.settings.timeStep) + 1,
  });

export const errorOf = (sim) => gap(sim.getJointPositions(), sim.getJointTargets());

/** The largest error of any joint after each tick of a run. */
export async function track(sim, trajectory) {
  const errors = [];
  sim.addSystem({ name: `errors from ${sim.tick}`, run: () => void errors.push(errorOf(sim)) });
  await sim.runController(trajectory);
  return [...errors];
}

/** The arm without its shapes, with a real kilogram 5 cm beyond its flange. */
function carrying(file, flange) {
  const text = readFileSync(file, 'utf8').replace(/<(visual|collision)\b[\s\S]*?<\/\1>/g, '');
  const load = link('load', inertial(1, 'ixx="1e-6" iyy="1e-6" izz="1e-6"'));
  const mount = joint('load_mount', flange, 'load', '<origin xyz="0 0 0.05"/>', 'fixed');
  return loadBody(/<robot\b[^>]*>([\s\S]*)<\/robot>/.exec(text)[1] + load + mount);
}

/** What any six-joint arm with friction and a light wrist must show. */
export function controlledArmTests(file, timeStep) {
  it.each(['implicit', 'rk4'])(
    'computed torque tracks a 5 s quintic within 1e-4 rad at 1 ms (%s)',
    async (integrator) => {
      const sim = await arm({ urdf: file, timeStep: 0.001, integrator });
      sim.controllers.attach({ type: 'computedTorque' });
      const error = largest(await track(sim, quintic(sim)));
      expect(error).toBeLessThan(1e-4);
      expect(gap(sim.getJointPositions(), END)).toBeLessThan(1e-6);
    },
  );

  it('an impedance deflects by F/K', async () => {
    const sim = await arm({ urdf: file, timeStep });
    const [stiffness, force] = [
      [400, 800, 1200],
      [8, -12, 15],
    ];
    const rest = sim.getEndEffectorPosition();
    sim.controllers.attach({ type: 'impedance', stiffness });
    sim.setExternalForce(sim.endEffector, { force });
    sim.step(4 / timeStep);
    const ratios = minus(sim.getEndEffectorPosition(), rest).map((moved, i) => (moved * stiffness[i]) / force[i]);
    expect(gap(ratios, [1, 1, 1])).toBeLessThan(0.02);
  });

  // The load is greatest at the start of the second, where there is least time to learn it.
  it.each([
    ['reaching out', END, timeStep],
    ['drawing in', [-1, -0.9, -0.3, 0, 1.2, 0], 0.001],
  ])('robust and adaptive control cut the error of an unknown 1 kg fivefold, %s', async (_, end, timeStep) => {
    const urdf = await carrying(file, (await arm({ urdf: file })).endEffector);
    const run = async (type, payload) => {
      const sim = await arm({ urdf, timeStep, endEffector: 'load' });
      const controller = sim.controllers.attach({ type, payload });
      const errors = await track(sim, quintic(sim, 5, end));
      const rms = Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length);
      return { rms, peak: largest(errors), payload: controller.payload };
    };
    // Taking the kilogram out of the law's model leaves the bare arm.
    const [plain, robust, adaptive] = [
      await run('computedTorque', -1),
      await run('robust', -1),
      await run('adaptive', -1),
    ];
    expect(plain.rms / robust.rms).toBeGreaterThan(5);
    expect(plain.peak / robust.peak).toBeGreaterThan(5);
    expect(plain.rms / adaptive.rms).toBeGreaterThan(5);
    expect(plain.peak / adaptive.peak).toBeGreaterThan(5);
    expect(Math.abs(adaptive.payload)).toBeLessThan(0.02);
  });
}

/** With default gains, each law must bring every joint to rest after a jump of the reference. */
export async function expectDefaultsToSettle(options, timeStep, laws = FEEDBACK_LAWS, slowness = {}) {
  const sim = await create({ ...options, timeStep, ground: false });
  const ranges = sim.robot.jointLimits.map(([lower, upper]) => [Math.max(lower, -2), Math.min(upper, 2)]);
  const along = (share) => ranges.map(([lower, upper], i) => lower + (i % 2 ? share : 1 - share) * (upper - lower));
  const size = gap(along(0.3), along(0.35));
  for (const type of laws) {
    sim.controllers.attach({ type, ...(['pd', 'pid'].includes(type) && { compensateGravity: true }) });
    sim.resetJointState(along(0.3));
    sim.setJointPositions(along(0.35));
    sim.step(Math.round(((slowness[type] ?? 1) * (timeStep < 0.005 ? 2 : 6)) / timeStep));
    // Friction leaves a plain PD short of its target.
    expect.soft(errorOf(sim), `${type}: the error`).toBeLessThan(size * (type.startsWith('pd') ? 0.5 : 0.15));
    expect.soft(largest(sim.getJointVelocities()), `${type}: the speed`).toBeLessThan(0.1);
  }
}
