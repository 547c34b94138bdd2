// Follow a list of waypoints, one a tick.
import { defineScenario, sin } from '../index.ts';

const SHARES = [1, 0.8, 0.6, 0.4, 0.2, 0.1];

/** One period of a sinusoid, in 300 waypoints. It asks more of joint 3 than its stop allows, which is reported. */
const WAYPOINTS = Array.from({ length: 300 }, (_, i) => {
  return SHARES.map((share) => share * 0.5 * sin((2 * Math.PI * i) / 299));
});

export default defineScenario({
  name: 'quick-start',
  simulation: { jointLimits: SHARES.map(() => [-3.14, 3.14]), torqueLimits: SHARES.map(() => [-50, 50]) },

  async script({ sim, check, addLogger }) {
    let trackingError = 0;
    let peakTorque = 0;
    addLogger({
      name: 'peaks',
      sample() {
        peakTorque = Math.max(peakTorque, ...sim.getJointTorques().map(Math.abs));
        // The path starts at full speed, so the arm needs a moment to catch up.
        if (sim.time < 0.2) return;
        const targets = sim.getJointTargets();
        trackingError = Math.max(trackingError, ...sim.getJointPositions().map((q, i) => Math.abs(q - targets[i])));
      },
    });

    const path = sim.plotTrajectoryInScene(WAYPOINTS);
    const tip = await sim.runTrajectory(WAYPOINTS);

    check.below('the joints follow the waypoints (rad)', trackingError, 1e-3);
    check.near('the tip ends where the path does (m)', tip, path[path.length - 1], 1e-3);
    return { trackingError, peakTorque };
  },
});
