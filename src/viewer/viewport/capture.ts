import { region } from '../ui/dom.ts';
import type { Viewport } from './viewport.ts';

/** Fills `copy` with the view as it is now: no controls, but the labels that the page lays over the canvas. */
export function capture(viewport: Viewport, copy: OffscreenCanvas): void {
  const context = copy.getContext('2d') as OffscreenCanvasRenderingContext2D;
  const view = viewport.canvas.getBoundingClientRect();
  context.resetTransform();
  viewport.withoutControls(() => context.drawImage(viewport.canvas, 0, 0, copy.width, copy.height));
  context.scale(copy.width / view.width, copy.height / view.height);
  context.translate(-view.x, -view.y);
  for (const label of region('labels').children) {
    const { x, y, width, height } = label.getBoundingClientRect();
    const { color, backgroundColor, fontSize, fontFamily } = getComputedStyle(label);
    context.fillStyle = backgroundColor;
    context.fillRect(x, y, width, height);
    Object.assign(context, { fillStyle: color, font: `${fontSize} ${fontFamily}` });
    Object.assign(context, { textAlign: 'center', textBaseline: 'middle' });
    context.fillText(label.textContent, x + width / 2, y + height / 2);
  }
}
