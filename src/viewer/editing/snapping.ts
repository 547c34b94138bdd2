import { conjugate, multiplyQuats, type Pose, quatFromAxisAngle, rotationVector } from '../../math/pose.ts';
import { norm, normalize, type Vec3, vec3 } from '../../math/vector.ts';

/** In metres and radians. */
export const [GRID, TURN] = [0.01, Math.PI / 12];
/** The gizmo computes in single precision. */
const STILL = 1e-5;

/** Where a drag from `from` ends. Coordinates that changed go to the grid, and the turn to a whole number of steps. */
export function dragged(from: Pose, to: Pose, snaps: boolean, gridOrigin: Vec3 = [0, 0, 0]): Pose {
  const toStep = (value: number, step: number) => (snaps ? Math.round(value / step) * step : value);
  const position = vec3(
    to.position.map((value, i) =>
      Math.abs(value - from.position[i]) < STILL
        ? from.position[i]
        : gridOrigin[i] + toStep(value - gridOrigin[i], GRID),
    ),
  );
  const turn = rotationVector(multiplyQuats(to.quaternion, conjugate(from.quaternion)));
  if (norm(turn) < STILL) return { position, quaternion: from.quaternion };
  const axis = normalize(vec3(normalize(turn).map((share) => Number(share.toFixed(3)))));
  return { position, quaternion: multiplyQuats(quatFromAxisAngle(axis, toStep(norm(turn), TURN)), from.quaternion) };
}
