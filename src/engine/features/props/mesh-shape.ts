// A prop's mesh as the caller gives it. Copies of one share their shape, and so all that is made of it.

import * as check from '../../../base/checks.ts';
import type { MeshShape, PropSpec } from '../../../components/bodies.ts';
import { hullPart } from '../../../geometry/hull.ts';
import type { Vector } from '../../../math/checks.ts';
import { hashBytes } from '../../../math/hash.ts';
import { remember } from '../../../model/remember.ts';
import type { MeshPart } from '../../../model/robot-model.ts';

export interface MeshData {
  /** x, y, z of each vertex. */
  readonly vertices: Vector;
  /** Three a triangle, counter-clockwise from outside. Without them the body is the hull of its vertices. */
  readonly indices?: Vector;
}

const known = new Map<string, WeakRef<MeshShape>>();
const forgetting = new FinalizationRegistry<string>((key) => known.get(key)?.deref() ?? known.delete(key));

export function checkMeshShape(
  of: (what: string) => string,
  given: readonly MeshData[],
  convexDecomposition: boolean,
): MeshShape {
  if (!Array.isArray(given) || given.length === 0) throw check.invalid(of('parts'), 'a list of meshes', given);
  const parts = given.map((part) => checkMesh(of, part));
  const hashes = parts.flatMap(({ positions, indices }) =>
    [positions, indices].map(({ buffer }) => hashBytes(new Uint8Array(buffer))),
  );
  const key = `${convexDecomposition} ${hashes}`;
  let shape = known.get(key)?.deref();
  if (shape) return shape;
  const plain = parts.map(({ positions, indices }) => ({
    positions: Array.from(positions),
    indices: Array.from(indices),
  }));
  shape = { type: 'mesh', parts: plain, convexDecomposition };
  known.set(key, new WeakRef(shape));
  forgetting.register(shape, key);
  return shape;
}

function checkMesh(of: (what: string) => string, { vertices, indices }: MeshData): MeshPart {
  const isNumbers = check.isList(vertices) && Array.from(vertices).every((value) => typeof value === 'number');
  const positions = Float32Array.from(isNumbers ? vertices : []);
  const [fewest, words] = indices === undefined ? [4, 'four'] : [3, 'three'];
  if (positions.length < 3 * fewest || positions.length % 3 !== 0 || !positions.every(Number.isFinite)) {
    throw check.invalid(of('vertices'), `a flat list of finite x, y, z for ${words} or more points`, vertices);
  }
  if (indices === undefined) {
    const hull = hullPart(positions);
    if (!hull) throw check.invalid(of('vertices'), 'points that span a volume, or else have indices', vertices);
    return hull;
  }
  const corners = check.isList(indices) ? Array.from(indices) : [];
  if (corners.length === 0 || corners.length % 3 !== 0) throw check.invalid(of('indices'), 'three a triangle', indices);
  const what = of('vertex index');
  for (const corner of corners) check.checkInteger(what, corner, 0, positions.length / 3 - 1);
  return { positions, indices: Uint32Array.from(corners) };
}

/** In a snapshot's scene, a mesh stands once. A later prop of that shape names the first. */
export type StoredProp = Omit<PropSpec, 'shape'> & { readonly shape: PropSpec['shape'] | { type: 'copy'; of: string } };

export function withCopies(specs: readonly PropSpec[]): StoredProp[] {
  const owners = new Map<PropSpec['shape'], string>();
  return specs.map((spec) => {
    const of = spec.shape.type === 'mesh' ? remember(owners, spec.shape, () => spec.name) : spec.name;
    return of === spec.name ? spec : { ...spec, shape: { type: 'copy', of } };
  });
}

export function withoutCopies(stored: readonly StoredProp[]): PropSpec[] {
  const shapes = new Map(stored.map(({ name, shape }) => [name, shape]));
  return stored.map(
    (spec) => (spec.shape?.type === 'copy' ? { ...spec, shape: shapes.get(spec.shape.of) } : spec) as PropSpec,
  );
}

/** The one shape that all equal meshes share. */
export function sharedShape({ parts, convexDecomposition }: MeshShape): MeshShape {
  const given = parts.map(({ positions, indices }) => ({ vertices: positions, indices }));
  return checkMeshShape((what) => what, given, convexDecomposition);
}
