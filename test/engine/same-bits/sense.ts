import { hashBytes } from '../../../src/math/hash.ts';

/** Hashes of a view with every option, of one from the wrist, and of a scan. */
export function senseAll(sim) {
  sim.addBody({
    name: 'pill',
    shape: { type: 'capsule', radius: 0.04, length: 0.1 },
    position: [0.5, 0, 0.1],
    fixed: true,
    color: [1, 0, 0, 0.6],
  });
  const size = { width: 161, height: 120 };
  const options = { shadows: true, antialias: true, noise: { depth: 0.001, color: 0.01, seed: 1 } };
  sim.addCamera({ name: 'scene', position: [1, -0.6, 0.6], lookAt: [0.3, 0, 0.2], ...size, ...options });
  sim.addCamera({ name: 'wrist', link: 'tool', position: [0.02, 0, -0.03], fov: 2, ...size });
  sim.addLidar({
    name: 'lidar',
    position: [0.5, -0.3, 0.2],
    elevations: [-0.3, 0, 0.3],
    noise: { range: 0.01, seed: 1 },
  });
  const images = ['scene', 'wrist'].map((name) => sim.capture(name));
  const arrays = [
    ...images.flatMap(({ color, depth, segmentation }) => [color, depth, segmentation]),
    sim.scan('lidar').ranges,
  ];
  return arrays.map(({ buffer }) => hashBytes(new Uint8Array(buffer)));
}
