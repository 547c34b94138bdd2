// The first screen: a cell at work, which can be edited like any other.
import { CELL_VERSION, type Cell } from '../../cell/cell.ts';
import type { ProgramStep } from '../../cell/program.ts';
import { bin, conveyor } from '../editing/furniture.ts';

const [BELT_X, BELT_TOP, SIDE] = [0.42, 0.08, 0.04];
const COLORS = [
  [0.93, 0.6, 0.2],
  [0.3, 0.75, 0.55],
  [0.9, 0.38, 0.42],
];
/** Pointing down, with the fingers on either side of the belt. */
const quaternion = [Math.SQRT1_2, Math.SQRT1_2, 0, 0];

function pickAndPlace(y: number): ProgramStep[] {
  const to = (type: 'joint' | 'straight', ...position: number[]): ProgramStep => ({ type, position, quaternion });
  return [
    to('joint', BELT_X, -0.12, 0.22),
    to('straight', BELT_X, -0.12, 0.105),
    { type: 'grip' },
    to('straight', BELT_X, -0.12, 0.22),
    to('joint', 0.38, y, 0.22),
    to('straight', 0.38, y, 0.04),
    { type: 'release' },
    to('straight', 0.38, y, 0.22),
  ];
}

export const SAMPLE: Cell = {
  version: CELL_VERSION,
  robots: [{ model: 'cobot', tools: [{ model: 'gripper' }], initialPositions: [0, -0.3, -0.9, 0, 1.2, -1.5708, 0.04] }],
  props: [
    { ...conveyor([0.14, 0.62, BELT_TOP]), position: [BELT_X, -0.41, BELT_TOP / 2], friction: 0.5 },
    {
      name: 'stop',
      shape: { type: 'box', size: [0.14, 0.012, 0.092] },
      fixed: true,
      position: [BELT_X, -0.094, 0.046],
      color: [0.6, 0.63, 0.66],
      friction: 0.1,
    },
    { ...bin([0.22, 0.3, 0.06]), position: [0.38, 0.24, 0] },
    ...COLORS.map((color, i) => ({
      name: `block ${i + 1}`,
      shape: { type: 'box', size: [SIDE, SIDE, SIDE] } as const,
      mass: 0.1,
      position: [BELT_X, [-0.15, -0.4, -0.65][i], BELT_TOP + SIDE / 2],
      color,
    })),
  ],
  surfaces: [{ name: 'conveyor', velocity: [0, 0.06, 0] }],
  program: { speed: 0.4, steps: [0.31, 0.24, 0.17].flatMap(pickAndPlace) },
};
