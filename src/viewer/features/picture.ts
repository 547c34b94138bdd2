import type { App } from '../app.ts';
import { download } from '../ui/dom.ts';

export function picture(app: App): void {
  const { viewport } = app;
  const save = async () => {
    const png = await viewport.withoutControls(
      () => new Promise<Blob | null>((resolve) => viewport.canvas.toBlob(resolve)),
    );
    if (!png) throw new Error('The browser could not encode the picture. Try a smaller window.');
    download(`${app.sim.model.name}.png`, png);
  };
  app.addCommand({ key: 's', button: 'Save PNG', description: 'Save the view as a PNG', run: save });
}
