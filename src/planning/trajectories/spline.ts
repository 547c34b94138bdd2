import { clamp } from '../../math/elementary.ts';
import { Curve, distance, type JointBounds, line, type Point, SAME_PLACE } from './curve.ts';

/** Points closer than this would turn rounding errors into curvature. */
const LEAST_SPACING = 1e-5;

/**
 * The cubic spline through `points` at the parameters `knots`. Its ends have no slope ("rest") or run out as parabolas
 * ("free"). Its curvature is continuous, except at a point where the slope is cut to keep it within `bounds`.
 */
export function spline(points: readonly Point[], knots: Point, ends: 'rest' | 'free', bounds: JointBounds): Curve {
  const spans = knots.slice(1).map((knot, k) => knot - knots[k]);
  if (ends === 'free' && spans.length === 1) return new Curve([line(points[0], points[1], spans[0])]);
  const slopes = points[0].map((_, joint) => {
    const values = points.map((point) => point[joint]);
    return slopesThrough(values, spans, ends).map((slope, k) => {
      // A Bézier curve stays between its control points.
      const above = 3 * Math.max(0, bounds.upper[joint] - values[k]);
      const below = 3 * Math.max(0, values[k] - bounds.lower[joint]);
      const leaving = k < spans.length ? clamp(slope, -below / spans[k], above / spans[k]) : slope;
      return k > 0 ? clamp(leaving, -above / spans[k - 1], below / spans[k - 1]) : leaving;
    });
  });
  const control = (k: number, span: number): Point => points[k].map((q, joint) => q + (slopes[joint][k] * span) / 3);
  return new Curve(
    spans.map((span, k) => ({ span, controls: [points[k], control(k, span), control(k + 1, -span), points[k + 1]] })),
  );
}

/** A spline through waypoints whose parameter is the distance covered, or undefined if they go nowhere. */
export function splineByDistance(waypoints: readonly Point[], bounds: JointBounds): Curve | undefined {
  const points = [waypoints[0]];
  const end = waypoints[waypoints.length - 1];
  for (const point of waypoints) if (distance(point, points[points.length - 1]) >= LEAST_SPACING) points.push(point);
  if (points.length === 1 && distance(points[0], end) < SAME_PLACE) return undefined;
  points[Math.max(1, points.length - 1)] = end;
  const knots = [0];
  for (let k = 1; k < points.length; k++) knots.push(knots[k - 1] + distance(points[k - 1], points[k]));
  return spline(points, knots, 'free', bounds);
}

/** Solves the tridiagonal system that makes the curvature continuous. */
function slopesThrough(values: Point, spans: Point, ends: 'rest' | 'free'): number[] {
  const last = spans.length;
  const chord = (k: number): number => (values[k + 1] - values[k]) / spans[k];
  const free = ends === 'free' ? 1 : 0;
  const uppers = [free];
  const slopes = [2 * free * chord(0)];
  for (let k = 1; k < last; k++) {
    const pivot = 2 * (spans[k - 1] + spans[k]) - spans[k] * uppers[k - 1];
    uppers.push(spans[k - 1] / pivot);
    slopes.push((3 * (spans[k] * chord(k - 1) + spans[k - 1] * chord(k)) - spans[k] * slopes[k - 1]) / pivot);
  }
  slopes.push(free && (2 * chord(last - 1) - slopes[last - 1]) / (1 - uppers[last - 1]));
  for (let k = last - 1; k >= 0; k--) slopes[k] -= uppers[k] * slopes[k + 1];
  return slopes;
}
