// A prop from a file. Its spec names a model of the world's, and all copies share what is made of that.

import { checkBoolean, checkInteger, checkName, checkOptions, checkPositive, invalid } from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import type { LoadedShape, PropSpec } from '../../../components/bodies.ts';
import type { World } from '../../../ecs/world.ts';
import { decompose } from '../../../geometry/decomposition.ts';
import { hullPart } from '../../../geometry/hull.ts';
import { checkVec3 } from '../../../math/checks.ts';
import { hashBytes } from '../../../math/hash.ts';
import type { Inertial } from '../../../math/inertia.ts';
import type { Vec3 } from '../../../math/vector.ts';
import { isClosed } from '../../../model/closed-mesh.ts';
import type { ContactRule } from '../../../model/machinery.ts';
import { isMeshFile } from '../../../model/mesh-model.ts';
import { mergeParts } from '../../../model/meshes/mesh.ts';
import { remember } from '../../../model/remember.ts';
import { type RigidPart, rigidPartOf } from '../../../model/rigid-part.ts';
import type { PlacedShape, RobotModel, SceneModel } from '../../../model/robot-model.ts';
import { solidInertial } from '../../../model/solid-inertia.ts';
import { fingerprintOf } from '../robots/robot-spec.ts';

export interface LoadedPart extends RigidPart {
  /** Of its shapes, at density 1. */
  readonly uniform: Inertial | undefined;
  /** Whether a mesh encloses no volume, so that its hull stands for it in `uniform`. */
  readonly isOpen: boolean;
  decomposed?: readonly PlacedShape[];
  unpainted?: readonly PlacedShape[];
}

const keys = new WeakMap<RobotModel, string>();
const parts = new WeakMap<RobotModel, Map<string, LoadedPart>>();

/** Its files count too, since parts of one shape may differ in their textures. Where they lie does not. */
export function partKeyOf(model: RobotModel): string {
  const { files, xacroArgs } = model.bundle;
  const facts = (): string => JSON.stringify([fingerprintOf(model), xacroArgs, Array.from(files.values(), hashBytes)]);
  const key = keys.get(model) ?? hashBytes(new TextEncoder().encode(facts()));
  keys.set(model, key);
  return key;
}

function closedForm(placed: PlacedShape): PlacedShape {
  const { shape } = placed;
  if (shape.type !== 'mesh' || isClosed(shape.parts)) return placed;
  const hull = hullPart(mergeParts(shape.parts).positions);
  return { ...placed, shape: { type: 'mesh', parts: hull ? [hull] : shape.parts } };
}

export function loadedPartOf(model: RobotModel, scale: Vec3): LoadedPart {
  const byScale = parts.get(model) ?? new Map<string, LoadedPart>();
  parts.set(model, byScale);
  return remember(byScale, `${scale}`, () => {
    const part = rigidPartOf(model, scale);
    const shapes = part.collisions.length > 0 ? part.collisions : part.visuals;
    const closed = shapes.map(closedForm);
    return { ...part, uniform: solidInertial(closed), isOpen: closed.some((shape, i) => shape !== shapes[i]) };
  });
}

function withoutMaterials({ origin, shape }: PlacedShape): PlacedShape {
  if (shape.type !== 'mesh') return { origin, shape };
  return { origin, shape: { type: 'mesh', parts: shape.parts.map(({ material: _, ...part }) => part) } };
}

/** What the prop looks like and collides as, and how its mass is spread. */
export function loadedForm(
  { models }: World,
  shape: LoadedShape,
  color: PropSpec['color'],
): {
  visuals: readonly PlacedShape[];
  collisions: readonly PlacedShape[];
  spread: Inertial | undefined;
  rule?: ContactRule;
} {
  if (shape.part !== undefined) {
    const { scene } = models.get(shape.model) as RobotModel;
    const { visuals, collisions, inertial, contact } = (scene as SceneModel).parts[shape.part].link;
    return { visuals, collisions, spread: inertial, rule: contact };
  }
  const part = loadedPartOf(models.get(shape.model) as RobotModel, shape.scale);
  const drawn = part.visuals.length > 0 ? part.visuals : part.collisions;
  if (shape.repainted) part.unpainted ??= drawn.map(withoutMaterials);
  if (shape.convexDecomposition) part.decomposed ??= decompose(part.collisions);
  return {
    visuals: ((shape.repainted && part.unpainted) || drawn).map((placed) => ({ material: { color }, ...placed })),
    collisions: (shape.convexDecomposition && part.decomposed) || part.collisions,
    spread: part.stated.mass > 0 ? part.stated : part.uniform,
  };
}

export function checkScale(name: string, model: RobotModel, given: unknown): Vec3 {
  const what = `The scale of body "${name}"`;
  const scale: Vec3 = typeof given === 'number' ? [given, given, given] : checkVec3(what, given);
  for (const factor of scale) checkPositive(what, factor);
  if (isMeshFile(model.bundle.entry) || scale.every((factor) => factor === scale[0])) return scale;
  throw invalid(what, 'one number, as only a mesh file can be stretched', given);
}

export function checkHasVolume(name: string, model: RobotModel, scale: Vec3): void {
  const { uniform, collisions, visuals } = loadedPartOf(model, scale);
  if (uniform?.tensor.every(Number.isFinite)) return;
  const problem = collisions.length + visuals.length > 0 ? `no volume at the scale ${scale.join(', ')}` : 'no shape';
  const message = `Body "${name}": ${model.bundle.entry} has ${problem}. Give a file and a scale that make a solid.`;
  throw new LinkworkError('INVALID_ARGUMENT', message);
}

/** For a spec from a file. */
export function checkLoadedShape({ models }: World, name: string, shape: LoadedShape): void {
  checkOptions(`The shape of body "${name}"`, shape, [
    'type',
    'model',
    'part',
    'scale',
    'convexDecomposition',
    'repainted',
  ]);
  const model = models.get(checkName(`The model of body "${name}"`, shape.model));
  if (!model) {
    const message = `Body "${name}" came from files that this simulation has not loaded. Load them with loadBody first.`;
    throw new LinkworkError('SNAPSHOT_MISMATCH', message);
  }
  checkBoolean('convexDecomposition', shape.convexDecomposition);
  checkBoolean('repainted', shape.repainted);
  if (shape.part !== undefined)
    checkInteger(`The part of body "${name}"`, shape.part, 0, (model.scene?.parts.length ?? 0) - 1);
  else checkHasVolume(name, model, checkScale(name, model, checkVec3('scale', shape.scale)));
}
