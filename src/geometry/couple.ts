// One primitive of each of two solids. Where they touch at an edge, more than one normal may part them, and the wrong
// one would stop a body that only passes by: a cube at the seam of two tables, or a ball on a mesh's inner edge.
import { copyValues, dot3, normalize3, withRoom } from '../math/buffers.ts';
import { rotateByFrame, rotateIntoFrame, transformIntoFrame } from '../math/frame.ts';
import { APPROACH_GAP, APPROACH_POINT, approach, closestApproach, sideCount, writeSide } from './approach.ts';
import { candidates, findManifold, overlayAlong, stillOnFace } from './manifold.ts';
import { type Piece, separation } from './piece.ts';
import type { RapierShapes } from './rapier.ts';
import { GRAZING, sides } from './sides.ts';
import type { Solid } from './solid.ts';
import { blankTriangle, type TriangleMesh } from './triangle-mesh.ts';

/** Surfaces this near touch, and a step no higher than this stops nothing. */
export const NEAR = 3e-5;
/** A gap that is more than rounding. */
export const CLEAR = 1e-7;
/** Between flat sides, a normal that is turned less than this is much the same contact. Between round ones, any counts. */
const SAME_WAY = 0.9;
const SAME_WAY_IF_ROUND = 1 - 1e-6;

const triangles = [blankTriangle(), blankTriangle()];
const local = new Float64Array(3);
const outwards = new Float64Array(3);
const point = new Float64Array(3);

class Couple {
  a = triangles[0];
  b = triangles[1];
  first = 0;
  second = 0;
  /** Other normals that part the pieces about as well as the approach's, each with its gap. */
  ways = new Float64Array(4 * 8);
  wayCount = 0;
  /** Whether a flat side has the approach's normal. A round one always has, which says nothing. */
  #isOnFlat = false;
  #meshA: TriangleMesh | undefined = undefined;
  #meshB: TriangleMesh | undefined = undefined;
  #shapes: RapierShapes | undefined = undefined;

  choose(a: Solid, first: number, b: Solid, second: number, shapes: RapierShapes): void {
    this.first = first;
    this.second = second;
    this.#meshA = first < 0 ? a.tree?.mesh : undefined;
    this.#meshB = second < 0 ? b.tree?.mesh : undefined;
    this.#meshA?.load(-1 - first, triangles[0]);
    this.#meshB?.load(-1 - second, triangles[1]);
    this.a = first < 0 ? triangles[0] : a.pieces[first];
    this.b = second < 0 ? triangles[1] : b.pieces[second];
    this.#shapes = first < 0 || second < 0 ? undefined : shapes;
  }

  /** From the guess in `approach` to the normal and the gap. */
  measure(r: Float64Array, trusted: boolean): void {
    closestApproach(this.a, this.b, r, trusted, this.#shapes);
  }

  /** Whether the meshes, if any, can push along a normal at these triangles. */
  admits(r: Float64Array, normals: Float64Array, at: number): boolean {
    if (this.#isBehind(r, normals, at)) return false;
    copyValues(local, 0, normals, at, 3);
    if (this.#meshA && !this.#meshA.canPush(-1 - this.first, local)) return false;
    if (!this.#meshB) return true;
    rotateIntoFrame(local, 0, r, 0, normals, at);
    for (let k = 0; k < 3; k++) local[k] = -local[k];
    return this.#meshB.canPush(-1 - this.second, local);
  }

  /** Whether a normal comes from a side on which a mesh does not push. */
  #isBehind(r: Float64Array, normals: Float64Array, at: number): boolean {
    if (this.#meshA && sides[0] * dot3(normals, at, this.a.planes, 0) < -GRAZING) return true;
    if (!this.#meshB) return false;
    rotateByFrame(outwards, 0, r, 0, this.b.planes, 0);
    return sides[1] * dot3(normals, at, outwards, 0) > GRAZING;
  }

  /**
   * Finds the points, deepest first, of pieces that are within `reach`. Returns whether there are any: an inner edge
   * has none.
   */
  touch(r: Float64Array, reach: number, trusted: boolean): boolean {
    const { a, b } = this;
    const isOnFace = (trusted || !(this.#meshA || this.#meshB)) && stillOnFace(a, b, r);
    if (!isOnFace) this.measure(r, trusted);
    if (approach[APPROACH_GAP] > reach) return false;
    if (!this.admits(r, approach, 0)) {
      if (!(approach[APPROACH_GAP] < 0 && this.#touchOnTriangle(r))) return false;
    } else if (!isOnFace) findManifold(a, b, r);
    this.#keepDeepest();
    return true;
  }

  /** As `touch`, along the approach's normal. */
  touchAlong(r: Float64Array): void {
    approach[APPROACH_GAP] = separation(this.a, this.b, r, approach, 0);
    findManifold(this.a, this.b, r);
    this.#keepDeepest();
  }

  #keepDeepest(): void {
    candidates.reduce();
    copyValues(approach, APPROACH_POINT, candidates.values, 0, 3);
    approach[APPROACH_GAP] = candidates.values[3];
  }

  /** Of a corner that has sunk into a mesh, the shortest way out of one triangle may lead into the next. */
  #touchOnTriangle(r: Float64Array): boolean {
    const deepest = 2 * approach[APPROACH_GAP] - NEAR;
    copyValues(point, 0, approach, 0, 3);
    for (let sign = 1; sign >= -1; sign -= 2) {
      const mesh = sign > 0 ? this.#meshA : this.#meshB;
      if (!mesh) continue;
      if (sign > 0) copyValues(approach, 0, this.a.planes, 0, 3);
      else rotateByFrame(approach, 0, r, 0, this.b.planes, 4);
      const flips = sides[sign > 0 ? 0 : 1] !== 1 && dot3(approach, 0, point, 0) < 0;
      for (let k = 0; flips && k < 3; k++) approach[k] = -approach[k];
      if (this.#isBehind(r, approach, 0)) continue;
      const least = overlayAlong(this.a, this.b, r);
      if (least >= deepest && least < 0) return true;
    }
    return false;
  }

  /** Fills `ways` from the sides that pass through the approach's point. */
  listWays(r: Float64Array): void {
    const { a, b } = this;
    this.wayCount = 0;
    this.#isOnFlat = false;
    if (a.kind === 'ground') return;
    for (let k = 0; k < 3; k++) point[k] = approach[APPROACH_POINT + k] - approach[APPROACH_GAP] * approach[k];
    this.#addSides(a, r, false);
    transformIntoFrame(point, 0, r, 0, approach, APPROACH_POINT);
    this.#addSides(b, r, true);
  }

  #addSides(piece: Piece, r: Float64Array, isB: boolean): void {
    const { kind, vertices, planes, axis } = piece;
    const near = 2 * NEAR + Math.abs(approach[APPROACH_GAP]);
    const isRod = kind === 'cylinder' || kind === 'capsule';
    for (let side = isRod ? -1 : 0; side < sideCount(piece); side++) {
      if (side < 0) {
        // The round side, straight out from the axis.
        const along = dot3(point, 0, axis, 0) - dot3(vertices, 0, axis, 0);
        for (let k = 0; k < 3; k++) local[k] = point[k] - vertices[k] - along * axis[k];
        if (piece.radius - Math.sqrt(dot3(local, 0, local, 0)) > near || !normalize3(local, 0)) continue;
      } else {
        writeSide(local, 0, piece, side);
        const offset = isRod ? dot3(local, 0, vertices, 3 - 3 * side) : planes[4 * side + 3];
        if (offset - dot3(local, 0, point, 0) > near) continue;
      }
      if (isB) rotateByFrame(local, 0, r, 0, local, 0);
      for (let k = 0; isB && k < 3; k++) local[k] = -local[k];
      const count = this.wayCount;
      this.addWay(r, local);
      if (side >= 0 && this.wayCount > count && dot3(local, 0, approach, 0) > SAME_WAY_IF_ROUND) this.#isOnFlat = true;
    }
  }

  addWay(r: Float64Array, normal: Float64Array): void {
    const gap = separation(this.a, this.b, r, normal, 0);
    if (!(gap >= Math.min(approach[APPROACH_GAP], 0) - NEAR)) return;
    const at = 4 * this.wayCount;
    this.ways = withRoom(this.ways, at + 4);
    copyValues(this.ways, at, normal, 0, 3);
    this.ways[at + 3] = gap;
    // A way that truly parts them needs no mesh's consent.
    if (dot3(this.ways, at, approach, 0) > -0.99 && (gap > CLEAR || this.admits(r, this.ways, at))) this.wayCount++;
  }

  /**
   * After `touch`: whether the normal is the only one that parts the pieces. If another parts them more, the points are
   * found anew along that.
   */
  isSure(r: Float64Array): boolean {
    for (let attempt = 0; ; attempt++) {
      this.listWays(r);
      const { ways } = this;
      const sameWay = this.a.radius + this.b.radius > 0 && !this.#isOnFlat ? SAME_WAY_IF_ROUND : SAME_WAY;
      let widest = -1;
      for (let at = 0; at < 4 * this.wayCount; at += 4) {
        if (dot3(ways, at, approach, 0) < sameWay && (widest < 0 || ways[at + 3] > ways[widest + 3])) widest = at;
      }
      if (widest < 0) return true;
      // Pieces that overlap every way do not just graze.
      if (attempt > 0 || ways[widest + 3] < approach[APPROACH_GAP] + 1e-7) return ways[widest + 3] < -NEAR;
      if (this.#isBehind(r, ways, widest)) return false;
      copyValues(approach, 0, ways, widest, 3);
      this.touchAlong(r);
    }
  }
}

/** One couple is looked at at a time. */
export const couple = new Couple();
