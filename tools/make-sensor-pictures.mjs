// Writes the pictures of docs/sensors.md. Build the library first.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { encode } from 'fast-png';
import { createJiti } from 'jiti';
import { Simulation } from '../dist/lib/node.js';

const source = fileURLToPath(new URL('../src/sensors/false-color.ts', import.meta.url));
const { depthColors, labelColors } = await createJiti(import.meta.url).import(source);
const SIZE = { width: 280, height: 210 };

function save(name, rgba) {
  const png = encode({ ...SIZE, channels: 3, data: rgba.filter((_, i) => i % 4 < 3) }, { zlib: { level: 9 } });
  writeFileSync(new URL(`../docs/images/sensors-${name}.png`, import.meta.url), png);
}

const sim = await Simulation.create({ model: 'cobot-gripper', initialPositions: [0, -0.4, -0.7, 0, 1.1, 0, 0.04] });
const add = (name, shape, position, color) => sim.addBody({ name, shape, position, color, fixed: true });
add('cube', { type: 'box', size: [0.08, 0.08, 0.08] }, [0.5, 0.08, 0.04], [0.2, 0.5, 0.95]);
add('ball', { type: 'sphere', radius: 0.045 }, [0.46, -0.08, 0.045], [0.9, 0.25, 0.2]);
add('can', { type: 'cylinder', radius: 0.035, length: 0.13 }, [0.28, -0.2, 0.065], [0.95, 0.62, 0.15]);

const view = { position: [1.05, -0.65, 0.6], lookAt: [0.25, 0, 0.25], fov: 0.75, ...SIZE };
const image = sim.capture({ ...view, shadows: true, antialias: true });
save('color', image.color);
save('depth', depthColors(image));
save('labels', labelColors(image));
const wrist = { link: 'tool', position: [0.05, 0, -0.06], quaternion: [0, 0, 1, 1], fov: 1.4, ...SIZE };
save('wrist', sim.capture({ ...wrist, shadows: true, antialias: true }).color);

// The lidar's points as tiny balls.
const elevations = Array.from({ length: 8 }, (_, i) => 0.1 * i - 0.55);
sim.addLidar({ name: 'lidar', position: [0.6, -0.35, 0.2], samples: 90, sweep: [1.2, 3.2], elevations, far: 2 });
const points = sim.pointCloud(sim.scan('lidar'));
for (let i = 0; i < points.length; i += 3) {
  add(`point ${i}`, { type: 'sphere', radius: 0.004 }, points.subarray(i, i + 3), [0.3, 1, 0.4]);
}
save('lidar', sim.capture({ ...view, antialias: true }).color);
