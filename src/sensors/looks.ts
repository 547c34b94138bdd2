// How things look, in the viewport and to a camera alike.
import { normalize, type Vec3, vec3 } from '../math/vector.ts';
import type { Material, MeshPart, PlacedShape } from '../model/robot-model.ts';
import { evenedOut } from './texture.ts';

const PLAIN: Material = { color: [0.78, 0.8, 0.83, 1] };
/** A link with nothing to look at shows its collision shapes, which may be far larger than the real thing. */
const STAND_IN: Material = { color: [0.78, 0.8, 0.83, 0.35] };
/** The greys that Blender gives a mesh which nobody has coloured. */
const UNPAINTED = [0.8, 0.64];
/** Pure black would show no form at all. */
export const DARKEST = 0.17;
/** The brightness of a highlight. */
export const GLOSS = 0.22;

const light = (toward: Vec3, color: Vec3): { toward: Vec3; color: Vec3 } => ({ toward: normalize(toward), color });

/** The backdrop and the ground's grid, in bytes, and the lights. The key light casts shadows; the rim misses the ground. */
export const STUDIO = {
  backdrop: vec3([0x25, 0x2b, 0x35]),
  floor: vec3([0x4b, 0x54, 0x63]),
  line: vec3([0x5f, 0x6a, 0x7c]),
  heavyLine: vec3([0x77, 0x83, 0x98]),
  sky: { ...light([0.25, 0.1, 1], [0.6, 0.62, 0.65]), below: vec3([0.36, 0.38, 0.42]) },
  key: light([-0.2, -0.62, 0.76], [0.48, 0.46, 0.42]),
  rim: light([0.95, 0.15, 0.2], [0.24, 0.27, 0.32]),
};

/** The light that falls on the ground, in red, green and blue. */
export function groundLight(isShadowed: boolean): Vec3 {
  const { sky, key } = STUDIO;
  const [fromSky, fromKey] = [(1 + sky.toward[2]) / 2, isShadowed ? 0 : key.toward[2]];
  return vec3(sky.below.map((below, i) => below + fromSky * (sky.color[i] - below) + fromKey * key.color[i]));
}

export function looksOf(body: Record<'visuals' | 'collisions', readonly PlacedShape[]>): readonly PlacedShape[] {
  return body.visuals.length > 0 ? body.visuals : body.collisions.map((shape) => ({ ...shape, material: STAND_IN }));
}

function isUnpainted({ material }: MeshPart): boolean {
  const isGrey = (level: number) => material?.color.slice(0, 3).every((channel) => Math.abs(channel - level) < 1e-3);
  return !material || (!material.texture && UNPAINTED.some(isGrey));
}

/** One for each part of a mesh, or one for a primitive. */
export function materialsOf({ shape, material }: PlacedShape): Material[] {
  if (shape.type !== 'mesh') return [material ?? PLAIN];
  const painted = !material || !shape.parts.every(isUnpainted);
  return shape.parts.map((part) => {
    const chosen = (painted ? part.material : undefined) ?? material ?? PLAIN;
    return part.uvs ? chosen : evenedOut(chosen);
  });
}
