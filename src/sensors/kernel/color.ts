import type { Value } from '../../wasm/language.ts';

/** Adding this to a float from 0 to 255 leaves the nearest whole number in its lowest byte. */
const TO_BYTE = 0x800000;

/** From red, green and blue, each from 0 to 255, to opaque RGBA bytes. */
export function packColor(levels: Value[]): Value {
  const [red, green, blue] = levels.map((level) => level.add(TO_BYTE).as('i32x4'));
  return red
    .or(green.shiftLanesLeft(8))
    .or(blue.shiftLanesLeft(16))
    .or(0xff000000 | 0);
}
