// A pull on a pin turns its body back into line as a spring would, of stiffness force × lever. Where the body is light,
// that is too fast for a step, and would shake a chain apart. The body then gets as much inertia as makes it slow enough
// (after Andrews, Teichmann and Kry, 2017, who add damping).

import type { Part, Prop } from '../../components/bodies.ts';
import { arena } from '../../dynamics/kernel/routine.ts';
import { BODY } from '../../dynamics/solver/contact-rows.ts';
import type { World } from '../../ecs/world.ts';
import { dot3 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { invertMatrix } from '../../math/matrix3.ts';
import { type Islands, NONE } from './islands.ts';

const lever = new Float64Array(3);

/** Once the props' records hold their tensors in their own axes. */
export function steadyPinned({ step }: World, islands: Islands, root: number): void {
  const { firstConstraint, nextConstraint, constraints } = islands;
  for (let index = firstConstraint[root]; index !== NONE; index = nextConstraint[index]) {
    const { spec, a, b, anchors, nextWrench } = constraints[index];
    if (spec.type !== 'point') continue;
    const pull = step * step * Math.sqrt(dot3(nextWrench, 0, nextWrench, 0));
    if (isLoose(a)) steady(a.owner, anchors, FRAME_ORIGIN, pull, isLoose(b));
    if (isLoose(b)) steady(b.owner, anchors, FRAME_SIZE + FRAME_ORIGIN, pull, isLoose(a));
  }
}

const isLoose = (part: Part | undefined): part is Part & { owner: Prop } =>
  part?.moves === true && part.owner.kind === 'prop';

/** `pull` is the force times the step squared. On a pin that does not yield, the body's mass must swing too. */
function steady(prop: Prop, anchors: Float64Array, at: number, pull: number, yields: boolean): void {
  const { values } = arena;
  const { inverseTensor: inverse, center, offset: body } = prop;
  for (let k = 0; k < 3; k++) lever[k] = anchors[at + k] - center[k];
  const squared = dot3(lever, 0, lever, 0);
  let mobility = 0;
  for (let k = 0; k < 3; k++) mobility += inverse[4 * k] - (lever[k] * dot3(inverse, 3 * k, lever, 0)) / squared;
  const lacking = 2 * pull * Math.sqrt(squared) - 1 / mobility - (yields ? 0 : prop.inertial.mass * squared);
  if (!(lacking > 0)) return;
  const tensor = values.subarray(body + BODY.inertia, body + BODY.inertia + 9);
  for (let k = 0; k < 9; k++)
    tensor[k] += lacking * (Number(k % 4 === 0) - (lever[k % 3] * lever[Math.floor(k / 3)]) / squared);
  values.set(invertMatrix([...tensor]), body + BODY.inverseInertia);
}
