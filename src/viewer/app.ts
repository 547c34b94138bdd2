import { LinkworkError, messageOf } from '../base/errors.ts';
import type { Vec3 } from '../math/vector.ts';
import type { RobotHandle } from '../simulation/robot-handle.ts';
import type { Simulation } from '../simulation/simulation.ts';
import type { UserFiles } from './opening/user-files.ts';
import { Pacing } from './pacing.ts';
import { Signal } from './signal.ts';
import { button, keyName, region } from './ui/dom.ts';
import { clearErrors, notify } from './ui/notices.ts';
import { Bodies } from './viewport/bodies.ts';
import { withRoomToMove } from './viewport/framing.ts';
import type { Viewport } from './viewport/viewport.ts';

/** Milliseconds between updates of text and panels. */
const REFRESH_PERIOD = 80;

export interface Command {
  /** As `KeyboardEvent.key` gives it, in lower case, after any `ctrl+` and `shift+`. Ctrl is also the Mac's ⌘. */
  readonly key?: string;
  /** Its label in the toolbar, if it belongs there. */
  readonly button?: string;
  readonly description: string;
  run(): unknown;
}

/** Opens the dropped or picked files that it accepts. What no handler accepts is taken for a robot. */
interface FileHandler {
  accepts(files: UserFiles): boolean;
  open(files: UserFiles): unknown;
}

/** What Pause and Step act on: the running simulation, or the playback of a recording. */
interface Transport {
  paused: boolean;
  step(): void;
}

/** A recording that is shown in place of the running simulation. */
export interface Review extends Transport {
  readonly sim: Simulation;
  readonly name: string;
}

/** The running page. It holds one simulation and the frame loop; every feature is a function that plugs into it. */
export class App {
  readonly viewport: Viewport;
  readonly bodies: Bodies;
  readonly commands: Command[] = [];
  readonly fileHandlers: FileHandler[] = [];
  /** After `sim` has become another one, the first included. No other signal fires before it. */
  readonly onSimulation = new Signal();
  /** Each frame, after the ticks and before the drawing, with the seconds of wall time since the last. */
  readonly onFrame = new Signal<[number]>();
  /** About twelve times a second: the time to update text. */
  readonly onRefresh = new Signal();
  /** The name of the link or prop that was last clicked. */
  selected: string | undefined;
  /** After a click in the view, on a body or on nothing. */
  readonly onPick = new Signal();
  /** Which of `sim.robots` the controls act on. */
  robotIndex = 0;
  /** The unit in which angles are shown. */
  angles: 'deg' | 'rad' = 'deg';
  readonly #pacing = new Pacing();
  #live: Simulation | undefined;
  #liveName = '';
  #held: Simulation | undefined;
  #past: Review | undefined;
  #lastFrame = 0;
  #lastRefresh = 0;

  constructor(viewport: Viewport) {
    this.viewport = viewport;
    this.bodies = new Bodies(viewport);
    requestAnimationFrame(this.#frame);
  }

  get hasSimulation(): boolean {
    return (this.#past ?? this.#live) !== undefined;
  }

  /** The running simulation. It waits while a recording is shown. */
  get live(): Simulation | undefined {
    return this.#live;
  }

  /** What is shown: the running simulation, or a moment of a recording. */
  get sim(): Simulation {
    const sim = this.#past?.sim ?? this.#live;
    if (sim) return sim;
    throw new LinkworkError('NO_SIMULATION', 'Nothing is open yet. Open a robot first.');
  }

  get transport(): Transport {
    return this.#past ?? this.sim;
  }

  /** The name of the scene, robot or recording that is shown. */
  get subject(): string {
    return this.#past?.name ?? this.#liveName;
  }

  get robot(): RobotHandle {
    return this.sim.robots[this.robotIndex] ?? this.sim;
  }

  /** Whether time stands at zero because the cell has just been edited. */
  get isEditing(): boolean {
    return this.#held !== undefined && this.#held === this.#live && this.#held.paused;
  }

  /** Makes `sim` the running simulation, and disposes of the last one. `keepChoices` keeps the selection and the speed. */
  show(sim: Simulation, subject = sim.model.name, { keepCamera = false, keepChoices = false } = {}): void {
    const last = this.#live;
    this.#live = sim;
    this.#liveName = subject;
    this.#past = undefined;
    if (keepChoices && last) sim.realTimeFactor = last.realTimeFactor;
    else this.selected = undefined;
    if (!keepChoices || this.robotIndex >= sim.robots.length) this.robotIndex = 0;
    if (sim.realTimeFactor === Infinity) sim.realTimeFactor = 1;
    clearErrors();
    this.#announce(keepCamera);
    last?.dispose();
  }

  /** Shows a recording, or with none given, the running simulation again. */
  review(past: Review | undefined, { keepCamera = true } = {}): void {
    this.#past = past;
    this.#announce(keepCamera);
  }

  /** Of the running simulation. */
  rename(subject: string): void {
    this.#liveName = subject;
    region('subject').textContent = this.subject;
    document.title = `${this.subject} · Linkwork`;
  }

  /** Pauses, so that things stay where they are put. Commanding a robot by hand lets time pass again. */
  holdForEditing(): void {
    this.#held = this.#live;
    if (this.#held) this.#held.paused = true;
  }

  #announce(keepCamera: boolean): void {
    this.rename(this.#liveName);
    this.bodies.update(this.sim.view.bodies);
    if (!keepCamera) this.fitCamera();
    this.onSimulation.emit();
    this.onRefresh.emit();
  }

  togglePause(): void {
    this.transport.paused = !this.transport.paused;
  }

  stepOnce(): void {
    this.transport.paused = true;
    this.transport.step();
  }

  fitCamera(from?: Vec3): void {
    this.viewport.frame(withRoomToMove(this.bodies.bounds(), this.sim), from);
  }

  /** Call before commanding `robot` by hand: a trajectory that it is running would overwrite the command. */
  takeOver(): void {
    if (this.isEditing) this.sim.paused = false;
    if (this.robot.context.runner.isMoving(this.robot)) this.sim.stop();
  }

  /** Returns the toolbar's button, which is in the page only if the command names one. */
  addCommand(command: Command): HTMLButtonElement {
    this.commands.push(command);
    const title = command.key ? `${command.description} (${keyName(command.key)})` : command.description;
    const node = button(command.button ?? '', () => this.attempt(command.run), title);
    if (command.button) region('toolbar').append(node);
    return node;
  }

  /** Runs an action, and shows why if it fails. A run that the user interrupted has not failed. */
  async attempt(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (!(error instanceof LinkworkError)) reportError(error);
      else if (error.code === 'INTERRUPTED') return;
      notify('error', messageOf(error));
    }
  }

  readonly #frame = (now: number): void => {
    requestAnimationFrame(this.#frame);
    const seconds = Math.max(0, now - this.#lastFrame) / 1000;
    this.#lastFrame = now;
    if (!this.hasSimulation) return;
    if (!this.isEditing) this.#held = undefined;
    const sim = this.#past ? undefined : this.#live;
    void this.attempt(
      () =>
        sim &&
        this.#pacing
          .run(() => sim.advance(seconds))
          ?.catch((error) => {
            sim.paused = true;
            throw error;
          }),
    );
    this.onFrame.emit(seconds);
    this.bodies.update(this.sim.view.bodies);
    if (now - this.#lastRefresh > REFRESH_PERIOD) {
      this.#lastRefresh = now;
      this.onRefresh.emit();
    }
    this.viewport.draw();
  };
}
