import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Drawing } from '../../simulation/drawings.ts';
import type { App } from '../app.ts';
import { createCloud } from '../viewport/cloud.ts';
import type { Viewport } from '../viewport/viewport.ts';
import type { Overlays } from './overlays.ts';

/** Up to this many points are balls, made anew for each frame; more are a cloud, made once. */
const FEW_POINTS = 100;

function cloudOf({ scene }: Viewport, drawing: Drawing): Mesh | undefined {
  if (drawing.type !== 'points' || drawing.points.length <= FEW_POINTS) return undefined;
  const colors = new Float32Array(4 * drawing.points.length).map((_, at) => drawing.color[at % 4]);
  return createCloud(scene, Float32Array.from(drawing.points.flat()), colors, 3);
}

function mark(viewport: Viewport, drawing: Drawing): void {
  if (drawing.type === 'frame') viewport.xray.frame(drawing.pose, drawing.size);
  else if (drawing.type === 'label') viewport.label(drawing.position, drawing.text, drawing.color);
  else if (drawing.type === 'line') viewport.sketch.path(drawing.points, drawing.color);
  else for (const point of drawing.points) viewport.sketch.point(point, drawing.color, 10);
}

/** What scripts put in `sim.draw`. */
export function drawings(app: App, overlays: Overlays): void {
  const { viewport } = app;
  const shown = new Map<Drawing, Mesh | undefined>();
  const draw = () => {
    for (const [drawing, cloud] of shown) if (!cloud) mark(viewport, drawing);
  };
  const overlay = overlays.add({ label: 'Drawings', key: '0', on: true, draw });
  app.onFrame.add(() => {
    const wanted = new Set(overlay.checked ? app.sim.draw.items.values() : []);
    for (const [drawing, cloud] of shown) {
      if (wanted.delete(drawing)) continue;
      cloud?.dispose();
      shown.delete(drawing);
      viewport.invalidate();
    }
    for (const drawing of wanted) shown.set(drawing, cloudOf(viewport, drawing));
    if (wanted.size > 0) viewport.invalidate();
  });
}
