// Surfaces are stacks of closed rings. Lengths are in millimetres.
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';

const SIDES = 32;
const FILLET_STEPS = 4;
const TUBE_STEPS = 18;

export const X = [1, 0, 0];
export const Y = [0, 1, 0];
export const Z = [0, 0, 1];

const vector = (values) => Vector3.FromArray(values);
const steps = (count) => Array.from({ length: count + 1 }, (_, i) => i / count);

/** Counter-clockwise about `axis`. `stretch` pulls the quadrants apart into a rounded rectangle. */
function ring(center, axis, across, radius, [stretchU, stretchV] = [0, 0], sides = SIDES) {
  const v = axis.cross(across).normalize();
  const u = v.cross(axis);
  return Array.from({ length: sides }, (_, side) => {
    const angle = (2 * Math.PI * (side + 0.5)) / sides;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const offset = u.scale(radius * cos + Math.sign(cos) * stretchU);
    return center
      .add(offset)
      .add(v.scale(radius * sin + Math.sign(sin) * stretchV))
      .asArray();
  });
}

/** Replaces each corner `[radius, height, fillet]` of a profile with a curve. */
function rounded(profile) {
  return profile.flatMap(([radius, height, fillet], at) => {
    if (!fillet) return [[radius, height]];
    const corner = new Vector3(radius, height, 0);
    const towards = ([r, h]) => corner.add(new Vector3(r, h, 0).subtract(corner).normalize().scale(fillet));
    const [from, to] = [towards(profile[at - 1]), towards(profile[at + 1])];
    return steps(FILLET_STEPS).map((t) =>
      Vector3.Lerp(Vector3.Lerp(from, corner, t), Vector3.Lerp(corner, to, t), t).asArray(),
    );
  });
}

/** Turns a profile of `[radius, height, fillet?]`, listed from the bottom up, about an axis through `origin`. */
export function lathe(material, origin, axis, profile, { stretch, sides } = {}) {
  const across = vector(axis[0] === 0 ? X : Y);
  const rings = rounded(profile).map(([radius, height]) =>
    ring(vector(origin).add(vector(axis).scale(height)), vector(axis), across, radius, stretch, sides),
  );
  return { material, rings };
}

export function drum(material, origin, axis, radius, [from, to], [lowFillet, highFillet] = [0, 0], options) {
  const profile = [
    [0, from],
    [radius, from, lowFillet],
    [radius, to, highFillet],
    [0, to],
  ];
  const { rings } = lathe(material, origin, axis, profile, options);
  return { material, rings: rings.slice(1, -1) };
}

/** A box with rounded edges, given by its centre and size. */
export function block(material, [x, y, z], [width, depth, height], corner, edge) {
  const options = { stretch: [width / 2 - corner, depth / 2 - corner], sides: 20 };
  return drum(material, [x, y, z], Z, corner, [-height / 2, height / 2], [edge, edge], options);
}

/** A tube along a cubic Bézier curve whose control points are `[x, y, z, radius]`. */
export function tube(material, controls) {
  const at = (t) => {
    const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
    return controls[0].map((_, k) => weights.reduce((sum, weight, i) => sum + weight * controls[i][k], 0));
  };
  const rings = steps(TUBE_STEPS).map((t) => {
    const tangent = vector(at(t + 1e-4)).subtract(vector(at(t - 1e-4)));
    return ring(vector(at(t)), tangent.normalize(), vector(X), at(t)[3]);
  });
  return { material, rings };
}

/** One group for each material, with both ends of every surface closed. `place` maps a point to metres. */
export function writeObj(surfaces, place) {
  const lines = ['mtllib cobot.mtl'];
  let count = 0;
  for (const material of new Set(surfaces.map((surface) => surface.material))) {
    lines.push(`o ${material}`, `usemtl ${material}`);
    for (const { rings } of surfaces.filter((surface) => surface.material === material)) {
      const ids = rings.map((points) => points.map(() => ++count));
      for (const point of rings.flat()) lines.push(`v ${place(point).join(' ')}`);
      const faces = ids.slice(1).flatMap((upper, level) =>
        upper.map((id, side) => {
          const next = (side + 1) % upper.length;
          return [ids[level][side], ids[level][next], upper[next], id];
        }),
      );
      for (const face of [ids[0].toReversed(), ...faces, ids.at(-1)]) lines.push(`f ${face.join(' ')}`);
    }
  }
  return `${lines.join('\n')}\n`;
}
