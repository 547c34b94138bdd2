// The bin that bins.mjs measures.
import { Simulation } from '../dist/lib/node.js';

export const TICKS = 300;
const SHAPES = [
  { type: 'box', size: [0.04, 0.03, 0.025] },
  { type: 'cylinder', radius: 0.015, length: 0.04 },
];

export const create = (seed) => Simulation.create({ basePosition: [-2, 0, 0], seed, logLevel: 'silent' });

export function anyRotation(sim) {
  const turn = [0, 0, 0, 0].map(() => sim.random() - 0.5);
  return turn.map((value) => value / Math.hypot(...turn));
}

export function walls(width, height) {
  return [0, 1, 2, 3].map((side) => {
    const offset = (side < 2 ? 1 : -1) * (width / 2 + 0.01);
    const [size, position] = [
      [0.02, width + 0.04],
      [offset, 0],
    ].map((pair) => (side % 2 ? pair.reverse() : pair));
    return {
      name: `wall ${side}`,
      shape: { type: 'box', size: [...size, height] },
      position: [...position, height / 2],
      fixed: true,
    };
  });
}

export async function fillBin(count, seed) {
  const sim = await create(seed);
  const parts = Array.from({ length: count }, (_, i) => {
    const position = [((i % 4) - 1.5) * 0.057, (((i >> 2) % 4) - 1.5) * 0.057, 0.05 + 0.06 * (i >> 4)];
    return { name: `part ${i}`, shape: SHAPES[i % 2], mass: 0.1, position, quaternion: anyRotation(sim) };
  });
  const props = [...walls(0.24, 0.3 + 0.006 * count), ...parts];
  for (const prop of props) sim.addBody(prop);
  return { sim, props, parts };
}
