import { LinkworkError, messageOf } from '../../base/errors.ts';
import { clamp } from '../../math/elementary.ts';
import { type Vec3, vec3 } from '../../math/vector.ts';
import type { App } from '../app.ts';
import { commanded } from '../joints.ts';
import type { RobotHandle } from '../library.ts';
import { button, element, fixed } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { COLORS } from '../viewport/sketch.ts';
import { describeFault, type Fault, findFaults } from './faults.ts';
import { PATH_COLOR, PATH_POINTS, type Preview } from './preview.ts';

const MOST_LISTED = 50;

export interface Motion {
  /** One joint vector a tick, for this robot in the world as it is now. */
  rows(robot: RobotHandle): number[][];
  /** Takes the robot from where it is to the first row. */
  approach(robot: RobotHandle, start: readonly number[], end: readonly number[]): number[][];
  /** As it is played, with the seconds until its first row. */
  onPlay?(robot: RobotHandle, delay: number): void;
}

function withinLimits({ robot }: RobotHandle, q: readonly number[]): number[] {
  return robot.jointLimits.map(([lower, upper], i) => clamp(q[i], lower, upper));
}

/** Ends whatever the robot is running, and runs these rows. */
async function runRows(app: App, rows: number[][]): Promise<void> {
  app.takeOver();
  const { sim, robot } = app;
  const { timeStep } = sim.settings;
  const running = robot.runTrajectory(rows);
  if (sim === app.live) sim.paused = false;
  // There is a row for each tick, so at another time step the motion would run faster or slower than was checked.
  const stopWatching = app.onFrame.add(() => {
    if (sim !== app.live || sim.settings.timeStep === timeStep) return;
    sim.stop();
    notify('info', 'The motion was timed for the last time step, and has stopped. Play it again.');
  });
  await running.finally(stopWatching);
}

/** A motion before it is run: its tip's path in the view, what it would violate, Preview and Play. */
export class MotionView {
  readonly root = element('div', { className: 'stack', hidden: true });
  readonly #app: App;
  readonly #preview: Preview;
  readonly #summary = element('p', { role: 'status' });
  readonly #faults = element('div', { className: 'stack faults' });
  #motion: Motion | undefined;
  #rows: number[][] = [];
  #strokes: { points: Vec3[]; isFaulty: boolean }[] = [];
  /** What the rows were made for. */
  #world = '';

  constructor(app: App, preview: Preview, isVisible: () => boolean) {
    this.#app = app;
    this.#preview = preview;
    const toggle = () =>
      preview.rows === this.#rows ? preview.stop() : this.#rows.length > 0 && preview.show(this.#rows);
    const previewing = button('Preview', toggle, 'Show the motion as a ghost');
    const play = Object.assign(
      button('Play motion', () => app.attempt(() => this.play())),
      { className: 'primary' },
    );
    this.root.append(element('div', { className: 'row' }, previewing, play), this.#summary, this.#faults);
    let wasVisible = false;
    app.onRefresh.add(() => {
      previewing.ariaPressed = String(preview.rows === this.#rows);
      if (wasVisible !== isVisible()) app.viewport.invalidate();
      wasVisible = isVisible();
      if (this.#motion && wasVisible && this.#world !== this.#describeWorld()) this.show(this.#motion);
    });
    app.viewport.onDraw.add(() => {
      for (const { points, isFaulty } of isVisible() ? this.#strokes : []) {
        if (!isFaulty) app.viewport.sketch.path(points, PATH_COLOR);
        else app.viewport.xray.path(points, COLORS.danger, 4);
        if (isFaulty) app.viewport.xray.point(points[0], COLORS.danger);
      }
    });
  }

  show(motion: Motion | undefined): void {
    const wasPreviewed = this.#preview.rows === this.#rows;
    [this.#motion, this.#rows, this.#strokes, this.#world] = [motion, [], [], this.#describeWorld()];
    this.root.hidden = !motion;
    this.#faults.replaceChildren();
    this.#app.viewport.invalidate();
    if (wasPreviewed) this.#preview.stop();
    if (!motion) return;
    try {
      this.#rows = motion.rows(this.#app.robot);
    } catch (error) {
      if (!(error instanceof LinkworkError)) throw error;
      this.#tell(messageOf(error), 'fault');
      return;
    }
    if (wasPreviewed) this.#preview.show(this.#rows);
    void this.#app.attempt(() => this.#examine(this.#rows));
  }

  async play(): Promise<void> {
    const { robot } = this.#app;
    if (!this.#motion) return;
    const rows = this.#motion.rows(robot);
    const approach = this.#motion.approach(robot, withinLimits(robot, commanded(robot)), withinLimits(robot, rows[0]));
    this.#preview.stop();
    this.#motion.onPlay?.(robot, (approach.length + 1) * this.#app.sim.settings.timeStep);
    await runRows(this.#app, [...approach, ...rows]);
  }

  /** Free props are left out: the motion itself may move them. */
  #describeWorld(): string {
    const { sim, robot } = this.#app;
    const props = sim.view.bodies.filter(({ kind }) => kind === 'prop');
    const places = props.map(({ name, moves }) => (moves ? name : sim.getBodyPose(name)));
    return JSON.stringify([robot.context.robot.spec, sim.settings, places]);
  }

  #tell(text: string, className = ''): void {
    Object.assign(this.#summary, { textContent: text, className });
  }

  async #examine(rows: number[][]): Promise<void> {
    const { robot, sim, viewport } = this.#app;
    const { timeStep } = sim.settings;
    const isWanted = () => this.#rows === rows && this.#app.robot === robot;
    const length = `${fixed((rows.length - 1) * timeStep, 2)} s`;
    this.#tell(`${length}, checking…`);
    const [tips, faults] = await Promise.all([
      robot.robot.batchForwardKinematics(rows.flat()),
      findFaults(robot, rows, isWanted),
    ]);
    if (this.#rows !== rows) return;
    // Another simulation of the same scene has come, so the check was cut short.
    if (!isWanted()) return this.show(this.#motion);
    const stride = Math.ceil(rows.length / PATH_POINTS);
    const between = (first: number, last: number) =>
      Array.from({ length: Math.ceil((last - first) / stride) + 1 }, (_, k) =>
        vec3(tips, 3 * Math.min(last, first + k * stride)),
      );
    const listed = faults.slice(0, MOST_LISTED);
    this.#strokes = [
      { points: between(0, rows.length - 1), isFaulty: false },
      ...listed.map(({ first, last }) => ({ points: between(first, last), isFaulty: true })),
    ];
    const count = `${faults.length} violation${faults.length === 1 ? '' : 's'}`;
    const shown = faults.length > MOST_LISTED ? `the first ${MOST_LISTED} are marked` : 'marked';
    if (faults.length === 0) this.#tell(`${length}, within the limits and clear of obstacles.`, 'hint');
    else this.#tell(`${length}, with ${count}, ${shown} in red.`, 'caution');
    this.#faults.replaceChildren(...listed.map((fault) => this.#entry(fault, timeStep)));
    viewport.invalidate();
  }

  #entry(fault: Fault, timeStep: number): HTMLElement {
    const times = [...new Set([fault.first, fault.last])].map((row) => fixed(row * timeStep, 2));
    const pose = [this.#rows[Math.floor((fault.first + fault.last) / 2)]];
    const toggle = () => (this.#preview.rows === pose ? this.#preview.stop() : this.#preview.show(pose));
    const entry = button('', toggle, 'Show or hide this pose as a ghost');
    entry.append(element('span', { className: 'hint' }, `${times.join(' to ')} s · `), describeFault(fault));
    return entry;
  }
}
