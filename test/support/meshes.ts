/** A closed solid of revolution about z, from a loop of [radius, z] that runs anticlockwise, as a prop's shape. */
export function lathe(loop, sides = 64) {
  const vertices = loop.flatMap(([radius, z]) =>
    Array.from({ length: sides }, (_, i) => [
      radius * Math.cos((2 * Math.PI * i) / sides),
      radius * Math.sin((2 * Math.PI * i) / sides),
      z,
    ]).flat(),
  );
  const at = (ring, i) => (ring % loop.length) * sides + (i % sides);
  const indices = loop.flatMap((_, ring) =>
    Array.from({ length: sides }, (_, i) => [
      at(ring, i),
      at(ring, i + 1),
      at(ring + 1, i + 1),
      at(ring, i),
      at(ring + 1, i + 1),
      at(ring + 1, i),
    ]).flat(),
  );
  return { type: 'mesh', vertices, indices };
}

/** A plate with a round hole, whose flats are `bore` apart. */
export function holedPlate(bore, thickness, sides = 64) {
  const radius = bore / 2 / Math.cos(Math.PI / sides);
  return lathe(
    [
      [radius, 0],
      [4 * bore, 0],
      [4 * bore, thickness],
      [radius, thickness],
    ],
    sides,
  );
}

/** An open square in the plane z = 0, cut into triangles. */
export function sheet(side, cuts) {
  const points = Array.from({ length: (cuts + 1) ** 2 }, (_, i) => [i % (cuts + 1), Math.floor(i / (cuts + 1))]);
  const indices = points.flatMap(([x, y], i) =>
    x < cuts && y < cuts ? [i, i + 1, i + cuts + 2, i, i + cuts + 2, i + cuts + 1] : [],
  );
  return {
    type: 'mesh',
    vertices: points.flatMap(([x, y]) => [side * (x / cuts - 0.5), side * (y / cuts - 0.5), 0]),
    indices,
  };
}

/** A closed ball of so many rings, each of twice as many sides. */
export const ballMesh = (radius, rings) =>
  lathe(
    Array.from({ length: rings + 1 }, (_, i) => [
      i % rings === 0 ? 0 : radius * Math.sin((Math.PI * i) / rings),
      -radius * Math.cos((Math.PI * i) / rings),
    ]),
    2 * rings,
  );

/** The open surface of a right-hand M16 thread from z = 0, with 2 mm of pitch. A nut's is wider, and faces inwards. */
export function thread(turns, { wider = 0, inwards = false, sides = 32 } = {}) {
  const PROFILE = [
    [0, 0.008],
    [0.125, 0.008],
    [0.4375, 0.0069],
    [0.6875, 0.0069],
  ];
  const [vertices, indices] = [[], []];
  for (let step = 0; step <= turns * sides; step++) {
    const angle = (2 * Math.PI * step) / sides;
    for (const [phase, radius] of PROFILE)
      vertices.push(...[Math.cos, Math.sin].map((f) => (radius + wider) * f(angle)), 0.002 * (phase + step / sides));
  }
  for (let at = 0; at < 4 * (turns - 1) * sides; at++) {
    const above = at % 4 < 3 ? at + 1 : at - 3 + 4 * sides;
    const quad = [at, at + 4, above + 4, at, above + 4, above];
    indices.push(...(inwards ? quad.reverse() : quad));
  }
  return { type: 'mesh', vertices, indices };
}
