// Cameras beside PyBullet's TinyRenderer, and the lidar. LINKWORK_PYTHON names a Python that has pybullet and numpy.
import { Simulation } from '../dist/lib/node.js';
import { corpusRobot, median, printTable, processorSeconds, runPython } from './support.mjs';

const SECONDS = 1.5;
const ROBOTS = {
  xarm6: { position: [0.9, -0.7, 0.7], lookAt: [0.15, 0, 0.3] },
  so101: { position: [0.5, -0.4, 0.35], lookAt: [0.15, 0, 0.12] },
};

/** Calls a second: the median of five rounds, after one that warms up. */
function rateOf(work) {
  work();
  const round = () => {
    let [calls, seconds] = [0, 0];
    for (; seconds < SECONDS / 5; calls += 4) seconds += processorSeconds(() => [work(), work(), work(), work()]);
    return calls / seconds;
  };
  return median(Array.from({ length: 6 }, round).slice(1));
}

const cameras = {};
for (const [id, place] of Object.entries(ROBOTS)) {
  const robot = corpusRobot(id);
  if (!robot) {
    console.log(`${id} is skipped: it needs the corpus.`);
    continue;
  }
  // PyBullet draws the robot alone. Linkwork draws its ground too.
  const sim = await Simulation.create({ ...robot, logLevel: 'silent' });
  const views = [
    [640, 480],
    [128, 128],
  ].map(([width, height]) => ({ ...place, width, height, fov: Math.PI / 4 }));
  const joints = Object.fromEntries(sim.jointNames.map((name, i) => [name, sim.getJointPositions()[i]]));
  const peer = runPython('PyBullet', 'tiny-renderer.py', { urdf: robot.urdf, joints, views, seconds: SECONDS }) ?? [];
  for (const [i, view] of views.entries()) {
    const rate = rateOf(() => sim.capture(view));
    const covered = sim.capture(view).segmentation.filter((label) => label > 1).length;
    cameras[`${id}, ${view.width} × ${view.height}`] = {
      Linkwork: Math.round(rate),
      'With shadows': Math.round(rateOf(() => sim.capture({ ...view, shadows: true }))),
      ...(peer[i] && {
        TinyRenderer: peer[i].rate.toFixed(1),
        Ratio: (rate / peer[i].rate).toFixed(1),
        "Robot's pixels in each": `${covered}, ${peer[i].covered}`,
      }),
    };
  }
}
if (Object.keys(cameras).length > 0) printTable('Frames a second', cameras);

// A walled cell, so that nearly every ray meets something: an arm, a table, and thirty parts on it.
const cell = await Simulation.create({ ...(corpusRobot('xarm6') ?? { model: 'cobot-gripper' }), logLevel: 'silent' });
const fixed = (name, shape, position) => cell.addBody({ name, shape, position, fixed: true });
fixed('table', { type: 'box', size: [0.6, 1, 0.2] }, [0.65, 0, 0.1]);
for (const side of [-2, 2]) {
  fixed(`wall x ${side}`, { type: 'box', size: [0.1, 4, 2] }, [side, 0, 1]);
  fixed(`wall y ${side}`, { type: 'box', size: [4, 0.1, 2] }, [0, side, 1]);
}
const SHAPES = [
  { type: 'box', size: [0.06, 0.06, 0.06] },
  { type: 'sphere', radius: 0.03 },
  { type: 'cylinder', radius: 0.03, length: 0.06 },
];
for (let i = 0; i < 30; i++)
  fixed(`part ${i}`, SHAPES[i % 3], [0.45 + 0.1 * (i % 5), 0.15 * Math.floor(i / 5) - 0.4, 0.23]);
const lidars = {};
for (const [name, rings] of [
  ['One ring of 1,024', 1],
  ['32 rings of 1,024', 32],
]) {
  const elevations = Array.from({ length: rings }, (_, i) => 0.02 * (i - (rings >> 1)));
  cell.addLidar({ name, position: [0.6, -0.6, 0.35], samples: 1024, elevations });
  const met = cell.scan(name).ranges.filter(Number.isFinite).length / (1024 * rings);
  lidars[name] = {
    'Rays a second': Math.round(1.024 * rings * rateOf(() => cell.scan(name))) * 1000,
    'Share that return': met.toFixed(2),
  };
}
printTable('Lidar', lidars);
