import type { App } from '../app.ts';
import { region } from '../ui/dom.ts';

export function camera(app: App): void {
  const { viewport } = app;
  const frame = app.addCommand({
    key: 'f',
    button: 'Frame',
    description: 'Fit the camera to the scene',
    run: () => app.fitCamera(),
  });
  region('tools').append(frame);
  app.onRefresh.add(() => {
    const { ground } = app.sim.settings;
    if (viewport.stage.ground.isVisible !== ground) viewport.invalidate();
    viewport.stage.ground.isVisible = ground;
  });
}
