import type { RobotContext } from '../engine/robot-context.ts';
import type { Vector } from '../math/checks.ts';

/** `sim.dynamics`: the rigid-body terms of M(q)·q̈ + c(q, q̇) + g(q) = τ, with no damping or friction. */
export class RobotDynamics {
  readonly #context: RobotContext;

  /** @internal */
  constructor(context: RobotContext) {
    this.#context = context;
  }

  massMatrix(q: Vector): number[][] {
    return this.#context.robot.terms.massMatrix(this.#context.jointVector('massMatrix: q', q));
  }

  gravityTorques(q: Vector): number[] {
    return this.#context.robot.terms.gravityTorques(this.#context.jointVector('gravityTorques: q', q));
  }

  inverseDynamics(q: Vector, qd: Vector, qdd: Vector): number[] {
    this.#check('inverseDynamics', { q, qd, qdd });
    return this.#context.robot.terms.inverseDynamics(q, qd, qdd);
  }

  forwardDynamics(q: Vector, qd: Vector, tau: Vector): number[] {
    this.#check('forwardDynamics', { q, qd, tau });
    return this.#context.robot.terms.forwardDynamics(q, qd, tau);
  }

  #check(what: string, vectors: Record<string, Vector>): void {
    for (const [name, vector] of Object.entries(vectors)) this.#context.jointVector(`${what}: ${name}`, vector);
  }
}
