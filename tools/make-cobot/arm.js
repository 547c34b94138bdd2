// The arm, drawn as it stands with every joint at zero, in the base's frame and in millimetres.
// Frames, limits, masses and inertias are UFACTORY's figures for the xArm6; the shapes are ours.
import { drum, lathe, tube, X, Y, Z } from './surfaces.js';

const FOOT = [0, 0, 0];
const SHOULDER = [0, 0, 267];
const ELBOW = [53.5, 0, 551.5];
const WRIST = [131, 0, 209];
const FLANGE = [207, 0, 112];
const BACK = [0, -1, 0];
const TURN = 2 * Math.PI;

const seam = (origin, axis, radius, from) => drum('seam', origin, axis, radius - 1.5, [from - 1, from + 5]);

/** A joint's shell, with a dark ring and a coloured cap on its far end. */
function housing(origin, axis, radius, [from, to]) {
  return [
    drum('shell', origin, axis, radius, [from, to], [2, 10]),
    drum('seam', origin, axis, radius - 10, [to - 1, to + 0.8]),
    drum('accent', origin, axis, radius - 12.5, [to, to + 4.5], [0, 4]),
  ];
}

function bolts(material, [x, y, z], circle, count, radius, span) {
  return Array.from({ length: count }, (_, i) => {
    const angle = (TURN * (i + 0.5)) / count;
    const center = [x + circle * Math.cos(angle), y + circle * Math.sin(angle), z];
    return drum(material, center, Z, radius, span, [0, 0], { sides: 12 });
  });
}

const capsule = (radius, from, to) => ({ type: 'capsule', radius, from, to });
const cylinder = (radius, from, to) => ({ type: 'cylinder', radius, from, to });
const revolute = (name, lower, upper, effort) => ({
  name,
  type: 'revolute',
  axis: Z,
  limit: { lower, upper, effort, velocity: 3.14 },
  dynamics: { damping: 1, friction: 1 },
});

/**
 * `quarterTurns` turns a link's frame about X. `center` (m) and `inertia` (kg·m²: xx, xy, xz, yy, yz, zz) are in that
 * frame. `padding` is added to the diagonal where the published moments break the triangle inequality.
 */
// biome-ignore format: a table
export const ARM = [
  {
    name: 'base', origin: FOOT, quarterTurns: 0,
    mass: 2.7, center: [0, 0, 0.09103], inertia: [0.00494875, -3.5e-6, 1.25e-5, 0.00494174, 1.67e-6, 0.002219],
    surfaces: [
      drum('seam', FOOT, Z, 66, [0, 10], [0, 2.5]),
      ...bolts('metal', FOOT, 59.5, 6, 3.6, [9, 12.5]),
      lathe('shell', FOOT, Z, [[54, 9], [53, 18, 5], [47, 50, 20], [47, 152, 2], [44, 152]]),
      drum('accent', FOOT, Z, 46, [151, 157]),
    ],
    collisions: [cylinder(52, FOOT, [0, 0, 154])],
  },
  {
    name: 'link1', parent: 'base', joint: revolute('joint1', -TURN, TURN, 50), origin: SHOULDER, quarterTurns: 0,
    mass: 2.16, center: [-0.002, 0.02692, -0.01332],
    inertia: [0.00539427, 1.095e-5, 1.635e-6, 0.0048979, 0.000793, 0.00311573],
    surfaces: [
      drum('shell', FOOT, Z, 47, [156, 267], [2, 0]),
      ...housing(SHOULDER, BACK, 50, [-53, 62]),
      seam(SHOULDER, Y, 50, 53),
    ],
    collisions: [capsule(47, [0, 0, 185], [0, 0, 260]), cylinder(50, [0, -66, 267], [0, 55, 267])],
  },
  {
    name: 'link2', parent: 'link1', joint: revolute('joint2', -2.059, 2.0944, 50), origin: SHOULDER, quarterTurns: -1,
    mass: 1.71, center: [0.03531, -0.21398, 0.03386],
    inertia: [0.0248674, -0.00430651, -0.00067797, 0.00485548, 0.00457245, 0.02387827], padding: 2.5e-4,
    surfaces: [
      ...housing(SHOULDER, Y, 50, [57, 144]),
      tube('shell', [[0, 97, 267, 38], [0, 97, 440, 33], [30, -2, 410, 35], [53.5, -2, 551.5, 41]]),
      ...housing(ELBOW, BACK, 45, [-43, 54]),
      seam(ELBOW, Y, 45, 43),
    ],
    collisions: [
      cylinder(50, [0, 57, 267], [0, 148, 267]),
      capsule(37, [0, 97, 290], [6, 80, 375]),
      capsule(39, [8, 74, 385], [42, 2, 495]),
      cylinder(45, [53.5, -58, 551.5], [53.5, 45, 551.5]),
    ],
  },
  {
    name: 'link3', parent: 'link2', joint: revolute('joint3', -3.927, 0.19198, 32), origin: ELBOW, quarterTurns: -1,
    mass: 1.384, center: [0.06781, 0.10749, 0.01457],
    inertia: [0.0053694, 0.0014185, -0.00092094, 0.0032423, -0.00169178, 0.00501731], padding: 1.05e-3,
    surfaces: [
      ...housing(ELBOW, Y, 45, [47, 121]),
      tube('shell', [[53.5, 80, 551.5, 32], [95, 80, 495, 31], [131, 0, 490, 37], [131, 0, 400, 37]]),
      seam(WRIST, Z, 37, 187),
    ],
    collisions: [cylinder(45, [53.5, 47, 551.5], [53.5, 125, 551.5]), capsule(37, [80, 72, 516], [128, 4, 432])],
  },
  {
    name: 'link4', parent: 'link3', joint: revolute('joint4', -TURN, TURN, 32), origin: WRIST, quarterTurns: -2,
    mass: 1.115, center: [-0.00021, 0.02578, -0.02538],
    inertia: [0.00439263, 5.028e-5, 1.374e-5, 0.0040077, 0.00045338, 0.00110321],
    surfaces: [
      tube('shell', [[131, 0, 396, 37], [131, 0, 300, 37], [131, -68, 325, 24], [131, -68, 209, 27]]),
      ...housing(WRIST, BACK, 38, [39, 104]),
      seam(WRIST, BACK, 38, 35),
    ],
    collisions: [capsule(36, [131, 0, 372], [131, -56, 280]), cylinder(38, [131, -108, 209], [131, -39, 209])],
  },
  {
    name: 'link5', parent: 'link4', joint: revolute('joint5', -1.69297, Math.PI, 32), origin: WRIST, quarterTurns: -1,
    mass: 1.275, center: [0.05428, 0.01781, 0.00543],
    inertia: [0.001202758, 0.000492428, -0.00039147, 0.0022876, -1.235e-4, 0.0026866],
    surfaces: [
      ...housing(WRIST, Y, 38, [-35, 43]),
      drum('shell', WRIST, X, 32, [0, 76]),
      ...housing(FLANGE, Z, 37, [31, 140]),
      seam(FLANGE, Z, 37, 27),
    ],
    collisions: [capsule(40, WRIST, [190, 0, 209]), cylinder(37, [207, 0, 141], [207, 0, 256])],
  },
  {
    name: 'link6', parent: 'link5', joint: revolute('joint6', -TURN, TURN, 20), origin: FLANGE, quarterTurns: -2,
    mass: 0.1096, center: [0, 0.00064, -0.00952], inertia: [4.5293e-5, 0, 0, 4.8111e-5, 0, 7.9715e-5],
    surfaces: [
      drum('metal', FLANGE, Z, 37, [6, 27], [3, 1.5]),
      drum('metal', FLANGE, Z, 31.5, [0, 7], [1, 0]),
      drum('seam', FLANGE, Z, 15, [-0.1, 1]),
      ...bolts('seam', FLANGE, 25, 6, 2.8, [-0.1, 1]),
      drum('seam', [207, 0, 129], X, 5.5, [34, 40], [0, 1], { sides: 16 }),
    ],
    collisions: [cylinder(37, FLANGE, [207, 0, 139])],
  },
];
