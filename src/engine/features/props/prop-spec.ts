import * as check from '../../../base/checks.ts';
import type { LoadedShape, MeshShape, PropSpec } from '../../../components/bodies.ts';
import type { World } from '../../../ecs/world.ts';
import { solidHull } from '../../../geometry/hull.ts';
import { checkColor, checkPose, checkStoredPose, checkVec3, type Vector } from '../../../math/checks.ts';
import { XYZ } from '../../../math/vector.ts';
import { solidInertial } from '../../../model/solid-inertia.ts';
import { checkFreeName } from '../../names.ts';
import { checkLoadedShape } from './loaded-shape.ts';
import { visualsOf } from './spawn.ts';

interface MeshData {
  /** x, y, z of each vertex. */
  readonly vertices: Vector;
  /** Three a triangle, counter-clockwise from outside. Without them the body is the hull of its vertices. */
  readonly indices?: Vector;
}

/** Cylinders and capsules lie along Z; a capsule's length leaves out its caps. */
export type BodyShape =
  | { readonly type: 'box'; readonly size: Vector }
  | { readonly type: 'sphere'; readonly radius: number }
  | { readonly type: 'cylinder' | 'capsule'; readonly radius: number; readonly length: number }
  /** Each part collides as its hull, unless it is decomposed. */
  | ({ readonly type: 'mesh'; readonly convexDecomposition?: boolean } & (
      | MeshData
      | { readonly parts: readonly MeshData[] }
    ));

export interface BodyOptions {
  readonly name: string;
  readonly shape: BodyShape;
  /** Spread evenly through the shape. A fixed body needs none. */
  readonly mass?: number;
  readonly position: Vector;
  readonly quaternion?: Vector;
  readonly velocity?: Vector;
  readonly angularVelocity?: Vector;
  /** Two surfaces rub with the smaller of their coefficients. Default 1. */
  readonly friction?: number;
  /** Two surfaces bounce with the larger of theirs, from 0 to 1. Default 0. */
  readonly restitution?: number;
  readonly fixed?: boolean;
  /** Red, green, blue and optionally alpha, from 0 to 1. */
  readonly color?: Vector;
}

export const BODY_OPTIONS =
  'name shape mass position quaternion velocity angularVelocity friction restitution fixed color'.split(' ');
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
  };
  const motion = [...spec.velocity, ...spec.angularVelocity];
  if (fixed && motion.some(Boolean)) throw check.invalid(of('velocity'), 'zero, as the body is fixed', motion);
  if (spec.shape.type !== 'model' && !solidInertial(visualsOf(spec.shape, spec.color)))
    throw check.invalid(of('shape'), 'large enough to have a volume', options.shape);
  return spec;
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
    if (!Array.isArray(parts) || parts.length === 0) throw check.invalid(of('parts'), 'a list of meshes', parts);
    const convexDecomposition = check.checkBoolean(of('convexDecomposition'), shape.convexDecomposition ?? false);
    return { type: 'mesh', parts: parts.map((part) => checkMesh(of, part)), convexDecomposition };
  }
  const radius = check.checkPositive(of('radius'), shape.radius);
  if (shape.type === 'sphere') {
    allow('radius');
    return { type: 'sphere', radius };
  }
  allow('radius', 'length');
  return { type: shape.type, radius, length: check.checkPositive(of('length'), shape.length) };
}

function checkMesh(of: (what: string) => string, { vertices, indices }: MeshData): MeshShape['parts'][number] {
  const isNumbers = check.isList(vertices) && Array.from(vertices).every((value) => typeof value === 'number');
  const positions = Float32Array.from(isNumbers ? vertices : []);
  if (positions.length < 12 || positions.length % 3 !== 0 || !positions.every(Number.isFinite)) {
    throw check.invalid(of('vertices'), 'a flat list of finite x, y, z for four or more points', vertices);
  }
  if (indices === undefined) {
    const hull = solidHull(positions);
    if (!hull) throw check.invalid(of('vertices'), 'points that span a volume', vertices);
    return { positions: Array.from(hull.positions), indices: Array.from(hull.indices) };
  }
  const corners = check.isList(indices) ? Array.from(indices) : [];
  if (corners.length === 0 || corners.length % 3 !== 0) throw check.invalid(of('indices'), 'three a triangle', indices);
  for (const corner of corners) check.checkInteger(of('vertex index'), corner, 0, positions.length / 3 - 1);
  return { positions: Array.from(positions), indices: corners };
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
  const whole = checkProp({ ...rest, ...pose, shape: given as BodyShape }, loaded);
  const missing = Object.keys(whole).find((key) => key !== 'pose' && key !== 'shape' && !(key in rest));
  if (missing) throw check.invalid(`The ${missing} of body "${rest.name}"`, 'given', undefined);
}
