import type { App } from '../app.ts';
import type { Simulation, Warning } from '../library.ts';
import { notify } from '../ui/notices.ts';
import { Player } from './player.ts';
import { type Run, Runs } from './runs.ts';

/** Bytes of history for each run. */
const RECORD = { memoryLimit: 128e6 };

function tellOfMemory({ code, message }: Warning): void {
  if (code.startsWith('RECORDING_')) notify('caution', message);
}

/** A robot's joints as something else had them, such as a ROS bag, on the clock of one run. */
export interface JointTrace {
  readonly recording: Run['recording'];
  readonly robot: string;
  /** Undefined outside it. */
  at(time: number): number[] | undefined;
}

/** Records whatever runs in the page, and decides which moment of which run is shown. */
export class Timeline {
  readonly runs = new Runs();
  /** The run that is laid over the shown one. */
  ghost: Run | undefined;
  /** It stands in for a ghost run. */
  trace: JointTrace | undefined;
  readonly #app: App;
  readonly #players = new Map<Run, Promise<Player>>();
  /** Absent while the running simulation is shown. */
  #player: Player | undefined;
  #recorded: Simulation | undefined;
  #requests = 0;

  constructor(app: App) {
    this.#app = app;
    app.onSimulation.add(() => app.attempt(() => this.#record()));
    app.onFrame.add((seconds) => app.attempt(() => this.#player?.advance(seconds)));
    app.onRefresh.add(() => this.#listRuns());
  }

  get isLive(): boolean {
    return this.#player === undefined;
  }

  /** The run that is shown. There is none for an instant after a simulation starts. */
  get run(): Run | undefined {
    return this.#player?.run ?? (this.runs.live?.recording === this.#app.live?.recording ? this.runs.live : undefined);
  }

  /** The shown tick of `run`. */
  get tick(): number {
    return this.#player?.tick ?? this.run?.recording.range.lastTick ?? 0;
  }

  /** Shows a stored tick, paused. The running simulation waits meanwhile. */
  async seek(tick: number, run = this.run): Promise<void> {
    if (!run) return;
    const request = ++this.#requests;
    let player = this.#player;
    if (player?.run !== run) {
      if (!this.#players.has(run)) this.#players.set(run, Player.create(run));
      player = await (this.#players.get(run) as Promise<Player>);
      if (request !== this.#requests) return;
    }
    player.paused = true;
    player.seek(tick);
    if (player === this.#player) return;
    this.#player = player;
    this.#app.review(player, { keepCamera: this.#showsRobotOf(player.sim) });
  }

  goLive(): void {
    const { live } = this.#app;
    this.#requests++;
    if (!live || this.isLive) return;
    this.#player = undefined;
    this.#app.review(undefined, { keepCamera: this.#showsRobotOf(live) });
  }

  /** Starts a simulation from the shown moment. The original stays, as its ghost. */
  async branch(): Promise<void> {
    const { run, tick } = this;
    if (!run || this.isLive)
      return void notify('info', 'This is the running simulation. Go back on the timeline first.');
    this.#app.transport.paused = true;
    const request = ++this.#requests;
    const options = { record: RECORD, realTimeFactor: this.#app.sim.realTimeFactor };
    const notice = notify('busy', 'Taking over…');
    const sim = await run.recording.branch(tick, options).finally(notice.close);
    if (request !== this.#requests) return sim.dispose();
    sim.paused = true;
    this.runs.keep(run);
    const { robotIndex } = this.#app;
    this.#app.show(sim, `${run.name.replace(/ branch( \d+)?$/, '')} branch`, { keepCamera: true });
    this.#app.robotIndex = robotIndex < sim.robots.length ? robotIndex : 0;
    this.ghost = run;
    notify('info', `You have the controls, and “${run.name}” is the ghost. Space goes on.`);
  }

  #showsRobotOf({ model }: Simulation): boolean {
    return this.#app.hasSimulation && this.#app.sim.model.name === model.name;
  }

  async #record(): Promise<void> {
    const sim = this.#app.live;
    if (!sim || sim === this.#recorded) return;
    this.#requests++;
    if (this.#recorded?.model.name !== sim.model.name) this.ghost = undefined;
    [this.#recorded, this.#player] = [sim, undefined];
    // A branch of a long recording may be born full.
    for (const warning of sim.warnings) tellOfMemory(warning);
    sim.context.world.log.listeners.add(tellOfMemory);
    if (sim.recording) return;
    await sim.startRecording(RECORD);
    sim.recordingSession.givesWay = true;
  }

  #listRuns(): void {
    const recording = this.#app.live?.recording;
    if (this.isLive && recording && recording !== this.runs.live?.recording)
      this.runs.begin(this.#app.subject, recording);
    if (this.ghost && !this.runs.all.includes(this.ghost)) this.ghost = undefined;
    for (const [run, player] of this.#players) {
      if (run === this.run || this.runs.all.includes(run)) continue;
      this.#players.delete(run);
      // Its WebAssembly memory is not collected. If it could not be made, `seek` has said so.
      player.then(({ sim }) => sim.dispose()).catch(() => undefined);
    }
  }
}
