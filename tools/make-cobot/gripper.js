// A parallel gripper on the flange, closed and pointing down, in the same terms as the arm.
import { block, drum, X, Z } from './surfaces.js';

const below = (depth, y = 0) => [207, y, 112 - depth];
const box = (center, size) => ({ type: 'box', center, size });
/** Closed pads stay this far from the middle, so that they do not count as colliding. */
const PAD_GAP = 0.1;

/** `side` is the direction in which the finger opens, along the tool's Y, which is the base's −Y. */
function finger(name, joint, side) {
  const at = (depth, outward) => below(depth, -side * outward);
  return {
    name,
    parent: 'gripper',
    joint: {
      ...joint,
      type: 'prismatic',
      axis: [0, side, 0],
      limit: { lower: 0, upper: 0.04, effort: 40, velocity: 0.2 },
    },
    origin: below(50),
    quarterTurns: -2,
    mass: 0.04,
    center: [0, side * 0.008, 0.022],
    inertia: [1e-5, 0, 0, 1.1e-5, 0, 2.2e-6],
    surfaces: [
      block('metal', at(54, 10), [28, 18, 10], 3, 1.5),
      block('metal', at(79, 7.5), [20, 8, 45], 3, 2),
      block('seam', at(87, 2 + PAD_GAP), [22, 4, 30], 1, 0.5),
    ],
    collisions: [box(at(87, 5.5 + PAD_GAP), [22, 11, 30]), box(at(61, 9), [22, 10, 22])],
    // The mean distance of a 22 by 30 mm pad from its middle, in metres, at a coefficient of 1.
    spinningFriction: 0.01,
  };
}

export const GRIPPER = [
  {
    name: 'gripper',
    parent: 'link6',
    joint: { name: 'gripper_mount', type: 'fixed' },
    origin: below(0),
    quarterTurns: -2,
    mass: 0.5,
    center: [0, 0, 0.027],
    inertia: [6.4e-4, 0, 0, 2e-4, 0, 6.8e-4],
    surfaces: [
      drum('seam', below(0), Z, 30, [-11, 0]),
      block('shell', below(27), [52, 124, 36], 18, 7),
      block('seam', below(46), [36, 120, 7], 8, 1.5),
      drum('accent', below(27), X, 8, [-27.5, 27.5], [1, 1], { sides: 20 }),
    ],
    collisions: [box(below(27), [52, 124, 44])],
  },
  finger('left_finger', { name: 'finger' }, 1),
  finger('right_finger', { name: 'finger_mirror', mimic: 'finger' }, -1),
  {
    name: 'tool',
    parent: 'gripper',
    joint: { name: 'tool_mount', type: 'fixed' },
    origin: below(87),
    quarterTurns: -2,
  },
];
