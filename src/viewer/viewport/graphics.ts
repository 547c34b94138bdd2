import type { App } from '../app.ts';
import { type Notice, notify } from '../ui/notices.ts';

/** Babylon rebuilds its own resources, and the simulation has none on the GPU: all that is left is to tell the user. */
export function graphics(app: App): void {
  if (!app.viewport.hasWebGl) {
    document.body.classList.add('no-webgl');
    notify(
      'error',
      'This browser gives no WebGL, so there is no picture. The simulation, its fields and its keys still work. ' +
        'Turn on graphics acceleration in the browser’s settings, or use another browser.',
    ).outlastLoads();
  }
  const engine = app.viewport.scene.getEngine();
  let notice: Notice | undefined;
  let resume: (() => void) | undefined;
  engine.onContextLostObservable.add(() => {
    notice = notify(
      'error',
      'The browser took away the graphics context. The simulation is safe, and paused until the picture returns.',
    );
    notice.outlastLoads();
    if (!app.hasSimulation) return;
    const { transport } = app;
    const { paused } = transport;
    transport.paused = true;
    resume = () => Object.assign(transport, { paused });
  });
  engine.onContextRestoredObservable.add(() => {
    resume?.();
    notice?.close();
  });
}
