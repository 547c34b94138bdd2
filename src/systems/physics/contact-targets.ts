// The velocities that the solver is to give the contacts.

import type { Pair, Part } from '../../components/bodies.ts';
import { arena } from '../../dynamics/kernel/routine.ts';
import { ROW } from '../../dynamics/solver/contact-rows.ts';
import type { World } from '../../ecs/world.ts';
import { GAP, LEAD_A, LEAD_B, NORMAL, POINT } from '../../geometry/contact-patch.ts';
import { addCross, copyValues, dot3 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, rotateByFrame } from '../../math/frame.ts';

/** A shallow overlap is eased out over this time. */
const RECOVERY_TIME = 0.05;
/** An overlap counts as no deeper than this here, since undoing more by speed would throw the bodies. */
const DEEPEST_EASED = 3e-4;
/** The last of a gap is eased shut in the same way. A kink at zero would turn rounding into uneven forces. */
const SKIN = 2e-5;
/** A slower impact does not bounce, so that bouncing ends. */
const SLOWEST_BOUNCE = 0.2;
/** Deep overlaps part at this speed at most. */
const PARTING_SPEED = 0.5;

/**
 * "move" finds the pace that the step is taken at. "rebound" finds the velocity at its end, where that differs because
 * something bounces on the way. "part" finds a displacement out of deep overlaps, which adds no speed.
 */
export type Purpose = 'move' | 'rebound' | 'part';

const relative = new Float64Array(3);
const belt = new Float64Array(3);
const lever = new Float64Array(3);

export class ContactTargets {
  purpose: Purpose = 'move';
  /** Scales all restitution. */
  liveliness = Number.NaN;
  /** Whether a contact has bounced since this was last cleared. */
  hasBounced = false;
  /** Whether a belt has been met since this was last cleared. */
  hasBelt = false;
  /** Of the pair at hand. Easing its overlaps would take ever more force, so they only must not deepen. */
  isTangled = false;
  readonly #world: World;

  constructor(world: World) {
    this.#world = world;
  }

  /** Adds the least speed of parting to a row's target. */
  write({ a, b, patch }: Pair, from: number, row: number): void {
    const { step, surface, ground } = this.#world;
    const { values } = arena;
    const gap = patch.contacts[from + GAP];
    if (this.purpose === 'part') {
      values[row + ROW.target] = Math.min(-gap / step, PARTING_SPEED);
      return;
    }
    const eased = Math.min(Math.max(gap, this.isTangled ? 0 : -DEEPEST_EASED), SKIN);
    values[row + ROW.target] += (gap > SKIN ? (SKIN - gap) / step : 0) - eased / RECOVERY_TIME;
    if (surface.restitution[b.entity] > 0 || surface.restitution[a ? a.entity : ground] > 0) {
      this.#bounce(a, b, patch.contacts, from, row);
    }
  }

  /** Whether either surface moves by itself. If so, `carry` is due for each of the pair's rows. */
  findBelt({ a, b }: Pair): boolean {
    const { surface, ground, transform } = this.#world;
    const { velocity } = surface;
    const first = 3 * (a ? a.entity : ground);
    const second = 3 * b.entity;
    if (dot3(velocity, first, velocity, first) + dot3(velocity, second, velocity, second) === 0) return false;
    if (a) rotateByFrame(belt, 0, transform.frame, FRAME_SIZE * a.entity, velocity, first);
    else copyValues(belt, 0, velocity, first, 3);
    rotateByFrame(lever, 0, transform.frame, FRAME_SIZE * b.entity, velocity, second);
    for (let k = 0; k < 3; k++) belt[k] -= lever[k];
    this.hasBelt = true;
    return true;
  }

  carry(row: number): void {
    const { values } = arena;
    for (let k = 1; k < 3; k++) values[row + ROW.target + k] += dot3(values, row + ROW.axes + 3 * k, belt, 0);
  }

  /** Follows the parabola down to the surface and up again. A velocity is the mean over the step before it. */
  #bounce(a: Part | undefined, b: Part, contacts: Float64Array, from: number, row: number): void {
    const { step, surface, ground, settings, transform, velocity } = this.#world;
    let pull = 0;
    relative.fill(0);
    for (let sign = -1; sign <= 1; sign += 2) {
      const part = sign < 0 ? a : b;
      if (!part?.moves) continue;
      const [origin, lead] = [FRAME_SIZE * part.entity + FRAME_ORIGIN, from + (sign < 0 ? LEAD_A : LEAD_B)];
      const falls = part.owner.kind === 'prop' && !part.owner.isSupported;
      for (let k = 0; k < 3; k++) {
        lever[k] = sign * (contacts[from + POINT + k] - contacts[lead + k] - transform.frame[origin + k]);
        relative[k] += sign * velocity.twist[6 * part.entity + k];
        if (falls) pull -= sign * settings.gravity[k] * contacts[from + NORMAL + k];
      }
      addCross(relative, 0, velocity.twist, 6 * part.entity + 3, lever, 0);
    }
    const gap = Math.max(0, contacts[from + GAP]);
    const closing = (pull * step) / 2 - dot3(relative, 0, contacts, from + NORMAL);
    const impact = Math.sqrt(closing * closing + 2 * pull * gap);
    if (!(gap < step * (closing + (pull * step) / 2) && closing > 0 && impact > SLOWEST_BOUNCE)) return;
    const restitution = Math.max(surface.restitution[b.entity], surface.restitution[a ? a.entity : ground]);
    const leaving = this.liveliness * restitution * impact;
    const left = step - (2 * gap) / (closing + impact);
    const height = Math.max(0, left * (leaving - (pull * left) / 2));
    const last = Math.max(0, leaving - pull * (left - step / 2));
    arena.values[row + ROW.target] = this.purpose === 'move' ? (height - gap) / step : last;
    this.hasBounced = true;
  }
}
