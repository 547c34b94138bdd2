import fc from 'fast-check';
import { Simulation } from 'linkwork';
import { expect, test } from 'vitest';
import { transformPoint } from '../../src/math/pose.ts';
import { add, norm, subtract } from '../../src/math/vector.ts';
import { springLoad } from '../../src/viewer/dragging/spring.ts';

const within = (reach) => fc.tuple(...Array(3).fill(fc.double({ min: -reach, max: reach, noNaN: true })));
const timeSteps = fc.constantFrom(0.002, 0.01, 0.1);

/** Pulls for `seconds`, and gives the point's distance from the anchor after each tick. */
function pull(sim, name, point, offset, seconds) {
  const body = sim.view.bodies.find((each) => each.name === name);
  const place = () => transformPoint(sim.getBodyPose(name), point);
  const anchor = add(place(), offset);
  return Array.from({ length: seconds / sim.settings.timeStep }, () => {
    sim.setExternalForce(name, springLoad(sim, body, point, anchor));
    sim.step();
    return norm(subtract(place(), anchor));
  });
}

test('a weightless prop of any mass comes to the pointer, at any time step', async () => {
  const arrives = async (mass, timeStep, point, offset) => {
    const sim = await Simulation.create({ timeStep, gravity: [0, 0, 0], ground: false });
    sim.addBody({ name: 'prop', shape: { type: 'box', size: [0.1, 0.1, 0.1] }, mass, position: [3, 0, 0] });
    expect(pull(sim, 'prop', point, offset, 5).at(-1)).toBeLessThan(2e-3);
    sim.dispose();
  };
  const property = fc.asyncProperty(fc.constantFrom(1e-3, 1, 1e3), timeSteps, within(0.05), within(0.4), arrives);
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('no link of a limp arm is flung, however light', async () => {
  const staysNear = async (link, timeStep, point, offset, floatingBase) => {
    const initialPositions = [0, -0.3, -1, 0, 1, 0, 0.02];
    const options = { urdf: 'cobot-gripper', timeStep, gravity: [0, 0, 0], ground: false, initialPositions };
    const sim = await Simulation.create({ ...options, floatingBase });
    sim.setJointTorques(Array(7).fill(0));
    expect(Math.max(...pull(sim, link, point, offset, 2))).toBeLessThan(1.05 * norm(offset) + 1e-3);
    sim.dispose();
  };
  const links = fc.constantFrom('link1', 'link3', 'link6', 'left_finger');
  await fc.assert(fc.asyncProperty(links, timeSteps, within(0.04), within(0.15), fc.boolean(), staysNear), {
    seed: 1,
    numRuns: 30,
  });
});
