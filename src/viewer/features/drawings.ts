import type { Drawing } from '../../simulation/drawings.ts';
import type { App } from '../app.ts';
import type { Viewport } from '../scene/viewport.ts';
import type { Overlays } from './overlays.ts';

/** A cloud of more points than this is drawn finer. */
const FEW_POINTS = 50;

function draw(viewport: Viewport, drawing: Drawing): void {
  if (drawing.type === 'frame') viewport.xray.frame(drawing.pose, drawing.size);
  else if (drawing.type === 'label') viewport.label(drawing.position, drawing.text, drawing.color);
  else if (drawing.type === 'line') viewport.sketch.path(drawing.points, drawing.color);
  else {
    const width = drawing.points.length > FEW_POINTS ? 4 : 10;
    for (const point of drawing.points) viewport.sketch.point(point, drawing.color, width);
  }
}

/** What scripts put in `sim.draw`. */
export function drawings(app: App, overlays: Overlays): void {
  let shown: Drawing[] = [];
  app.onFrame.add(() => {
    const all = [...app.sim.draw.items.values()];
    if (all.length !== shown.length || all.some((drawing, i) => drawing !== shown[i])) app.viewport.invalidate();
    shown = all;
  });
  const drawAll = () => {
    for (const drawing of shown) draw(app.viewport, drawing);
  };
  overlays.add({ label: 'Drawings', key: '0', on: true, draw: drawAll });
}
