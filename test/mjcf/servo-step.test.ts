import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { ServoSolver } from '../../src/dynamics/solver/servo-solver.ts';
import { Random } from '../../src/math/random.ts';
import { simulate } from '../support/oracle.ts';
import { besideSolver } from '../support/shortcuts.ts';

/** A chain with one actuator of any kind on each joint, listed backwards, and with stops, friction and ranges. */
function randomArm(random: Random, count: number) {
  const triple = (size) => [0, 1, 2].map(() => random.between(-size, size)).join(' ');
  const oneOf = (...choices) => choices[Math.floor(random.between(0, choices.length))];
  let [bodies, actuators] = ['', ''];
  for (let i = count; i > 0; i--) {
    const rubbing = `damping="${oneOf(0, 0.5)}" frictionloss="${oneOf(0, 0.05, 3)}" armature="${oneOf(0.01, 0.1)}"`;
    const ranges = `${oneOf('', '', 'range="-.1 .2"')} ${oneOf('', '', 'actuatorfrcrange="-9 12"')}`;
    bodies = `<body name="b${i}" pos="${triple(0.1)}" euler="${triple(2)}">
      <joint name="j${i}" type="${oneOf('hinge', 'hinge', 'slide')}" axis="${triple(1)}" ${rubbing} ${ranges}/>
      <geom size=".03" pos="${triple(0.05)}" mass=".2" contype="0" conaffinity="0"/>${bodies}</body>`;
    const kind = oneOf('position kp="90" kv="3"', 'position kp="40" timeconst=".05"', 'velocity kv="20"');
    const limits = oneOf('', 'forcerange="-8 6"', 'ctrlrange="-.1 .1"');
    actuators += `<${kind} joint="j${i}" gear="${oneOf(1, -2)}" ${limits}/>`;
  }
  return `<mujoco><compiler angle="radian"/><worldbody>${bodies}</worldbody><actuator>${actuators}</actuator></mujoco>`;
}

it('moves an arm of plain servos as the joint solver does, with the same torques', async () => {
  const solved = vi.spyOn(ServoSolver.prototype, 'solve');
  const comparison = besideSolver(1e-7);
  const cases = fc.record({
    seed: fc.nat(),
    count: fc.integer({ min: 1, max: 8 }),
    timeStep: fc.constantFrom(0.0005, 0.002, 0.01),
  });
  const [runs, ticks] = [50, 150];
  const property = fc.asyncProperty(cases, async ({ seed, count, timeStep }) => {
    const random = new Random(seed);
    const text = randomArm(random, count);
    const pair = [await simulate(text, { timeStep }), await simulate(text, { timeStep })];
    const rates = pair[0].actuatorNames.map(() => random.between(-9, 9));
    comparison.run(pair, 'b1', ticks, (sim, tick) => {
      // For a while the drives take over.
      if (tick === 100) sim.setJointPositions(sim.getJointPositions());
      if (tick < 100 || tick > 130) sim.setControls(rates.map((rate) => 0.3 * Math.sin(rate * sim.time)));
    });
  });
  await fc.assert(property, { seed: 1, numRuns: runs });
  expect(solved.mock.calls.length).toBeGreaterThan((runs * ticks) / 3);
  expect(comparison.skipped).toBeGreaterThan((runs * ticks) / 5);
  solved.mockRestore();
});
