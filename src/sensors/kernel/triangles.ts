// A rasteriser in homogeneous coordinates, after Olano and Greer. No triangle is cut: one that passes behind the camera
// has edges like any other, and the near plane is a test of each pixel. A pixel holds its nearness, 1 / Z, and an id.
import { lanes, of, type Routine, type Value } from '../../wasm/language.ts';
import { SLOT, spreadSlot, VERTEX, vectorSlot } from './layout.ts';

/** In pixels: covers the rounding of a vertex's place. */
const SLACK = 0.01;

/** Projects the vertices, three floats each, from `from` up to `end`. */
export function projectVertices(f: Routine, from: Value, end: Value, to: Value): void {
  const columns = [0, 1, 2, 3].map((k) => f.let(vectorSlot(SLOT.projection + 4 * k)));
  const depthRow = [0, 1, 2, 3].map((k) => f.let(spreadSlot(SLOT.depthRow + k)));
  const [edges, near] = [f.let(vectorSlot(SLOT.edges)), f.let(spreadSlot(SLOT.near))];
  f.while(
    from.below(end),
    [
      [from, 12],
      [to, VERTEX.size],
    ],
    () => {
      const point = [0, 4, 8].map((offset) => f.let(from.loadSpread(offset)));
      const times = (matrix: Value[]): Value =>
        f.let(point.reduce((sum, x, k) => sum.add(x.mul(matrix[k])), matrix[3]));
      const [uv, z] = [times(columns), times(depthRow)];
      // The least of three such boxes is the triangle's. A vertex behind the camera bounds nothing.
      const box = edges.max(uv.div(z).sub(SLACK).ceil());
      f.store(to, VERTEX.box, of('f32x4', 1e-6).below(z).choose(box, edges));
      f.store(to, VERTEX.u, uv);
      f.storeLane(to, VERTEX.z, z);
      f.store(to, VERTEX.beyond, uv.below(edges.sub(1).mul(z)).bits().or(z.below(near).bits().mul(16)));
    },
  );
}

/** Draws the triangles whose indices run from `from` up to `end`, with ids that count up. `ids` is an offset from `pixels`. */
export function drawTriangles(
  f: Routine,
  from: Value,
  end: Value,
  vertices: Value,
  id: Value,
  width: Value,
  pixels: Value,
  ids: Value,
): void {
  const nearest = f.let(of('f32x4', 1).div(spreadSlot(SLOT.near)));
  f.while(
    from.below(end),
    [
      [from, 12],
      [id, 1],
    ],
    () => {
      const corners = [0, 4, 8].map((offset) => f.let(from.load('i32', offset).mul(VERTEX.size).add(vertices)));
      const box = f.let(corners.map((at) => at.load('f32x4', VERTEX.box)).reduce((a, b) => a.min(b)));
      // Most triangles of a fine mesh lie between the pixels' centres, and end here.
      const isEmpty = of('f32x4', 0)
        .below(box.add(box.pick(2, 3, 0, 1)))
        .bits();
      const isBeyond = corners.map((at) => at.load('i32', VERTEX.beyond)).reduce((a, b) => a.and(b));
      f.if(isEmpty.or(isBeyond).isZero(), () => {
        // Products of floats are exact in doubles, so two triangles agree to the bit on an edge that they share.
        const [a, b, c] = corners.map((at) => [VERTEX.u, VERTEX.v, VERTEX.z].map((k) => f.let(at.load('f32', k))));
        const first = cross(f, c, b);
        const volume = f.let(a.map((x, k) => x.mul(first[k])).reduce((x, y) => x.add(y)));
        const facesCamera = of('f64', 0).below(volume);
        f.if(facesCamera, () => {
          // Pixel (u, v) is inside where each edge · (u, v, 1) ≥ 0, and their sum over the volume is its nearness.
          const edges = [first, cross(f, a, c), cross(f, b, a)];
          const scale = f.let(of('f64', 1).div(volume));
          const plane = [0, 1, 2].map((k) => f.let(edges[0][k].add(edges[1][k]).add(edges[2][k]).mul(scale)));
          eachSpan(f, edges, box, (v, left, right) => {
            const at = f.let(v.toInteger().mul(width).add(left.toInteger()).mul(4).add(pixels));
            const start = f.let(plane[0].mul(left).add(plane[1].mul(v)).add(plane[2]).spread('f32x4'));
            const count = f.let(right.sub(left));
            const last = f.let(count.toInteger().mul(4).add(at));
            const steps = f.let(lanes(0, 1, 2, 3));
            f.while(
              at.atMost(last),
              [
                [at, 16],
                [steps, 4],
              ],
              () => {
                const nearness = f.let(start.add(plane[0].spread('f32x4').mul(steps)));
                const before = f.let(at.load('f32x4'));
                const wins = f.let(
                  steps.atMost(count.spread('f32x4')).and(before.below(nearness)).and(nearness.atMost(nearest)),
                );
                f.store(at, 0, wins.choose(nearness, before));
                f.store(at.add(ids), 0, wins.choose(id.spread('i32x4'), at.add(ids).load('i32x4')));
              },
            );
          });
        });
      });
    },
  );
}

function cross(f: Routine, p: Value[], q: Value[]): Value[] {
  return [1, 2, 0].map((i) => f.let(p[i].mul(q[(i + 1) % 3]).sub(p[(i + 1) % 3].mul(q[i]))));
}

/** Each row's first and last pixel inside the edges. A pair of doubles holds (left, −right), so each edge gives a least value. */
function eachSpan(f: Routine, edges: Value[][], box: Value, fill: (v: Value, left: Value, right: Value) => void): void {
  const v = f.let(box.lane(1));
  const bounds = edges.map(([perU, perV, constant]) => {
    // A level edge leans a little, and then bounds each row far to one side or the other.
    const lean = f.let(perU.add(1e-150));
    const scale = f.let(of('f64', -1).div(lean.abs()));
    const side = of('f64x2', 0).below(lean.spread('f64x2').mul(lanes(1, -1)));
    const slope = f.let(perV.mul(scale).spread('f64x2'));
    return slope.mul(v.spread('f64x2')).add(f.let(side.choose(constant.mul(scale).spread('f64x2'), -Infinity)));
  });
  const widest = f.let(box.pick(0, 2, 0, 2).widen());
  f.while(v.atMost(f.let(box.lane(3).mul(-1))), [[v, 1]], () => {
    const span = f.let(bounds.reduce((most, bound) => most.max(bound), widest).ceil());
    const [left, right] = [f.let(span.lane(0)), f.let(span.lane(1).mul(-1))];
    f.if(left.atMost(right), () => fill(v, left, right));
  });
}
