// Two bins, and the parts that are tipped into one of them.
import type { BodyOptions, BodyShape, ScriptContext, Simulation } from '../../index.ts';

/** The bins' middles; and their inner half-widths, the height of their floors, and of their rims. */
export const [FULL, EMPTY] = [
  [0.42, -0.16],
  [0.36, 0.26],
];
export const BIN = { halfX: 0.12, halfY: 0.1, floor: 0.01, rim: 0.11 };
const WALL = 0.01;
/** The empty bin is this much wider, so that parts do not roll off its heap. */
export const WIDER = 1.35;

export function binAt(name: string, [x, y]: number[], scale = 1): BodyOptions[] {
  const [halfX, halfY, { floor, rim }] = [scale * BIN.halfX, scale * BIN.halfY, BIN];
  const slab = (side: string, size: number[], position: number[]): BodyOptions => {
    return { name: `${name} ${side}`, shape: { type: 'box', size }, position, fixed: true, color: [0.45, 0.52, 0.6] };
  };
  return [
    slab('floor', [2 * halfX, 2 * halfY, floor], [x, y, floor / 2]),
    ...[-1, 1].flatMap((way) => [
      slab(`x ${way}`, [WALL, 2 * (halfY + WALL), rim], [x + way * (halfX + WALL / 2), y, rim / 2]),
      slab(`y ${way}`, [2 * halfX, WALL, rim], [x, y + way * (halfY + WALL / 2), rim / 2]),
    ]),
  ];
}

/** A block, a can or a ball of a random size, above the full bin. Six in a row do not overlap. */
function randomPart(sim: Simulation, index: number): BodyOptions {
  const between = (low: number, high: number): number => low + (high - low) * sim.random();
  const shapes: (() => BodyShape)[] = [
    () => ({ type: 'box', size: [between(0.03, 0.05), between(0.025, 0.04), between(0.02, 0.03)] }),
    () => ({ type: 'cylinder', radius: between(0.016, 0.021), length: between(0.02, 0.045) }),
    () => ({ type: 'sphere', radius: between(0.017, 0.021) }),
  ];
  return {
    name: `part ${index + 1}`,
    shape: shapes[Math.floor(between(0, 2.5))](),
    mass: between(0.03, 0.08),
    friction: 0.5,
    rollingFriction: 0.001,
    spinningFriction: 0.001,
    position: [FULL[0] + 0.076 * ((index % 3) - 1), FULL[1] + (index % 2 ? 0.04 : -0.04) + between(0, 0.004), 0.15],
    quaternion: [0, 1, 2, 3].map(() => between(-1, 1)),
    color: [between(0.3, 1), between(0.3, 0.9), between(0.1, 0.9)],
  };
}

/** Six at a time. Gives their names once they have settled. */
export async function tipIn(sim: Simulation, count: number, wait: ScriptContext['wait']): Promise<string[]> {
  const names: string[] = [];
  while (names.length < count) {
    const part = randomPart(sim, names.length);
    sim.addBody(part);
    if (names.push(part.name) % 6 === 0) await wait(0.4);
  }
  await wait(1);
  return names;
}

/** For the score alone. The arm never learns where a part is. */
export function isDelivered(sim: Simulation, name: string): boolean {
  const [x, y] = sim.getBodyPose(name).position;
  return Math.abs(x - EMPTY[0]) < WIDER * BIN.halfX && Math.abs(y - EMPTY[1]) < WIDER * BIN.halfY;
}
