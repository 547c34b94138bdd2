// Seeded problems for inverse kinematics and path planning, shared by the benchmark and the tests.

/** The corpus' ids, and each arm's tool frame. */
export const ARMS = { xarm6: 'link6', ur5_xacro: 'tool0', panda: 'panda_hand_tcp', kuka_iiwa: 'lbr_iiwa_link_7' };

const OBSTACLES = 16;
/** This many are aimed at the straight way from the start to the goal, and the rest are strewn about. */
const AIMED = 4;
/** What the known solution keeps from every obstacle. */
export const WITNESS_CLEARANCE = 0.02;

const between = (sim, lower, upper) => lower + (upper - lower) * sim.random();
const mix = (a, b, share) => a.map((from, i) => from + share * (b[i] - from));

export function randomPosture(sim, widest = 2 * Math.PI) {
  return sim.robot.jointLimits.map(([lower, upper]) => between(sim, Math.max(lower, -widest), Math.min(upper, widest)));
}

/** Whether q is within the limits and puts the tip at the pose, by arithmetic that the solver has no part in. */
export function reaches(sim, q, { position, quaternion }, tolerance = 1e-6) {
  const tip = sim.robot.forwardKinematics(q);
  const apart = (a, b, sign = 1) => Math.hypot(...a.map((value, i) => value - sign * b[i]));
  const chord = quaternion ? Math.min(...[1, -1].map((sign) => apart(quaternion, tip.quaternion, sign))) : 0;
  const within = sim.robot.jointLimits.every(([lower, upper], i) => q[i] >= lower && q[i] <= upper);
  return within && apart(position, tip.position) <= tolerance && 4 * Math.asin(chord / 2) <= tolerance;
}

function isFree(sim, corners, options) {
  return !sim.validateTrajectory(corners, options).violations.some(({ type }) => type === 'collision');
}

function randomObstacle(sim, position) {
  const size = () => between(sim, 0.06, 0.3);
  const shapes = [
    { type: 'box', size: [size(), size(), size()] },
    { type: 'box', size: [2 * size(), 2 * size(), 0.01] },
    { type: 'sphere', radius: size() / 2 },
    { type: 'cylinder', radius: size() / 4, length: 2 * size() },
  ];
  const quaternion = [0, 0, 0, 0].map(() => between(sim, -1, 1));
  return { shape: shapes[Math.floor(4 * sim.random())], position, quaternion, fixed: true };
}

/**
 * Replaces the props with clutter that blocks the straight way from `start` to `goal`. The problem has a solution by
 * construction: `witness`, a path of three legs, is drawn first, and no obstacle is placed near it.
 */
export function clutter(sim) {
  for (;;) {
    for (const name of sim.bodyNames) sim.removeBody(name);
    const witness = [];
    for (let tries = 0; witness.length < 4 && tries < 100; tries++) {
      const next = randomPosture(sim, Math.PI);
      if (isFree(sim, [...witness.slice(-1), next])) witness.push(next);
    }
    if (witness.length < 4) continue;
    const [start, goal] = [witness[0], witness[3]];
    for (let tries = 0; sim.bodyNames.length < OBSTACLES && tries < 200; tries++) {
      const ignore = sim.bodyNames;
      const position =
        ignore.length < AIMED
          ? sim.robot.forwardKinematics(mix(start, goal, between(sim, 0.1, 0.9))).position
          : [between(sim, -0.7, 0.7), between(sim, -0.7, 0.7), between(sim, 0.05, 1)];
      const name = `obstacle${ignore.length}`;
      sim.addBody({ name, ...randomObstacle(sim, position) });
      if (!isFree(sim, witness, { clearance: WITNESS_CLEARANCE, ignore })) sim.removeBody(name);
    }
    if (sim.bodyNames.length === OBSTACLES && !isFree(sim, [start, goal])) return { start, goal, witness };
  }
}

/** Runs the rows in physics. Gives the names of what touched, and the largest lag of a joint behind its row. */
export function execute(sim, rows) {
  sim.resetJointState(rows[0]);
  const touched = new Set();
  let lag = 0;
  for (const row of rows) {
    sim.setJointPositions(row);
    sim.step();
    for (const { linkA, linkB } of sim.getContacts()) touched.add(`${linkA} and ${linkB}`);
    lag = Math.max(lag, ...sim.getJointPositions().map((q, i) => Math.abs(q - row[i])));
  }
  return { touched: [...touched], lag };
}
