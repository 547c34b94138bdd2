import type { ViewBody } from '../../simulation/scene-view.ts';
import type { App } from '../app.ts';
import type { Pose, RobotHandle } from '../library.ts';
import { Ghost } from '../viewport/ghost.ts';
import { COLORS } from '../viewport/sketch.ts';

/** A tip's path is drawn in this colour, through at most so many points. */
export const PATH_COLOR = [0.37, 0.84, 0.55];
export const PATH_POINTS = 1000;

/** Where the chosen robot's moving links would be at q. */
export function linkPoses({ sim, robot, robotIndex }: App, q: readonly number[]): Map<ViewBody, Pose> {
  const first = sim.robots.slice(0, robotIndex).reduce((sum, { model }) => sum + model.links.length, 0);
  const links = robot.model.links.map(({ name }, i) => [sim.view.bodies[first + i], name] as const);
  const moving = links.filter(([body]) => body.moves);
  return new Map(moving.map(([body, name]) => [body, robot.robot.forwardKinematics(q, name)]));
}

/** A ghost that goes through a motion, or stands in one pose. The simulation is not touched. */
export class Preview {
  readonly #app: App;
  #showing: { readonly robot: RobotHandle; readonly rows: readonly (readonly number[])[]; time: number } | undefined;

  constructor(app: App) {
    this.#app = app;
    const ghost = new Ghost(app.viewport, 'preview', COLORS.accent);
    app.onFrame.add((seconds) => {
      if (this.#showing?.robot !== app.robot) this.stop();
      if (!this.#showing) return ghost.show();
      const { rows } = this.#showing;
      const { timeStep } = app.sim.settings;
      this.#showing.time = (this.#showing.time + seconds) % (rows.length * timeStep);
      const q = rows[Math.min(rows.length - 1, Math.floor(this.#showing.time / timeStep))];
      ghost.show(linkPoses(app, q));
    });
  }

  /** What is being shown. */
  get rows(): readonly (readonly number[])[] | undefined {
    return this.#showing?.rows;
  }

  /** One row a tick, over and over. */
  show(rows: readonly (readonly number[])[]): void {
    this.#showing = { robot: this.#app.robot, rows, time: 0 };
  }

  stop(): void {
    this.#showing = undefined;
  }
}
