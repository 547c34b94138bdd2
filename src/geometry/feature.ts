import { addCross, completeAxes, copyValues, dot3, withRoom } from '../math/buffers.ts';
import { rotateByFrame, transformByFrame } from '../math/frame.ts';
import type { Piece } from './piece.ts';

const OCTAGON = [1, Math.SQRT1_2, 0, -Math.SQRT1_2, -1, -Math.SQRT1_2, 0, Math.SQRT1_2];

/** A cylinder's axis, the way out to its foremost rim, and the way across. */
const spokes = new Float64Array(9);

/** The part of a surface that faces a direction: a point, a segment, or a counter-clockwise polygon with its normal. */
export class Feature {
  count = 0;
  points = new Float64Array(3 * 16);
  isFace = false;
  readonly normal = new Float64Array(3);
  #spare = new Float64Array(3 * 16);

  /** `direction` is in the piece's frame. */
  find(piece: Piece, direction: Float64Array): void {
    const { vertices, radius, kind } = piece;
    if (kind === 'polytope') this.#findFace(piece, direction);
    else if (kind === 'cylinder') this.#findOnCylinder(piece, direction);
    else {
      this.isFace = false;
      this.count = vertices.length / 3;
      for (let at = 0; at < vertices.length; at++) this.points[at] = vertices[at] + radius * direction[at % 3];
    }
  }

  place(frame: Float64Array): void {
    for (let at = 0; at < 3 * this.count; at += 3) transformByFrame(this.points, at, frame, 0, this.points, at);
    if (this.isFace) rotateByFrame(this.normal, 0, frame, 0, this.normal, 0);
  }

  /** Keeps the part where p · outward ≤ origin · outward (Sutherland and Hodgman). */
  clip(origins: Float64Array, at: number, outward: Float64Array): void {
    const { points, count } = this;
    const offset = dot3(origins, at, outward, 0);
    const kept = withRoom(this.#spare, 6 * count);
    let end = 0;
    let height = dot3(points, 0, outward, 0) - offset;
    for (let i = 0; i < 3 * count; i += 3) {
      const next = i + 3 === 3 * count ? 0 : i + 3;
      const nextHeight = dot3(points, next, outward, 0) - offset;
      if (height <= 0) for (let k = 0; k < 3; k++) kept[end++] = points[i + k];
      if (height * nextHeight < 0 && !(count === 2 && i === 3)) {
        const share = height / (height - nextHeight);
        for (let k = 0; k < 3; k++) kept[end++] = points[i + k] + share * (points[next + k] - points[i + k]);
      }
      height = nextHeight;
    }
    this.#spare = points;
    this.points = kept;
    this.count = end / 3;
  }

  /** Of the faces at the foremost vertex, the one most nearly square to the direction. */
  #findFace({ vertices, planes, faces, facesAt }: Piece, direction: Float64Array): void {
    let foremost = 0;
    let most = -Infinity;
    for (let at = 0; at < vertices.length; at += 3) {
      const along = dot3(direction, 0, vertices, at);
      if (along <= most) continue;
      most = along;
      foremost = at;
    }
    const meeting = facesAt[foremost / 3];
    let face = meeting[0];
    for (let i = 1; i < meeting.length; i++) {
      if (dot3(direction, 0, planes, 4 * meeting[i]) > dot3(direction, 0, planes, 4 * face)) face = meeting[i];
    }
    const corners = faces[face];
    this.isFace = true;
    this.count = corners.length;
    this.points = withRoom(this.points, 3 * corners.length);
    copyValues(this.normal, 0, planes, 4 * face, 3);
    for (let i = 0; i < corners.length; i++) copyValues(this.points, 3 * i, vertices, 3 * corners[i], 3);
  }

  #findOnCylinder({ vertices, axis, radius }: Piece, direction: Float64Array): void {
    const { points } = this;
    const along = dot3(direction, 0, axis, 0);
    const tilt = Math.sqrt(Math.max(0, 1 - along * along));
    for (let k = 0; k < 3; k++) spokes[k] = along < 0 ? -axis[k] : axis[k];
    // A cap's first corner is its foremost, unless it lies so flat that the corners would swing about.
    if (tilt > 1e-4) for (let k = 0; k < 3; k++) spokes[3 + k] = (direction[k] - along * axis[k]) / tilt;
    else completeAxes(spokes, 0);
    this.isFace = Math.abs(along) >= Math.SQRT1_2;
    this.count = this.isFace ? 8 : 2;
    if (!this.isFace) {
      for (let at = 0; at < 6; at++) points[at] = vertices[at] + radius * spokes[3 + (at % 3)];
      return;
    }
    copyValues(this.normal, 0, spokes, 0, 3);
    spokes[6] = spokes[7] = spokes[8] = 0;
    addCross(spokes, 6, spokes, 0, spokes, 3);
    for (let i = 0; i < 8; i++) {
      for (let k = 0; k < 3; k++) {
        const rim = OCTAGON[i] * spokes[3 + k] + OCTAGON[(i + 6) % 8] * spokes[6 + k];
        points[3 * i + k] = vertices[(along < 0 ? 0 : 3) + k] + radius * rim;
      }
    }
  }
}
