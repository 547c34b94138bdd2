import * as check from '../../../base/checks.ts';
import type { LoadedShape, PropSpec } from '../../../components/bodies.ts';
import type { World } from '../../../ecs/world.ts';
import type { Collision } from '../../../geometry/solid.ts';
import { checkColor, checkPose, checkStoredPose, checkVec3, type Vector } from '../../../math/checks.ts';
import { XYZ } from '../../../math/vector.ts';
import { checkFreeName } from '../../names.ts';
import { checkCollision, checkTriangleCount } from '../bodies/collision.ts';
import type { SurfaceOptions } from '../surfaces/surfaces.ts';
import { checkLoadedShape } from './loaded-shape.ts';
import { checkMeshShape, type MeshData } from './mesh-shape.ts';
import { ownForm } from './spawn.ts';

/** Cylinders and capsules lie along Z; a capsule's length leaves out its caps. */
export type BodyShape =
  | { readonly type: 'box'; readonly size: Vector }
  | { readonly type: 'sphere'; readonly radius: number }
  | { readonly type: 'cylinder' | 'capsule'; readonly radius: number; readonly length: number }
  | ({ readonly type: 'mesh'; readonly convexDecomposition?: boolean } & (
      | MeshData
      | { readonly parts: readonly MeshData[] }
    ));

export interface BodyOptions extends SurfaceOptions {
  readonly name: string;
  readonly shape: BodyShape;
  /** Spread evenly through the shape. A fixed body needs none. */
  readonly mass?: number;
  readonly position: Vector;
  readonly quaternion?: Vector;
  readonly velocity?: Vector;
  readonly angularVelocity?: Vector;
  /** How a mesh collides. Default: as its triangles, where it has any and is not decomposed. */
  readonly collision?: Collision;
  readonly fixed?: boolean;
  /** Red, green, blue and optionally alpha, from 0 to 1. */
  readonly color?: Vector;
}

export const BODY_OPTIONS =
  'name shape mass position quaternion velocity angularVelocity friction restitution rollingFriction spinningFriction collision fixed color'.split(
    ' ',
  );
const AMBER = [0.93, 0.6, 0.2];

export function makePropSpec(world: World, options: BodyOptions): PropSpec {
  const spec = checkProp(options);
  checkFreeName(world, spec.name);
  return spec;
}

/** `loaded` has been checked, and stands for the options' shape. */
export function checkProp(options: BodyOptions, loaded?: LoadedShape): PropSpec {
  check.checkOptions('addBody', options, BODY_OPTIONS);
  const name = check.checkName("A body's name", options.name);
  const of = (what: string): string => `The ${what} of body "${name}"`;
  const fixed = check.checkBoolean(`"fixed" of body "${name}"`, options.fixed ?? false);
  const { shape, collision = 'exact' } = options;
  if (collision === 'exact' && shape?.type === 'mesh' && !shape.convexDecomposition) {
    const parts = 'parts' in shape && Array.isArray(shape.parts) ? shape.parts : [shape];
    checkTriangleCount(
      of('mesh'),
      parts.reduce((sum, part) => sum + (part?.indices?.length ?? 0) / 3, 0),
    );
  }
  const spec: PropSpec = {
    name,
    shape: loaded ?? checkShape(of, options.shape),
    mass: fixed
      ? check.checkNonNegative(of('mass'), options.mass ?? 0)
      : check.checkPositive(`${of('mass')}, which is not fixed,`, options.mass),
    fixed,
    pose: checkPose(`Body "${name}":`, options.position, options.quaternion),
    velocity: checkVec3(of('velocity'), options.velocity ?? [0, 0, 0]),
    angularVelocity: checkVec3(of('angularVelocity'), options.angularVelocity ?? [0, 0, 0]),
    friction: check.checkNonNegative(of('friction'), options.friction ?? 1),
    restitution: check.checkFraction(of('restitution'), options.restitution ?? 0),
    color: checkColor(of('color'), options.color ?? AMBER),
    ...checkRarities(of, options, loaded),
  };
  const motion = [...spec.velocity, ...spec.angularVelocity];
  if (fixed && motion.some(Boolean)) throw check.invalid(of('velocity'), 'zero, as the body is fixed', motion);
  if (spec.shape.type !== 'model' && !ownForm(spec.shape).spread)
    throw check.invalid(of('shape'), 'large enough to have a volume', options.shape);
  return spec;
}

/** They are left out of a spec where it means what it did before they existed. */
function checkRarities(
  of: (what: string) => string,
  options: BodyOptions,
  loaded: LoadedShape | undefined,
): Partial<PropSpec> {
  const rarities: Record<string, unknown> = {};
  for (const key of ['rollingFriction', 'spinningFriction'] as const) {
    if (check.checkNonNegative(of(key), options[key] ?? 0) > 0) rarities[key] = options[key];
  }
  const shape = loaded ?? options.shape;
  const isMesh = shape.type === 'model' || shape.type === 'mesh';
  const hasTriangles =
    shape.type === 'model' ||
    (shape.type === 'mesh' && ('parts' in shape ? shape.parts : [shape]).some(({ indices }) => indices));
  const isDecomposed = isMesh && shape.convexDecomposition === true;
  const collision = checkCollision(
    of('collision'),
    options.collision ?? (hasTriangles && !isDecomposed ? 'exact' : 'hull'),
    isDecomposed,
  );
  return isMesh && collision === 'exact' ? { ...rarities, collision } : rarities;
}

function checkShape(of: (what: string) => string, shape: BodyShape): PropSpec['shape'] {
  check.checkChoice(of('shape type'), shape?.type, ['box', 'sphere', 'cylinder', 'capsule', 'mesh']);
  const allow = (...keys: string[]): void => check.checkOptions(of('shape'), shape, ['type', ...keys]);
  if (shape.type === 'box') {
    allow('size');
    const size = checkVec3(of('size'), shape.size);
    for (const [i, side] of size.entries()) check.checkPositive(of(`${XYZ[i]} size`), side);
    return { type: 'box', size };
  }
  if (shape.type === 'mesh') {
    allow('convexDecomposition', ...('parts' in shape ? ['parts'] : ['vertices', 'indices']));
    const parts = 'parts' in shape ? shape.parts : [shape];
    const convexDecomposition = check.checkBoolean(of('convexDecomposition'), shape.convexDecomposition ?? false);
    return checkMeshShape(of, parts, convexDecomposition);
  }
  const radius = check.checkPositive(of('radius'), shape.radius);
  if (shape.type === 'sphere') {
    allow('radius');
    return { type: 'sphere', radius };
  }
  allow('radius', 'length');
  return { type: shape.type, radius, length: check.checkPositive(of('length'), shape.length) };
}

/** For a spec from a file, which stays as it is. */
export function checkPropSpec(world: World, { pose, shape, ...rest }: PropSpec): void {
  const loaded = shape.type === 'model' ? shape : undefined;
  if (loaded) checkLoadedShape(world, rest.name, loaded);
  const given =
    shape.type === 'mesh'
      ? { ...shape, parts: shape.parts.map(({ positions, indices = [] }) => ({ vertices: positions, indices })) }
      : shape;
  checkStoredPose(`Body "${rest.name}":`, pose);
  const whole = checkProp({ collision: 'hull', ...rest, ...pose, shape: given as BodyShape }, loaded);
  const missing = Object.keys(whole).find((key) => key !== 'pose' && key !== 'shape' && !(key in rest));
  if (missing) throw check.invalid(`The ${missing} of body "${rest.name}"`, 'given', undefined);
}
