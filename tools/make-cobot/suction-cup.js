// A suction cup on a stem, drawn in its own frame: the flange is at the origin, and the cup faces along Z.
import { drum, lathe, X, Z } from './surfaces.js';

const ORIGIN = [0, 0, 0];
const [RIM, RIM_RADIUS] = [100, 20];
const along = (radius, from, to) => ({ type: 'cylinder', radius, from: [0, 0, from], to: [0, 0, to] });

const BELLOWS = [
  [0, 76],
  [9, 76],
  [16, 82, 1],
  [10, 87, 1],
  [RIM_RADIUS, RIM - 2],
  [RIM_RADIUS, RIM],
  [RIM_RADIUS - 2, RIM],
  [6, 92],
  [0, 92],
];

export const SUCTION_CUP = [
  {
    name: 'suction_cup',
    origin: ORIGIN,
    quarterTurns: 0,
    mass: 0.2,
    center: [0, 0, 0.025],
    inertia: [1.5e-4, 0, 0, 1.5e-4, 0, 6e-5],
    surfaces: [
      drum('seam', ORIGIN, Z, 30, [0, 8]),
      drum('shell', ORIGIN, Z, 27, [8, 34], [0, 8]),
      drum('metal', [0, 0, 19], X, 4, [20, 33], [0, 1], { sides: 12 }),
      drum('metal', ORIGIN, Z, 7, [34, 77], [0, 0], { sides: 16 }),
      lathe('accent', ORIGIN, Z, BELLOWS),
    ],
    collisions: [along(30, 0, 34), along(7, 34, 80), along(RIM_RADIUS, 80, RIM)],
  },
  {
    name: 'suction_tcp',
    parent: 'suction_cup',
    joint: { name: 'suction_tcp_mount', type: 'fixed' },
    origin: [0, 0, RIM],
    quarterTurns: 0,
  },
];
