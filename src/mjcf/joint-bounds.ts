// A joint's `actuatorfrcrange` bounds the sum of its actuators and, with `actuatorgravcomp`, of its gravity compensation.
import { type Interval, UNBOUNDED } from '../model/machinery.ts';
import type { Context } from './context.ts';
import type { Joint } from './joints.ts';
import type { Spec } from './spec.ts';
import type { Target } from './tendons.ts';

/**
 * The joints whose sum is bounded in each step. Any other bound is put on each actuator, which is exact for one alone.
 * A sum that a tendon has a part in would pull on its joints out of proportion, which the joint solve cannot hold.
 */
export function jointsWithSums(
  { notModelled }: Context,
  joints: readonly Joint[],
  specs: readonly Spec[],
  targets: readonly Target[],
): Set<Joint> {
  const counts = new Map<Joint, number>();
  const onTendons = new Set<Joint>();
  const tendonRanges = new Set<Interval>();
  for (const [i, { terms, actuatorRange }] of targets.entries()) {
    for (const { joint } of terms) {
      counts.set(joint, (counts.get(joint) ?? 0) + 1);
      if (terms.length > 1) onTendons.add(joint);
    }
    if (tendonRanges.has(actuatorRange)) {
      const message =
        "Actuators that share a tendon's actuatorfrcrange each keep to it, so at their limits they pull harder than in MuJoCo.";
      notModelled('tendon actuatorfrcrange', specs[i].element, message, 'Give each a forcerange with its share.');
    }
    if (actuatorRange !== UNBOUNDED) tendonRanges.add(actuatorRange);
  }
  const summed = new Set<Joint>();
  for (const joint of joints) {
    const count = counts.get(joint) ?? 0;
    if (joint.actuatorRange === UNBOUNDED || (count < 2 && !joint.rangeIncludesWeight)) continue;
    if (count > 0 && !onTendons.has(joint)) summed.add(joint);
    else {
      const message = `The actuatorfrcrange of "${joint.name}" bounds each actuator alone, and no gravity compensation, as the joint ${count > 0 ? 'is driven by a tendon' : 'has no actuator'}. At that limit it is stronger than in MuJoCo.`;
      notModelled('actuatorfrcrange', joint.element, message, 'Drive it by actuators on the joint itself.');
    }
  }
  return summed;
}
