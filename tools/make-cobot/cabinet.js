// A cabinet with one drawer, which opens along −X. The origin is on the floor, under the middle of the case's front.
import { block } from './surfaces.js';

/** Boards, each as its material and its lowest and highest corners, are both what is drawn and what collides. */
function boards(...list) {
  const boxes = list.map(([material, low, high]) => ({
    material,
    center: low.map((value, k) => (value + high[k]) / 2),
    size: low.map((value, k) => high[k] - value),
  }));
  return {
    surfaces: boxes.map(({ material, center, size }) => block(material, center, size, 1.5, 1)),
    collisions: boxes.map(({ center, size }) => ({ type: 'box', center, size })),
  };
}

export const CABINET = [
  {
    name: 'case',
    origin: [0, 0, 0],
    quarterTurns: 0,
    mass: 2,
    center: [0.11, 0, 0.055],
    inertia: [0.015, 0, 0, 0.012, 0, 0.02],
    ...boards(
      ['seam', [0, -110, 0], [200, 110, 10]],
      ['shell', [0, -110, 100], [200, 110, 110]],
      ['shell', [0, -110, 10], [190, -100, 100]],
      ['shell', [0, 100, 10], [190, 110, 100]],
      ['shell', [190, -110, 10], [200, 110, 100]],
    ),
  },
  {
    name: 'drawer',
    parent: 'case',
    joint: {
      name: 'slide',
      type: 'prismatic',
      axis: [-1, 0, 0],
      limit: { lower: 0, upper: 0.15, effort: 50, velocity: 2 },
      dynamics: { damping: 10, friction: 3 },
    },
    origin: [0, 0, 0],
    quarterTurns: 0,
    mass: 0.6,
    center: [0.06, 0, 0.04],
    inertia: [0.003, 0, 0, 0.003, 0, 0.005],
    ...boards(
      ['metal', [-1, -96, 14], [180, 96, 20]],
      ['metal', [-1, -96, 20], [174, -90, 80]],
      ['metal', [-1, 90, 20], [174, 96, 80]],
      ['metal', [174, -96, 20], [180, 96, 80]],
      ['accent', [-13, -108, 12], [-1, 108, 108]],
      ['seam', [-75, -8, 62], [-13, 8, 78]],
      ['seam', [-83, -20, 62], [-75, 20, 78]],
    ),
  },
  {
    name: 'handle',
    parent: 'drawer',
    joint: { name: 'handle_mount', type: 'fixed' },
    origin: [-60, 0, 70],
    quarterTurns: 0,
  },
];
