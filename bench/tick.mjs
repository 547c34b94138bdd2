// Steps per second beside MuJoCo, in WebAssembly and native. Give words to run only the workloads whose names hold them.
import { Simulation } from '../dist/lib/node.js';
import { createPeer, mujoco } from './mujoco.mjs';
import { openNative } from './native-mujoco.mjs';
import { corpusRobot, median, printTable, secondsFor } from './support.mjs';

const ROUNDS = 5;
/** Both sides need this long to be fully compiled. */
const WARM_UP_ROUNDS = 3;
const SECONDS_PER_ROUND = 0.8;
const SHARES = [1, 0.8, 0.6, 0.4, 0.2, 0.1];
/** MuJoCo's servos trail their targets and its contacts are soft, so the tips agree only this well, in metres. */
const SAME_MOTION = 0.04;

const bundled = { urdf: 'cobot' };
const xarm = {
  ...(corpusRobot('xarm6') ?? bundled),
  jointLimits: SHARES.map(() => [-3.14, 3.14]),
  torqueLimits: SHARES.map(() => [-50, 50]),
};
const panda = corpusRobot('panda');
const PANDA_READY = [0, -0.785, 0, -2.356, 0, 1.571, 0.785, 0.02];
const gripping = panda
  ? { robot: { ...panda, endEffector: 'panda_hand_tcp' }, centre: PANDA_READY }
  : { robot: { urdf: 'cobot-gripper' }, centre: [0, -0.3, -1, 0, 0.5, 0, 0.02] };
const humanoid = corpusRobot('simple_humanoid');
/** The humanoid's waist is too weak for its own torso, so neither side gets torque limits. */
async function unlimited(robot) {
  const { model } = await Simulation.create({ ...robot, logLevel: 'silent' });
  const links = model.links.map((link) => ({ ...link, joint: link.joint && { ...link.joint, effort: Infinity } }));
  return { urdf: { ...model, links }, basePosition: [0, 0, 1.5] };
}

const pressing = { goal: 3, robot: xarm, centre: [0, 0.68, -0.5, 0, 0, 0], presses: true };

const WORKLOADS = [
  { name: 'xArm6, free', goal: 5, robot: xarm },
  {
    name: 'xArm6, self-collision on',
    goal: 4,
    robot: { ...xarm, enableSelfCollision: true },
    centre: [0, -0.3, -1, 0, 0.5, 0],
  },
  { name: 'xArm6, pressing the ground', ...pressing, sticks: true },
  { name: 'xArm6, pressing the ground, friction 0.2', ...pressing, friction: 0.2 },
  { name: 'Panda, free', goal: 2, ...gripping },
  { name: 'Panda, holding a cube', goal: 2.5, ...gripping, holds: true },
  ...(humanoid ? [{ name: 'Humanoid, 29 joints', goal: 3, robot: await unlimited(humanoid) }] : []),
];

/** The quick start's sinusoid. Its shares repeat for further joints, and a gripper holds still or squeezes. */
function waypointsOf(sim, { centre, holds }) {
  const limits = sim.robot.jointLimits;
  return Array.from({ length: 300 }, (_, tick) =>
    sim.jointNames.map((name, i) => {
      if (name.includes('finger')) return holds ? 0 : centre[i];
      const wanted = (centre?.[i] ?? 0) + 0.5 * Math.sin((2 * Math.PI * tick) / 299) * SHARES[i % 6];
      return Math.min(Math.max(wanted, limits[i][0]), limits[i][1]);
    }),
  );
}

async function prepare(workload) {
  const { robot, centre, presses = false, holds = false, friction = 1 } = workload;
  const sim = await Simulation.create({ ...robot, initialPositions: presses ? undefined : centre, logLevel: 'silent' });
  const shape = { type: 'box', size: [0.04, 0.04, 0.04] };
  const props = holds ? [{ name: 'cube', shape, mass: 0.2, ...sim.getLinkPose(sim.endEffector) }] : [];
  for (const prop of props) sim.addBody(prop);
  sim.setSurface('ground', { friction });
  // MuJoCo's servos chatter once they saturate, so they are limited only where a contact holds them back.
  const peer = createPeer(sim, { props, limited: presses || holds, groundFriction: friction });
  const { ctrl, site_xpos: site } = peer.data;
  const ours = (waypoint) => {
    sim.setJointPositions(waypoint);
    sim.step();
    return sim.getEndEffectorPosition();
  };
  const theirs = (waypoint) => {
    for (let i = 0; i < waypoint.length; i++) ctrl[i] = waypoint[i];
    mujoco.mj_step(peer.model, peer.data);
    return [site[0], site[1], site[2]];
  };
  return { sim, peer, ours, theirs, waypoints: waypointsOf(sim, workload) };
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** One lap, side by side. Gives the farthest that the tips were apart, and throws if the work was not the same. */
function compare({ name, presses, sticks, holds }, { sim, peer, ours, theirs, waypoints }) {
  const contactTicks = [0, 0];
  let [apart, heights] = [0, 0];
  for (const waypoint of waypoints) {
    // MuJoCo's poses are those before its step.
    const tips = [sim.getEndEffectorPosition(), theirs(waypoint)];
    apart = Math.max(apart, distance(...tips));
    heights = Math.max(heights, Math.abs(tips[0][2] - tips[1][2]));
    ours(waypoint);
    contactTicks[0] += sim.getContacts().length > 0;
    contactTicks[1] += peer.data.ncon > 0;
  }
  // Where exact friction holds the tip, MuJoCo's lets it creep along the ground, and only the heights can agree.
  if (!((sticks ? heights : apart) < SAME_MOTION)) throw new Error(`${name}: the tips were ${apart} m apart.`);
  if (presses && Math.min(...contactTicks) < 100) throw new Error(`${name}: in contact for ${contactTicks} ticks.`);
  if (holds) {
    const cubes = [sim.getBodyPose('cube').position, peer.data.qpos.slice(-7)];
    const slips = [distance(cubes[0], sim.getEndEffectorPosition()), distance(cubes[1], peer.data.site_xpos)];
    if (!(Math.max(...slips) < SAME_MOTION)) throw new Error(`${name}: the cube is ${slips} m from the grip.`);
  }
  return apart;
}

/** Steps per second of each side. They take turns every ten laps, so that a busy machine slows all alike. */
async function timeRound(sides, waypoints, native) {
  const seconds = [0, 0, 0];
  let steps = 0;
  for (; seconds[0] + seconds[1] < SECONDS_PER_ROUND; steps += 10 * waypoints.length) {
    for (const [side, { tick, restart }] of sides.entries()) {
      restart();
      seconds[side] += secondsFor(() => {
        for (let i = 0; i < 10 * waypoints.length; i++) tick(waypoints[i % waypoints.length]);
      });
    }
    if (native) seconds[2] += await native.secondsFor(10);
  }
  return seconds.map((spent) => steps / spent);
}

const words = process.argv.slice(2);
const chosen = WORKLOADS.filter(({ name }) => words.every((word) => name.includes(word)));
if (chosen.length === 0)
  throw new Error(`No workload matches. Use words from: ${WORKLOADS.map(({ name }) => name).join('; ')}.`);
const rows = {};
for (const workload of chosen) {
  const run = await prepare(workload);
  const { sim, peer, ours, theirs, waypoints } = run;
  for (const waypoint of waypoints) [ours, theirs].map((tick) => tick(waypoint));
  // A soft contact lets the cube creep, so every ten laps both sides start again from here.
  const [snapshot, qpos, qvel] = [sim.snapshot(), peer.data.qpos.slice(), peer.data.qvel.slice()];
  const restartPeer = () => [peer.data.qpos.set(qpos), peer.data.qvel.set(qvel)];
  const apart = compare(workload, run);
  restartPeer();
  const native = await openNative(peer, waypoints, { sticks: workload.sticks });
  const sides = [
    { tick: ours, restart: () => sim.restore(snapshot) },
    { tick: theirs, restart: restartPeer },
  ];
  const rounds = [];
  while (rounds.length < WARM_UP_ROUNDS + ROUNDS) rounds.push(await timeRound(sides, waypoints, native));
  const rateOf = (side) => Math.round(median(rounds.slice(-ROUNDS).map((round) => round[side])));
  const [linkwork, peerRate, nativeRate] = [0, 1, 2].map(rateOf);
  rows[workload.name] = {
    robot: sim.name,
    Linkwork: linkwork,
    MuJoCo: peerRate,
    ratio: Number((linkwork / peerRate).toFixed(2)),
    goal: workload.goal,
    ...(native && { [native.heading]: nativeRate, 'over native': Number((linkwork / nativeRate).toFixed(2)) }),
    'tips apart (mm)': Number((1000 * apart).toFixed(1)),
  };
  sim.dispose();
  peer.dispose();
  native?.dispose();
}
printTable('Steps a second', rows);
