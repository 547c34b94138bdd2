import { composePoses, type Pose, rotate, transformPoint } from '../math/pose.ts';
import { add, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { PlacedShape, Shape } from './robot-model.ts';
import { type Bounds, boundsOf } from './solid-inertia.ts';

function ownBounds(shape: Shape): Bounds {
  if (shape.type === 'mesh') return boundsOf(shape.parts);
  if (shape.type === 'box') return { low: scale(shape.size, -0.5), high: scale(shape.size, 0.5) };
  const { radius } = shape;
  const along = (shape.type === 'sphere' ? 0 : shape.length / 2) + (shape.type === 'cylinder' ? 0 : radius);
  return { low: [-radius, -radius, -along], high: [radius, radius, along] };
}

export const middleOf = ({ low, high }: Bounds): Vec3 => scale(add(low, high), 0.5);

/** The box around the shapes' own boxes. With no shapes, `low` is Infinity and `high` −Infinity. */
export function extentOf(shapes: readonly PlacedShape[]): Bounds {
  const low: Vec3 = [Infinity, Infinity, Infinity];
  const high = scale(low, -1);
  for (const { origin, shape } of shapes) {
    const own = ownBounds(shape);
    const [middle, half] = [transformPoint(origin, middleOf(own)), scale(subtract(own.high, own.low), 0.5)];
    const edges = half.map((length, axis) =>
      rotate(origin.quaternion, vec3(half.map((_, i) => (i === axis ? length : 0)))),
    );
    for (let i = 0; i < 3; i++) {
      const reach = edges.reduce((sum, edge) => sum + Math.abs(edge[i]), 0);
      low[i] = Math.min(low[i], middle[i] - reach);
      high[i] = Math.max(high[i], middle[i] + reach);
    }
  }
  return { low, high };
}

export function movedBy(pose: Pose, shapes: readonly PlacedShape[]): PlacedShape[] {
  return shapes.map((placed) => ({ ...placed, origin: composePoses(pose, placed.origin) }));
}
