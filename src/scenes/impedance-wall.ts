// Under impedance control the tip acts as a spring: aimed into a wall, it presses with stiffness times depth.
import { cos, defineScenario, sin } from '../index.ts';

const FACE = 0.55;
const HEIGHT = 0.38;
const RADIUS = 0.09;
const THICKNESS = 0.04;

export default defineScenario({
  name: 'impedance-wall',
  params: {
    stiffness: { default: 500, min: 300, max: 1500, step: 50, description: "The spring's stiffness (N/m)" },
    depth: { default: 0.04, min: 0.03, max: 0.06, step: 0.005, description: 'How far into the wall to aim (m)' },
  },
  simulation: { timeStep: 0.002, initialPositions: [0, -0.2, -0.7, 0, 0.9 - Math.PI / 2, 0] },
  props: [
    {
      name: 'wall',
      shape: { type: 'box', size: [THICKNESS, 0.6, 0.65] },
      position: [FACE + THICKNESS / 2, 0, 0.325],
      fixed: true,
      friction: 0.1,
      color: [0.55, 0.7, 0.85, 0.3],
    },
  ],

  async script({ sim, params: { stiffness, depth }, wait, check, addControl }) {
    const spring = sim.controllers.attach({ type: 'impedance', stiffness, rotationalStiffness: 100 });
    const force = (): number => sim.getContacts().reduce((sum, contact) => sum + contact.force, 0);
    sim.addSignal('force', force);
    addControl({ type: 'readout', label: 'Force on the wall', read: () => `${force().toFixed(1)} N` });

    /** Leads the target along `path`, whose argument eases from 0 to 1. */
    async function lead(seconds: number, path: (share: number) => number[]): Promise<void> {
      const ticks = Math.round(seconds / sim.settings.timeStep);
      for (let tick = 1; tick <= ticks; tick++) {
        const position = path((1 - cos((Math.PI * tick) / ticks)) / 2);
        spring.setTarget({ position });
        sim.draw.line('spring', [sim.getEndEffectorPosition(), position], { color: [1, 0.6, 0.15] });
        sim.draw.points('target', [position], { color: [1, 0.6, 0.15] });
        await wait(sim.settings.timeStep);
      }
    }
    const between = (from: number[], to: number[]) => (share: number) => from.map((x, i) => x + share * (to[i] - x));

    const [rest, pressed] = [sim.getEndEffectorPosition(), [FACE + depth, 0, HEIGHT + RADIUS]];
    await lead(2, between(rest, pressed));
    await wait(1);
    const pressing = force();
    check.near('the force is stiffness × depth (N)', pressing, stiffness * depth, 0.05 * stiffness * depth);

    // Nothing tells the controller where the wall is, yet the tip follows it.
    await lead(4, (share) => {
      const angle = 2 * Math.PI * share;
      check.near('the tip stays on the face (m)', sim.getEndEffectorPosition()[0], FACE, 1e-3);
      return [FACE + depth, RADIUS * sin(angle), HEIGHT + RADIUS * cos(angle)];
    });
    await lead(1.5, between(pressed, rest));
    check('it lets go', force() === 0);
    return { force: pressing };
  },
});
