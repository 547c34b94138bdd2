import type { App } from '../app.ts';
import type { Viewport } from '../scene/viewport.ts';
import { download, region } from '../ui/dom.ts';

/** The canvas, with the labels that the page lays over it. */
function compose({ canvas }: Viewport): Promise<Blob> {
  const copy = new OffscreenCanvas(canvas.width, canvas.height);
  const context = copy.getContext('2d') as OffscreenCanvasRenderingContext2D;
  const view = canvas.getBoundingClientRect();
  context.drawImage(canvas, 0, 0);
  context.scale(canvas.width / view.width, canvas.height / view.height);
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
  return copy.convertToBlob();
}

export function picture(app: App): void {
  const { viewport } = app;
  const save = async () =>
    download(`${app.sim.model.name}.png`, await viewport.withoutControls(() => compose(viewport)));
  const button = app.addCommand({ key: 's', button: 'Save PNG', description: 'Save the view as a PNG', run: save });
  button.disabled = !viewport.hasWebGl;
}
