"""ManipulaPy's quick start. Give a URDF of six joints, or nothing for the bundled arm, which has the xArm6's sizes."""

import sys

import numpy as np

from linkwork import Simulation

model = sys.argv[1] if len(sys.argv) > 1 else "cobot"
sim = Simulation(model, joint_limits=[(-3.14, 3.14)] * 6, torque_limits=[(-50, 50)] * 6, time_step=0.01)
sim.initialize_robot()
sim.initialize_planner_and_controller()

times = np.linspace(0, 4 * np.pi, 300)
waypoints = [0.5 * np.sin(0.5 * t) * np.array([1, 0.8, 0.6, 0.4, 0.2, 0.1]) for t in times]
tip = sim.run_trajectory(waypoints)
print("The tip ends at", tip.round(3) + 0.0)

sim.save_joint_states("joint_states.csv")
sim.close_simulation()
