// What every picture starts from: the ground with its grid, fading into the backdrop. Four pixels at a time.

import { lanes, of, type Routine, type Value } from '../../wasm/language.ts';
import { groundLight, STUDIO } from '../looks.ts';
import { GROUND_LABEL, NOTHING } from '../scene.ts';
import { packColor } from './color.ts';
import { SLOT, spreadSlot } from './layout.ts';

/** In metres. */
const LINES = { spacing: 0.1, width: 0.002 };
const HEAVY_LINES = { spacing: 1, width: 0.004 };

/** `ids` and `colors` are offsets from `pixels`. A row may run over into the next, which is written after it. */
export function drawBackdrop(f: Routine, width: Value, height: Value, pixels: Value, ids: Value, colors: Value): void {
  const slot = (index: number): Value => f.let(spreadSlot(index));
  const [eye, ray, perU, perV] = [SLOT.eye, SLOT.ray, SLOT.rayPerU, SLOT.rayPerV].map((at) =>
    [0, 1, 2].map((k) => slot(at + k)),
  );
  const [nearest, farthest] = [SLOT.near, SLOT.far].map((at) => f.let(of('f32x4', 1).div(spreadSlot(at))));
  const [overDrop, overFade] = [f.let(spreadSlot(SLOT.overHeight).mul(-1)), slot(SLOT.overFade)];
  const [row, v] = [f.let(of('i32', 0)), f.let(of('f32x4', 0))];
  const backdrop = f.let(packColor(STUDIO.backdrop.map((level) => of('f32x4', level))));
  f.while(
    row.below(height),
    [
      [row, 1],
      [v, 1],
      [pixels, width.mul(4)],
    ],
    () => {
      const rowRay = ray.map((start, k) => f.let(start.add(perV[k].mul(v))));
      const eachGroup = (body: (at: Value, direction: Value[]) => void): void => {
        const [at, end, u] = [f.let(pixels), f.let(pixels.add(width.mul(4))), f.let(lanes(0, 1, 2, 3))];
        f.while(
          at.below(end),
          [
            [at, 16],
            [u, 4],
          ],
          () =>
            body(
              at,
              rowRay.map((start, k) => f.let(start.add(perU[k].mul(u)))),
            ),
        );
      };
      const anyGround = f.let(of('i32x4', 0));
      eachGroup((at, direction) => {
        const nearness = f.let(direction[2].mul(overDrop));
        const isGround = f.let(farthest.below(nearness).and(nearness.atMost(nearest)));
        f.store(at, 0, isGround.choose(nearness, farthest));
        f.store(at.add(ids), 0, isGround.choose(of('i32x4', GROUND_LABEL), NOTHING));
        f.store(at.add(colors), 0, backdrop);
        f.set(anyGround, anyGround.or(isGround));
      });
      // A pass of its own, since V8 builds a loop's constants anew each time if they lie within a branch.
      f.if(anyGround.bits(), () =>
        eachGroup((at, direction) => {
          const nearness = f.let(at.load('f32x4'));
          const depth = f.let(of('f32x4', 1).div(nearness));
          const overRise = f.let(depth.mul(overDrop));
          const axes = [0, 1].map((k) => {
            const slope = f.let(direction[k].mul(overRise));
            const [alongU, alongV] = [perU, perV].map((step) => step[k].sub(slope.mul(step[2])).abs());
            const footprint = f.let(alongU.add(alongV).mul(depth).add(1e-9));
            const place = f.let(eye[k].add(direction[k].mul(depth)));
            return { place, footprint, over: f.let(of('f32x4', 1).div(footprint)) };
          });
          const color = groundColor(f, axes, depth.mul(overFade));
          f.store(at.add(colors), 0, farthest.below(nearness).choose(color, backdrop));
        }),
      );
    },
  );
}

/** Along x or y: where a pixel meets the ground, how much of it the pixel spans, and 1 / that. */
type Axis = Record<'place' | 'footprint' | 'over', Value>;

/** The ground starts to fade where `fade` is a third, and is gone where it is 1. */
function groundColor(f: Routine, axes: Axis[], fade: Value): Value {
  const [line, heavy] = [LINES, HEAVY_LINES].map((lines) =>
    f.let(cover(f, axes[0], lines).max(cover(f, axes[1], lines))),
  );
  const clear = f.let(of('f32x4', 1).sub(fade).mul(1.5).max(0).min(1));
  const levels = groundLight(false).map((lit, k) => {
    const [floor, thin, thick] = [STUDIO.floor, STUDIO.line, STUDIO.heavyLine].map((color) => lit * color[k]);
    const grid = line.mul(thin - floor).max(heavy.mul(thick - floor));
    return grid
      .add(floor - STUDIO.backdrop[k])
      .mul(clear)
      .add(STUDIO.backdrop[k]);
  });
  return packColor(levels);
}

/** The share of a pixel's footprint that the nearest line covers. */
function cover(f: Routine, { place, footprint, over }: Axis, { spacing, width }: typeof LINES): Value {
  const away = place
    .sub(
      place
        .mul(1 / spacing)
        .nearest()
        .mul(spacing),
    )
    .abs();
  const overlap = f.let(footprint.add(width).mul(0.5).sub(away));
  return of('f32x4', 0).max(overlap).min(footprint.min(width)).mul(over);
}
