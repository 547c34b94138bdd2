import type { App } from '../app.ts';
import { download } from '../ui/dom.ts';
import { capture } from './capture.ts';

export function pictureButton(app: App): HTMLButtonElement {
  const { viewport } = app;
  const save = async () => {
    const copy = new OffscreenCanvas(viewport.canvas.width, viewport.canvas.height);
    capture(viewport, copy);
    download(`${app.sim.model.name}.png`, await copy.convertToBlob());
  };
  const button = app.addCommand({ key: 's', description: 'Save the view as a PNG', run: save });
  return Object.assign(button, { textContent: 'PNG', disabled: !viewport.hasWebGl });
}
