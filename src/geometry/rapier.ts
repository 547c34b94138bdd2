// The only file that knows Rapier. It is asked one question at a time and keeps no world, so it holds no history.
import type Rapier from '@dimforge/rapier3d-deterministic-compat';
import { composePoses, type Pose, type Quat } from '../math/pose.ts';
import { type Vec3, vec3 } from '../math/vector.ts';
import type { Piece } from './piece.ts';

type RawShape = ReturnType<Rapier.Shape['intoRaw']>;

interface Triangles {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
}

let RAPIER: typeof Rapier;
let ready: Promise<void> | undefined;
let load = (): Promise<{ default: typeof Rapier }> => import('@dimforge/rapier3d-deterministic-compat');

/**
 * For a platform that has a quicker way to the same code.
 * @internal So that users need none of Rapier's types.
 */
export function loadRapierWith(loader: typeof load): void {
  load = loader;
}

/** Its megabytes are read only now: a command that hands its runs to workers never needs them. */
export function initRapier(): Promise<void> {
  ready ??= load().then((loaded) => {
    RAPIER = loaded.default;
    return RAPIER.init();
  });
  return ready;
}

/** Undefined for points that span no volume. */
export function convexHull(points: Float32Array): Triangles | undefined {
  const shape = new RAPIER.ConvexPolyhedron(points).intoRaw() as RawShape | undefined;
  const mesh = shape?.convexMeshData();
  const hull = mesh && { positions: mesh.vertices, indices: mesh.indices };
  mesh?.free();
  shape?.free();
  return hull;
}

/** The corner points of convex pieces that together cover a concave mesh. */
export function convexDecomposition({ positions, indices }: Triangles): Float32Array[] {
  const compound = RAPIER.ColliderDesc.convexDecomposition(positions, indices)?.shape as Rapier.Compound | undefined;
  return (compound?.shapes ?? []).map((shape) => (shape as Rapier.ConvexPolyhedron).vertices);
}

const rawVector = ([x, y, z]: Vec3) => RAPIER.VectorOps.intoRaw({ x, y, z });
const rawRotation = ([x, y, z, w]: Quat) => RAPIER.RotationOps.intoRaw({ x, y, z, w });

function createShape(piece: Piece): Rapier.Shape {
  if (piece.kind === 'sphere') return new RAPIER.Ball(piece.radius);
  if (piece.kind === 'capsule') return new RAPIER.Capsule(piece.halfLength, piece.radius);
  if (piece.kind === 'cylinder') return new RAPIER.Cylinder(piece.halfLength, piece.radius);
  return new RAPIER.ConvexPolyhedron(Float32Array.from(piece.vertices));
}

/** One world's shapes in Rapier's memory, each made when it is first needed. */
export class RapierShapes {
  readonly #shapes = new Map<Piece, RawShape | undefined>();
  readonly #components = new Float32Array(13);

  #raw(piece: Piece): RawShape | undefined {
    const shape = this.#shapes.get(piece) ?? createShape(piece).intoRaw();
    this.#shapes.set(piece, shape);
    return shape;
  }

  /** The shortest way for b out of a, in the frame of a's owner. Rapier has none for a hull that it takes for flat. */
  wayOut(a: Piece, b: Piece, ownerB: Pose): Vec3 | undefined {
    const [shapeA, shapeB] = [this.#raw(a), this.#raw(b)];
    if (!shapeA || !shapeB) return undefined;
    const poseB = composePoses(ownerB, b.pose);
    const [positionA, positionB] = [rawVector(a.pose.position), rawVector(poseB.position)];
    const [rotationA, rotationB] = [rawRotation(a.pose.quaternion), rawRotation(poseB.quaternion)];
    const contact = shapeA.contactShape(positionA, rotationA, shapeB, positionB, rotationB, 1e9);
    const found = this.#components;
    contact?.getComponents(found);
    for (const raw of [contact, positionA, positionB, rotationA, rotationB]) raw?.free();
    return contact && found.every(Number.isFinite) ? vec3(found, 7) : undefined;
  }

  /** The ray and the result are in the frame of the piece's owner. */
  castRay(piece: Piece, origin: Vec3, direction: Vec3, reach: number): { distance: number; normal: Vec3 } | undefined {
    const [position, start, heading] = [piece.pose.position, origin, direction].map(rawVector);
    const rotation = rawRotation(piece.pose.quaternion);
    const hit = this.#raw(piece)?.castRayAndGetNormal(position, rotation, start, heading, reach, true);
    hit?.normal(this.#components);
    const result = hit && { distance: hit.time_of_impact(), normal: vec3(this.#components) };
    for (const raw of [position, start, heading, rotation, hit]) raw?.free();
    return result;
  }

  /** Frees the given pieces' shapes, or all. */
  release(pieces: Iterable<Piece> = this.#shapes.keys()): void {
    for (const piece of pieces) {
      this.#shapes.get(piece)?.free();
      this.#shapes.delete(piece);
    }
  }
}
