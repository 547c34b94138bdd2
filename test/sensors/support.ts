import { conjugate, normalizeQuat, rotate } from '../../src/math/pose.ts';
import { add, dot, norm, scale, subtract } from '../../src/math/vector.ts';

export const randomVector = (random, size) => [0, 1, 2].map(() => random.between(-size, size));
export const randomTurn = (random) => normalizeQuat([...randomVector(random, 1), random.between(-1, 1)]);

/** One of each primitive, overlapping as they may, around a point half a metre up. */
export function scatter(sim, random) {
  const size = () => random.between(0.05, 0.4);
  const shapes = [
    { type: 'box', size: [size(), 3 * size(), size()] },
    { type: 'sphere', radius: size() },
    { type: 'cylinder', radius: size() / 2, length: 2 * size() },
    { type: 'capsule', radius: size() / 2, length: size() },
  ];
  return shapes.map((shape) => {
    const position = add(randomVector(random, 0.4), [0, 0, 0.5]);
    const body = { name: shape.type, shape, position, quaternion: randomTurn(random), fixed: true };
    sim.addBody(body);
    return body;
  });
}

/** The signed distance to a body, or a bound of it that has the same zeros. */
export function distanceTo({ shape, position, quaternion }, point) {
  const [x, y, z] = rotate(conjugate(quaternion), subtract(point, position));
  if (shape.type === 'box') return Math.max(...[x, y, z].map((value, k) => Math.abs(value) - shape.size[k] / 2));
  const beyond = Math.abs(z) - (shape.length ?? 0) / 2;
  if (shape.type === 'cylinder') return Math.max(Math.hypot(x, y) - shape.radius, beyond);
  return Math.hypot(x, y, Math.max(0, beyond)) - shape.radius;
}

/** Marches along a ray by distances alone, to the first surface that it enters between near and far. */
export function march(bodies, origin, direction, near, far) {
  const toGround = -origin[2] / direction[2];
  let first =
    origin[2] > 0 && toGround >= near && toGround < far ? { name: 'ground', at: toGround } : { name: '', at: Infinity };
  for (const body of bodies) {
    const gap = (t) => distanceTo(body, add(origin, scale(direction, t)));
    const end = Math.min(
      far,
      first.at,
      (dot(subtract(body.position, origin), direction) + 2 * norm(direction)) / dot(direction, direction),
    );
    let t = near;
    if (gap(t) < 0) continue;
    while (t < end && gap(t) > 1e-8) t += gap(t) / norm(direction);
    if (t < end) first = { name: body.name, at: t };
  }
  return first;
}

export function pixelRay({ intrinsics: { fx, fy, cx, cy }, pose, width }, at) {
  return rotate(pose.quaternion, [((at % width) - cx) / fx, (Math.floor(at / width) - cy) / fy, 1]);
}

export const colorAt = ({ color, width }, u, v) => [...color.subarray(4 * (v * width + u), 4 * (v * width + u + 1))];
