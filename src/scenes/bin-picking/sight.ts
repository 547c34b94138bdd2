// Where to put the cup, from the depth image of a camera that looks straight down.
import { type CameraImage, cos, type Pose, sin, type Vec3 } from '../../index.ts';
import { BIN, FULL } from './cell.ts';

export interface Pick {
  readonly point: Vec3;
  /** The rise of the surface along x and along y. */
  readonly slope: [number, number];
}

/** Pixels on a circle a little wider than the cup. Each is opposite the one four on. */
const RING = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => [cos, sin].map((along) => Math.round(4 * along((k * Math.PI) / 4))));
/** In metres: how far a patch may bulge, and how near to a miss counts as the same place. */
const [BULGE, SAME_PLACE] = [0.002, 0.012];

/** The highest smooth and level patch in the bin, away from earlier misses if there is a choice. */
export function choosePick(image: CameraImage, misses: readonly Vec3[]): Pick | undefined {
  const { width, height, depth, intrinsics, pose } = image;
  const [{ fx, fy, cx, cy }, eye] = [intrinsics, pose.position];
  const pointAt = (u: number, v: number): Vec3 => {
    const z = depth[v * width + u];
    return [eye[0] + (z * (u - cx)) / fx, eye[1] - (z * (v - cy)) / fy, eye[2] - z];
  };
  let [best, bestScore]: [Pick | undefined, number] = [undefined, -Infinity];
  for (let v = 4; v < height - 4; v += 2) {
    for (let u = 4; u < width - 4; u += 2) {
      const point = pointAt(u, v);
      const [x, y, z] = point;
      const room = Math.min(BIN.halfX - Math.abs(x - FULL[0]), BIN.halfY - Math.abs(y - FULL[1]));
      if (room < 0.008 || z < BIN.floor + 0.01 || z > 2 * BIN.rim) continue;
      const ring = RING.map(([du, dv]) => pointAt(u + du, v + dv));
      const bulge = Math.max(...[0, 1, 2, 3].map((k) => Math.abs(z - (ring[k][2] + ring[k + 4][2]) / 2)));
      const rise = (k: number, axis: number) => (ring[k][2] - ring[k + 4][2]) / (ring[k][axis] - ring[k + 4][axis]);
      const slope: Pick['slope'] = [rise(0, 0), rise(2, 1)];
      const steepness = slope[0] * slope[0] + slope[1] * slope[1];
      if (!(bulge < BULGE && steepness < 1.5)) continue;
      const tries = misses.filter((miss) => miss.every((value, k) => Math.abs(value - point[k]) < SAME_PLACE)).length;
      const score = z - 0.04 * steepness - 15 * bulge + 0.2 * Math.min(room, 0.03) - 0.05 * tries;
      if (score > bestScore) [best, bestScore] = [{ point, slope }, score];
    }
  }
  return best;
}

const unit = (vector: number[]): number[] =>
  vector.map((x) => x / Math.sqrt(vector.reduce((sum, y) => sum + y * y, 0)));

/** The cup's pose at a distance from the pick. It is upright for a `lean` of 0, and square to the surface for 1. */
export function approach({ point, slope }: Pick, lean: number, distance: number): Record<keyof Pose, number[]> {
  const axis = unit([-lean * slope[0], -lean * slope[1], 1]);
  // Half a turn about x points the cup down, and then the shortest turn takes the vertical to the axis.
  const [x, y, z] = unit([axis[0], axis[1], axis[2] + 1]);
  return { position: point.map((value, k) => value + distance * axis[k]), quaternion: [z, 0, -x, y] };
}
