// The library's fixtures. Each is one body of several boxes, whose frame is in the middle of its foot.
import type { PropEntry } from '../../cell/cell.ts';
import type { Vec3 } from '../../math/vector.ts';

type Fixture = Omit<PropEntry, 'position'>;

const BOX_FACES = [
  0, 2, 1, 1, 2, 3, 4, 5, 6, 5, 7, 6, 0, 1, 4, 1, 5, 4, 2, 6, 3, 3, 6, 7, 0, 4, 2, 2, 4, 6, 1, 3, 5, 3, 7, 5,
];
const SIDES = [-1, 1];

/** Each box is its size, and the middle of its underside. */
function fixtureOf(name: string, color: number[], boxes: readonly (readonly [Vec3, Vec3])[]): Fixture {
  const parts = boxes.map(([size, foot]) => {
    const corner = (index: number, axis: number) =>
      foot[axis] + size[axis] * (((index >> axis) & 1) - (axis < 2 ? 0.5 : 0));
    const vertices = Array.from({ length: 24 }, (_, i) => Number(corner(Math.floor(i / 3), i % 3).toFixed(6)));
    return { vertices, indices: BOX_FACES };
  });
  return { name, shape: { type: 'mesh', parts }, collision: 'hull', fixed: true, color };
}

export function table([depth, width, height]: Vec3): Fixture {
  const [top, leg] = [0.025, 0.03];
  const legs = SIDES.flatMap((x) =>
    SIDES.map((y): [Vec3, Vec3] => [
      [leg, leg, height - top],
      [x * (depth / 2 - leg), y * (width / 2 - leg), 0],
    ]),
  );
  return fixtureOf(
    'table',
    [0.78, 0.66, 0.48],
    [
      [
        [depth, width, top],
        [0, 0, height - top],
      ],
      ...legs,
    ],
  );
}

export function bin([depth, width, height]: Vec3): Fixture {
  const wall = 0.008;
  const walls = SIDES.flatMap((side): [Vec3, Vec3][] => [
    [
      [wall, width, height - wall],
      [(side * (depth - wall)) / 2, 0, wall],
    ],
    [
      [depth - 2 * wall, wall, height - wall],
      [0, (side * (width - wall)) / 2, wall],
    ],
  ]);
  return fixtureOf(
    'bin',
    [0.2, 0.45, 0.75],
    [
      [
        [depth, width, wall],
        [0, 0, 0],
      ],
      ...walls,
    ],
  );
}

/** Its speed is among the cell's surfaces. */
export function conveyor(size: Vec3): Fixture {
  return { name: 'conveyor', shape: { type: 'box', size }, fixed: true, color: [0.17, 0.18, 0.2] };
}
