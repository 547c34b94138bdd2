import { FRAME_SIZE, writeFrame } from '../math/frame.ts';
import { composePoses, type Pose } from '../math/pose.ts';
import type { Material, PlacedShape } from '../model/robot-model.ts';
import { type Form, formsOf } from './forms.ts';
import { looksOf, materialsOf } from './looks.ts';
import { evenedOut } from './texture.ts';

/** The first two labels. The bodies' follow. */
export const NOTHING = 0;
export const GROUND_LABEL = 1;

export type Body = Record<'visuals' | 'collisions', readonly PlacedShape[]>;

/** One form in one material, where it stands in the world. */
export interface Figure {
  readonly label: number;
  readonly form: Form;
  readonly material: Material;
  readonly frame: Float64Array;
}

/** All that a sensor can see, at one moment. */
export interface Scene {
  readonly figures: readonly Figure[];
  /** The plane z = 0, which shows from above. */
  readonly ground: boolean;
}

type Piece = Omit<Figure, 'label'> & { readonly origin: Pose };

const known = new WeakMap<Body, readonly Piece[]>();

function piecesOf(body: Body): Piece[] {
  const pieces = looksOf(body).flatMap((placed) => {
    const { origin, shape } = placed;
    const materials = shape.type === 'mesh' ? materialsOf(placed) : materialsOf(placed).map(evenedOut);
    return formsOf(shape).map((form, i) => ({ origin, form, material: materials[i], frame: frameOf(origin) }));
  });
  return pieces.filter(({ form, material }) => material.color[3] > 0 && form.bounds[0] <= form.bounds[3]);
}

/** They hold until this body's are asked for again. */
export function figuresOf(body: Body, pose: Pose, label: number): Figure[] {
  const pieces = known.get(body) ?? piecesOf(body);
  known.set(body, pieces);
  return pieces.map(({ origin, form, material, frame }) => {
    writeFrame(frame, 0, composePoses(pose, origin));
    return { label, form, material, frame };
  });
}

export function frameOf(pose: Pose): Float64Array {
  const frame = new Float64Array(FRAME_SIZE);
  writeFrame(frame, 0, pose);
  return frame;
}

/** Writes the vector (x, y, z) of the world in a frame's axes. */
export function intoAxes(out: Float64Array, at: number, frame: Float64Array, x: number, y: number, z: number): void {
  out[at] = frame[0] * x + frame[3] * y + frame[6] * z;
  out[at + 1] = frame[1] * x + frame[4] * y + frame[7] * z;
  out[at + 2] = frame[2] * x + frame[5] * y + frame[8] * z;
}

/** The least x, y and z of a box round the figure, then the greatest. */
export function writeWorldBounds(out: Float32Array, at: number, { form: { bounds }, frame }: Figure): void {
  for (let row = 0; row < 3; row++) {
    let [low, high] = [frame[9 + row], frame[9 + row]];
    for (let k = 0; k < 3; k++) {
      const [one, other] = [frame[3 * row + k] * bounds[k], frame[3 * row + k] * bounds[3 + k]];
      low += Math.min(one, other);
      high += Math.max(one, other);
    }
    out[at + row] = low;
    out[at + 3 + row] = high;
  }
}
