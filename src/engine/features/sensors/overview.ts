import type { World } from '../../../ecs/world.ts';
import { add, norm, normalize, scale, subtract, vec3 } from '../../../math/vector.ts';
import { figuresOf, writeWorldBounds } from '../../../sensors/scene.ts';
import { poseOf } from '../../queries/world-queries.ts';
import type { CameraOptions } from './camera-spec.ts';

const FOV = 0.7;
const TOWARD_CAMERA = normalize([0.75, -0.66, 0.45]);

/** A camera that takes in the robots and the props that move. A fixed prop may be a floor or a wall, and is left out. */
export function overviewOf(world: World): CameraOptions {
  const bounds = new Float32Array(6);
  const corners = world.parts
    .filter(({ owner, moves }) => owner.kind === 'robot' || moves)
    .flatMap((part) => {
      const pose = poseOf(world, part);
      const ofFigures = figuresOf(part, pose, 0).flatMap((figure) => {
        writeWorldBounds(bounds, 0, figure);
        return [vec3(bounds), vec3(bounds, 3)];
      });
      return [pose.position, ...ofFigures];
    });
  const [low, high] = [Math.min, Math.max].map((pick) =>
    corners.reduce((a, b) => vec3(a.map((value, k) => pick(value, b[k])))),
  );
  const lookAt = scale(add(low, high), 0.5);
  const distance = (2.1 * Math.max(norm(subtract(high, lookAt)), 0.02)) / FOV;
  const position = add(lookAt, scale(TOWARD_CAMERA, distance));
  return {
    name: 'overview',
    position,
    lookAt,
    fov: FOV,
    far: Math.max(100, 3 * distance),
    shadows: true,
    antialias: true,
  };
}
