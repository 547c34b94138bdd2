import { type Command, InvalidArgumentError } from 'commander';
import { checkInteger, invalid } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { overviewOf } from '../../engine/features/sensors/overview.ts';
import { ScenarioRun } from '../../scenario/scenario-run.ts';
import { colorPng } from '../../sensors/png.ts';
import { Simulation } from '../library.ts';
import { writeImages } from '../render/image-set.ts';
import { type CameraChoice, ownCameras, planImages, type Selection } from '../render/plan.ts';
import { loadScenario, namesScenario } from '../scenario/load.ts';
import { printingToStandardError, supervised } from '../scenario/supervise.ts';
import { writeFileWhole } from '../write-file.ts';
import { openAndWarn } from './replay.ts';
import { type OutputFlags, report, withOutputFlags } from './shared.ts';
import { number, type SimulationFlags, simulationOptions, withSimulationFlags } from './simulation-flags.ts';

interface RenderFlags extends SimulationFlags, OutputFlags, Partial<Selection> {
  out: string;
  resume?: boolean;
}

const FOR_BOTH = ['out', 'camera', 'json', 'logLevel'];
const FOR_RECORDINGS = ['every', 'from', 'to', 'resume'];
/** As a shell reports Ctrl-C. */
const EXIT_STOPPED = 130;

function camera(text: string, earlier: CameraChoice[] = []): CameraChoice[] {
  try {
    return [...earlier, text.trimStart().startsWith('{') ? JSON.parse(text) : text];
  } catch {
    throw new InvalidArgumentError('Give a name, or JSON such as {"position": [1, -1, 1], "lookAt": [0, 0, 0.2]}.');
  }
}

async function renderRecording(file: string, flags: RenderFlags): Promise<void> {
  const { out, resume = false, logLevel } = flags;
  if (/\.png$/i.test(out)) throw invalid('--out', "a folder, for a recording's frames", out);
  const every = checkInteger('--every', flags.every ?? 1, 1);
  const recording = await openAndWarn(file);
  const playback = await recording.play();
  const plan = planImages(recording, playback, { ...flags, every });
  const written = await writeImages(playback, plan, out, resume, logLevel === 'silent');
  report(flags, { out, ...written }, () => [
    `${written.frames} of ${plan.shots.length} frames${written.resumed > 0 ? ` (${written.resumed} from before)` : ''} are in ${out}`,
    ...(written.complete ? [] : ['Stopped. Add --resume to do the rest.']),
  ]);
  if (!written.complete) process.exitCode = EXIT_STOPPED;
}

/** A scenario is set up, and its script is not run. */
async function setUp(subject: string, flags: RenderFlags): Promise<Simulation> {
  const isScenario = namesScenario(subject);
  const simulation = {
    ...simulationOptions(isScenario ? undefined : subject, flags),
    logLevel: flags.logLevel,
    record: false,
  };
  if (!isScenario) return Simulation.create(simulation);
  return (await supervised(async () => ScenarioRun.prepare(await loadScenario(subject), { simulation }))).sim;
}

async function renderPicture(subject: string, flags: RenderFlags): Promise<void> {
  const { out, camera: chosen = [] } = flags;
  if (!/\.png$/i.test(out)) throw invalid('--out', 'a file that ends in .png', out);
  if (chosen.length > 1) throw invalid('The count of --camera', '1, for one picture', chosen.length);
  const sim = await printingToStandardError(() => setUp(subject, flags));
  const image = sim.capture(chosen[0] ?? ownCameras(sim)[0]?.name ?? overviewOf(sim.context.world));
  sim.dispose();
  await writeFileWhole(out, colorPng(image));
  const { width, height, intrinsics, pose } = image;
  report(flags, { out, width, height, intrinsics, pose }, () => [`Wrote ${out}, ${width} × ${height}.`]);
}

export function addRenderCommand(program: Command): void {
  const command = program
    .command('render')
    .description("write a recording's frames as images, or one picture of a robot, cell or scenario")
    .argument('<recording|robot|scenario>', 'an .mcap file that Linkwork recorded, or what to set up')
    .requiredOption('--out <PATH>', 'a folder for a recording, and otherwise a .png file')
    .option('--camera <NAME|JSON>', "one of its own cameras, or addCamera's options (repeatable)", camera)
    .option('--every <N>', 'one tick in this many', number)
    .option('--from <SECONDS>', "the first frame's time", number)
    .option('--to <SECONDS>', 'the time to end at', number)
    .option('--resume', 'write only the frames that the folder lacks');
  withSimulationFlags(withOutputFlags(command)).action((subject: string, flags: RenderFlags) => {
    const isRecording = /\.mcap$/i.test(subject);
    const stray = command.options.find((option) => {
      const key = option.attributeName();
      return (
        command.getOptionValueSource(key) === 'cli' &&
        !FOR_BOTH.includes(key) &&
        FOR_RECORDINGS.includes(key) !== isRecording
      );
    });
    if (!stray) return (isRecording ? renderRecording : renderPicture)(subject, flags);
    throw new LinkworkError(
      'INVALID_ARGUMENT',
      `${stray.long} ${isRecording ? 'cannot change a recording' : 'is for a recording'}. Leave it out.`,
    );
  });
}
