// With self-collision on, the arm stops at its own body instead of passing through it.
import { defineScenario } from '../index.ts';

const RAISED = [0, -0.4, -1.3, 0, 0.9, 0, 0.02];
/** The wrist curls until the gripper would be inside the shoulder. */
const CURLED = [0.6, 0, -0.25, 0, 2.1, 0, 0.02];

export default defineScenario({
  name: 'self-collision',
  params: { selfCollision: { default: true, description: 'Whether links collide with each other' } },
  simulation: ({ selfCollision }) => ({
    model: 'cobot-gripper',
    initialPositions: RAISED,
    enableSelfCollision: selfCollision,
  }),

  async script({ sim, wait, check }) {
    const path = sim.planner.jointTrajectory({ end: CURLED, duration: 3 });
    // A path can be tested before anything moves.
    const [forecast] = sim.validateTrajectory(path.positions).violations;
    check('validation warns of the collision', forecast?.type === 'collision', forecast?.message);

    await sim.runTrajectory(path);
    await wait(0.5);
    const contacts = sim.checkCollisions();
    const depth = Math.max(0, ...contacts.map((contact) => contact.depth));
    const force = contacts.reduce((sum, contact) => sum + contact.force, 0);
    for (const { linkA, linkB, point } of contacts.slice(0, 1)) {
      sim.draw.label('contact', `${linkA} on ${linkB}: ${force.toFixed(0)} N`, point, { color: [1, 0.4, 0.3] });
    }
    check.above('the links press on each other (N)', force, 1);
    check.below('they do not sink in (m)', depth, 1e-3);
    await wait(1.5);

    sim.draw.clear();
    await sim.runTrajectory(sim.planner.jointTrajectory({ start: sim.getJointPositions(), end: RAISED, duration: 2 }));
    check('they part again', sim.checkCollisions().length === 0);
    return { force, depth };
  },
});
