import { of, type Routine, type Value } from '../../wasm/language.ts';
import { NOTHING } from '../scene.ts';

/** Turns each pixel's nearness into its depth. `ids` is an offset from the pixels. */
export function invertNearness(f: Routine, at: Value, end: Value, ids: Value): void {
  f.while(at.below(end), [[at, 16]], () => {
    const isSomething = of('i32x4', NOTHING).below(at.add(ids).load('i32x4'));
    f.store(at, 0, isSomething.choose(of('f32x4', 1).div(at.load('f32x4')), Infinity));
  });
}
