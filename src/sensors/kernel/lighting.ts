// The viewport's lights, on four points of a figure at a time: a sky, a key and a rim, with Blinn's highlights.

import { of, type Routine, type Value } from '../../wasm/language.ts';
import { GLOSS, STUDIO } from '../looks.ts';
import { packColor } from './color.ts';
import { BATCH, BATCH_SIZE, SLOT, spreadSlot } from './layout.ts';

const dot = (a: Value[], b: Value[]): Value => a.map((x, k) => x.mul(b[k])).reduce((x, y) => x.add(y));

/** Colours the batch's points whose places in its first list run from `at` up to `end`. */
export function lightPoints(f: Routine, at: Value, end: Value): void {
  const vectorAt = (slot: number): Value[] => [0, 1, 2].map((k) => f.let(spreadSlot(slot + k)));
  const [back, backPerU, backPerV] = [0, 3, 6].map((k) => vectorAt(SLOT.towardEye + k));
  const [sky, key, rim] = [0, 3, 6].map((k) => vectorAt(SLOT.towardLights + k));
  const paint = vectorAt(SLOT.paint);
  const field = (index: number): Value => f.let(at.load('f32x4', 4 * BATCH_SIZE * index));
  const unit = (vector: Value[]): Value[] => {
    const scale = f.let(of('f32x4', 1).div(dot(vector, vector).add(1e-20).sqrt()));
    return vector.map((x) => f.let(x.mul(scale)));
  };
  f.while(at.below(end), [[at, 16]], () => {
    const [u, v] = [field(BATCH.u), field(BATCH.v)];
    const normal = unit([0, 1, 2].map((k) => field(BATCH.normal + k)));
    const eye = unit(back.map((start, k) => f.let(start.add(backPerU[k].mul(u)).add(backPerV[k].mul(v)))));
    const fromSky = f.let(dot(normal, sky).add(1).mul(0.5));
    const [fromKey, fromRim] = [dot(normal, key).mul(field(BATCH.isLit)), dot(normal, rim)].map((lit) =>
      f.let(lit.max(0)),
    );
    const facing = f.let(dot(normal, eye));
    const highlight = (lit: Value, toward: Value[]): Value => {
      // (normal · halfway)², to the 24th. Its least value keeps the powers from underflow, which is slow.
      const sum = f.let(lit.add(facing));
      const squared = f.let(
        of('f32x4', 0.25)
          .max(sum.mul(sum).div(dot(eye, toward).add(1).mul(2)))
          .min(1),
      );
      const sixth = f.let(squared.mul(squared).mul(squared));
      const power = [0, 1, 2].reduce((x) => f.let(x.mul(x)), sixth);
      return of('f32x4', 0).below(lit).choose(power, 0);
    };
    const shine = f.let(highlight(fromKey, key).add(highlight(fromRim, rim)).mul(GLOSS));
    const levels = STUDIO.sky.below.map((below, k) => {
      const ambient = fromSky.mul(STUDIO.sky.color[k] - below).add(below);
      const light = ambient.add(fromKey.mul(STUDIO.key.color[k])).add(fromRim.mul(STUDIO.rim.color[k]));
      const level = light
        .mul(paint[k])
        .min(1)
        .mul(field(BATCH.texel + k))
        .add(shine);
      // In this order a NaN, whose bits are not fixed, gives black.
      return of('f32x4', 0).max(level).min(1).mul(255);
    });
    f.store(at, 4 * BATCH_SIZE * BATCH.color, packColor(levels));
  });
}
