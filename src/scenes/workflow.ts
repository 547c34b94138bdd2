// One run in phases: a planned move, a person's adjustment, a controlled move from wherever they left it, a save.
import { defineScenario } from '../index.ts';

const VIA = [
  [0.9, -0.5, -0.8, 0, 1.3, 0],
  [0, -0.1, -1.4, 0, 1.2, 0.8],
  [-0.9, 0.1, -1.1, 0, 1, 0],
];
const PARKED = [0, -0.6, -0.5, 0, 1.1, 0];

export default defineScenario({
  name: 'workflow',
  params: {
    manual: { default: false, description: 'Wait for a person after the first phase' },
    save: { default: false, description: 'Write joint_states.csv at the end' },
  },

  async script({ sim, params, wait, check }) {
    const announce = (phase: string): void => sim.draw.label('phase', phase, [0, -0.25, 0], { color: [1, 1, 1] });

    announce('1. Through the via points');
    const tour = sim.planner.viaTrajectory({ points: [sim.getJointPositions(), ...VIA], duration: 4.5 });
    check('the tour is within the limits', sim.validateTrajectory(tour.positions).valid);
    const path = sim.plotTrajectoryInScene(tour.positions);
    check.near('the tour ends as drawn (m)', await sim.runTrajectory(tour), path[path.length - 1], 1e-3);

    announce(params.manual ? '2. Your turn' : '2. An adjustment');
    if (params.manual) await sim.manualControl();
    else await sim.runTrajectory(sim.planner.jointTrajectory({ end: [-0.9, 0.1, -1.1, 0.9, 0.3, 0], duration: 1.5 }));

    announce('3. Parking under computed torque');
    sim.controllers.attach({ type: 'computedTorque' });
    const back = sim.planner.jointTrajectory({ start: sim.getJointPositions(), end: PARKED, duration: 2.5 });
    sim.plotTrajectoryInScene(back.positions);
    await sim.runController(back);
    await wait(0.5);
    check.near('the arm is parked (rad)', sim.getJointPositions(), PARKED, 1e-3);

    announce(params.save ? '4. Saved' : 'Done');
    if (params.save) await sim.saveJointStates();
  },
});
