import type { App } from '../app.ts';
import { download } from '../ui/dom.ts';
import { capture } from './capture.ts';

export function picture(app: App): void {
  const { viewport } = app;
  const save = async () => {
    const copy = new OffscreenCanvas(viewport.canvas.width, viewport.canvas.height);
    capture(viewport, copy);
    download(`${app.sim.model.name}.png`, await copy.convertToBlob());
  };
  const button = app.addCommand({ key: 's', button: 'Save PNG', description: 'Save the view as a PNG', run: save });
  button.disabled = !viewport.hasWebGl;
}
