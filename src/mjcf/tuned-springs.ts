import type { Body } from './bodies.ts';
import type { Context } from './context.ts';
import { reflectedInertias } from './reflected-inertia.ts';

/** Gives each joint that has a `springdamper` its stiffness and damping. */
export function tuneSprings({ isOn }: Context, bodies: readonly Body[]): void {
  let inertiaOf: ReturnType<typeof reflectedInertias> | undefined;
  for (const joint of bodies.flatMap(({ joints }) => joints)) {
    if (!joint.tuning || !isOn('passive')) continue;
    inertiaOf ??= reflectedInertias(bodies);
    const { timeConstant, dampingRatio } = joint.tuning;
    const [inertia, period] = [inertiaOf({ terms: [{ joint, coefficient: 1 }] }), timeConstant * dampingRatio];
    if (isOn('spring')) joint.stiffness = inertia / (period * period);
    if (isOn('damper')) joint.damping = (2 * inertia) / timeConstant;
  }
}
