// The page's entry point. Panels and toolbar buttons stand in the order of the features below.
import { App } from './app.ts';
import { card } from './card/card.ts';
import { camera } from './features/camera.ts';
import { graphics } from './features/graphics.ts';
import { marks } from './features/marks.ts';
import { Overlays } from './features/overlays.ts';
import { picture } from './features/picture.ts';
import { shortcuts } from './features/shortcuts.ts';
import { warnings } from './features/warnings.ts';
import type { Simulation } from './library.ts';
import { fileInput } from './opening/file-input.ts';
import { start } from './opening/start.ts';
import { Viewport } from './scene/viewport.ts';
import { region } from './ui/dom.ts';

declare global {
  /** For the console and for tests. `sim` is absent until the first scene has loaded. */
  var linkwork: { readonly app: App; sim?: Simulation };
}

const app = new App(await Viewport.create(region('canvas') as HTMLCanvasElement));
globalThis.linkwork = { app };
app.onSimulation.add(() => Object.assign(linkwork, { sim: app.sim }));

graphics(app);
card(app);
fileInput(app);
camera(app);
warnings(app);
const overlays = new Overlays(app);
marks(app, overlays);
picture(app);
shortcuts(app);

void start(app);
