import { expect, it } from 'vitest';
import { rotate } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { add, norm, scale, subtract } from '../../src/math/vector.ts';
import { emptyWorld } from '../support/worlds.ts';
import { march, randomTurn, randomVector, scatter } from './support.ts';

it('agrees with marched rays within 0.01 mm, ring by ring, and its points lie along them', async () => {
  const seen = new Set();
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const sim = await emptyWorld();
    const bodies = scatter(sim, random);
    const [position, quaternion] = [add(randomVector(random, 0.5), [0, 0, 0.6]), randomTurn(random)];
    const [elevations, near, far] = [[-0.6, 0, 0.3], random.between(0.001, 0.2), random.between(0.5, 5)];
    sim.addLidar({ name: 'lidar', position, quaternion, samples: 61, sweep: [3, -3], elevations, near, far });
    const scan = sim.scan('lidar');
    const cloud = sim.pointCloud(scan);
    let [worst, points] = [0, 0];
    for (const [at, range] of scan.ranges.entries()) {
      const [up, around] = [elevations[Math.floor(at / 61)], 3 - 0.1 * (at % 61)];
      const ray = rotate(quaternion, [Math.cos(up) * Math.cos(around), Math.cos(up) * Math.sin(around), Math.sin(up)]);
      const expected = march(bodies, position, ray, near, far);
      expect(scan.names[scan.segmentation[at]]).toBe(expected.name);
      seen.add(expected.name);
      if (range === expected.at) continue;
      const point = [...cloud.subarray(3 * points, 3 * ++points)];
      worst = Math.max(worst, Math.abs(range - expected.at), norm(subtract(point, add(position, scale(ray, range)))));
    }
    expect(worst).toBeLessThan(1e-5);
  }
  expect(seen.size).toBe(6);
});

it('is one level ring all round by default, and meets shapes along their axes', async () => {
  const sim = await emptyWorld();
  sim.addLidar({ name: 'ring', position: [0, 0, 1], samples: 4 });
  sim.addLidar({ name: 'up', position: [0, 0, 1], samples: 1, elevations: [Math.PI / 2] });
  expect([...sim.scan('ring').ranges]).toEqual([Infinity, Infinity, Infinity, Infinity]);
  sim.addBody({ name: 'box', shape: { type: 'box', size: [1, 1, 1] }, position: [2, 0, 1], fixed: true });
  sim.addBody({ name: 'can', shape: { type: 'cylinder', radius: 0.5, length: 1 }, position: [0, 0, 4], fixed: true });
  expect([...sim.scan('ring').ranges, ...sim.scan('up').ranges]).toEqual([Infinity, Infinity, 1.5, Infinity, 2.5]);
});
