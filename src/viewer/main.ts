// The page's entry point. Panels and toolbar buttons stand in the order of the features below.
import { App } from './app.ts';
import { card } from './card/card.ts';
import { camera } from './features/camera.ts';
import { contacts } from './features/contacts.ts';
import { drawings } from './features/drawings.ts';
import { gains } from './features/gains.ts';
import { graphics } from './features/graphics.ts';
import { inspector } from './features/inspector.ts';
import { marks } from './features/marks.ts';
import { Overlays } from './features/overlays.ts';
import { performanceFigures } from './features/performance.ts';
import { physics } from './features/physics.ts';
import { picture } from './features/picture.ts';
import { shortcuts } from './features/shortcuts.ts';
import { skeleton } from './features/skeleton.ts';
import { warnings } from './features/warnings.ts';
import { workspace } from './features/workspace.ts';
import type { Simulation } from './library.ts';
import { fileInput } from './opening/file-input.ts';
import { start } from './opening/start.ts';
import { Viewport } from './scene/viewport.ts';
import { props } from './tools/props.ts';
import { pull } from './tools/pull.ts';
import { selection } from './tools/selection.ts';
import { tip } from './tools/tip.ts';
import { region } from './ui/dom.ts';
import { Preview } from './workbench/motion/preview.ts';
import { teach } from './workbench/motion/teach.ts';
import { trajectoryFile } from './workbench/motion/trajectory-file.ts';
import { plots } from './workbench/plots/plots.ts';
import { scenePicker } from './workbench/scenes/picker.ts';
import { Scenarios } from './workbench/scenes/scenarios.ts';
import { timelineBar } from './workbench/timeline/bar.ts';
import { recordingFiles } from './workbench/timeline/files.ts';
import { ghostRun } from './workbench/timeline/ghost-run.ts';
import { runPanel } from './workbench/timeline/run-panel.ts';
import { Timeline } from './workbench/timeline/timeline.ts';

declare global {
  /** For the console and for tests. `sim` is absent until the first scene has loaded. */
  var linkwork: { readonly app: App; readonly timeline: Timeline; sim?: Simulation };
}

const app = new App(await Viewport.create(region('canvas') as HTMLCanvasElement));
const timeline = new Timeline(app);
globalThis.linkwork = { app, timeline };
app.onSimulation.add(() => Object.assign(linkwork, { sim: app.live ?? app.sim }));

graphics(app);
const scenarios = new Scenarios(app);
scenePicker(app, scenarios);
warnings(app);
card(app);
fileInput(app);
tip(app);
const preview = new Preview(app);
teach(app, preview);
trajectoryFile(app, preview);
recordingFiles(app, timeline);
runPanel(app, timeline);
ghostRun(app, timeline);
plots(app, timeline, timelineBar(app, timeline));
gains(app);
props(app);
pull(app);
selection(app);
camera(app);
const overlays = new Overlays(app);
marks(app, overlays);
contacts(app, overlays);
drawings(app, overlays);
workspace(app, overlays);
skeleton(app);
physics(app);
inspector(app);
performanceFigures(app);
picture(app);
shortcuts(app);

void start(app, scenarios, timeline);
