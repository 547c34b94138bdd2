// The page's entry point. Panels and toolbar buttons stand in the order of the features below.
import { App } from './app.ts';
import { card } from './card/card.ts';
import { CellDocument } from './document/document.ts';
import { pull } from './dragging/pull.ts';
import { selection } from './dragging/selection.ts';
import { tip } from './dragging/tip.ts';
import type { Simulation } from './library.ts';
import { fileInput } from './opening/file-input.ts';
import { start } from './opening/start.ts';
import { contacts } from './overlays/contacts.ts';
import { drawings } from './overlays/drawings.ts';
import { marks } from './overlays/marks.ts';
import { Overlays } from './overlays/overlays.ts';
import { skeleton } from './overlays/skeleton.ts';
import { workspace } from './overlays/workspace.ts';
import { gains } from './panels/gains.ts';
import { inspector } from './panels/inspector.ts';
import { performanceFigures } from './panels/performance.ts';
import { physics } from './panels/physics.ts';
import { props } from './panels/props.ts';
import { warnings } from './panels/warnings.ts';
import { plots } from './plots/plots.ts';
import { scenePicker } from './scene-picker/picker.ts';
import { Scenarios } from './scene-picker/scenarios.ts';
import { script } from './script/script.ts';
import { sensors } from './sensors/sensors.ts';
import { Preview } from './teaching/preview.ts';
import { teach } from './teaching/teach.ts';
import { trajectoryFile } from './teaching/trajectory-file.ts';
import { timelineBar } from './timeline/bar.ts';
import { recordingFiles } from './timeline/files.ts';
import { ghostRun } from './timeline/ghost-run.ts';
import { runPanel } from './timeline/run-panel.ts';
import { Timeline } from './timeline/timeline.ts';
import { region } from './ui/dom.ts';
import { shortcuts } from './ui/shortcuts.ts';
import { camera } from './viewport/camera.ts';
import { graphics } from './viewport/graphics.ts';
import { picture } from './viewport/picture.ts';
import { Viewport } from './viewport/viewport.ts';

declare global {
  /** For the console and for tests. `sim` is absent until the first scene has loaded. */
  var linkwork: { readonly app: App; readonly doc: CellDocument; readonly timeline: Timeline; sim?: Simulation };
}

const app = new App(await Viewport.create(region('canvas') as HTMLCanvasElement));
const timeline = new Timeline(app);
const doc = new CellDocument(app);
globalThis.linkwork = { app, doc, timeline };
app.onSimulation.add(() => Object.assign(linkwork, { sim: app.live ?? app.sim }));

graphics(app);
const scenarios = new Scenarios(app);
scenePicker(app, doc, scenarios);
warnings(app);
card(app);
fileInput(app, doc);
tip(app);
const preview = new Preview(app);
teach(app, doc, preview);
trajectoryFile(app, preview);
script(app, doc, scenarios);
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
sensors(app, overlays);
skeleton(app);
physics(app);
inspector(app);
performanceFigures(app);
picture(app);
shortcuts(app);

void start(app, doc, scenarios, timeline);
