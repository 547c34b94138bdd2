// What an actuator's shortcuts and classes come to, as the numbers of a general actuator.
import type { XmlElement } from '../model/xml.ts';
import { invalidMjcf, Spec } from './spec.ts';

const padded = (values: readonly number[]): number[] => [...values, ...new Array(10 - values.length).fill(0)];

/** A positive `bias[2]` of a position servo is a damping ratio. */
export interface Law {
  /** The tag of the element that gave it. */
  readonly kind: string;
  readonly gain: readonly number[];
  readonly bias: readonly number[];
  readonly gainType: string;
  readonly biasType: string;
  readonly dynamics: string;
  readonly timeConstant: number;
  /** The share of its target's range that a servo takes for its own, or 0. */
  readonly rangeShare: number;
}

const MOTOR: Law = {
  kind: 'motor',
  gain: padded([1]),
  bias: padded([]),
  gainType: 'fixed',
  biasType: 'none',
  dynamics: 'none',
  timeConstant: 1,
  rangeShare: 0,
};

function generalLaw(spec: Spec, law: Law): Law {
  return {
    ...law,
    gain: spec.numbers('gainprm', law.gain, 1),
    bias: spec.numbers('biasprm', law.bias, 1),
    gainType: spec.text('gaintype') ?? law.gainType,
    biasType: spec.text('biastype') ?? law.biasType,
    dynamics: spec.text('dyntype') ?? law.dynamics,
    timeConstant: spec.numbers('dynprm', padded([law.timeConstant]), 1)[0],
  };
}

function servoLaw(spec: Spec, law: Law): Law {
  const { element } = spec;
  if (spec.text('kv') && spec.text('dampratio')) throw invalidMjcf(element, 'give kv or dampratio, and not both.');
  const kp = spec.number('kp', law.gain[0]);
  const given = spec.text('kv') ? -spec.nonNegative('kv') : spec.text('dampratio') && spec.nonNegative('dampratio');
  const servo = {
    ...MOTOR,
    biasType: 'affine',
    gain: padded([kp]),
    bias: padded([0, -kp, typeof given === 'number' ? given : law.bias[2]]),
    rangeShare: spec.nonNegative('inheritrange', law.rangeShare),
  };
  if (element.name === 'intvelocity') return { ...servo, dynamics: 'integrator' };
  const timeConstant = spec.nonNegative('timeconst', law.dynamics === 'filterexact' ? law.timeConstant : 0);
  return timeConstant > 0 ? { ...servo, timeConstant, dynamics: 'filterexact' } : servo;
}

function shortcutLaw(spec: Spec, law: Law): Law {
  const { name } = spec.element;
  if (name === 'position' || name === 'intvelocity') return servoLaw(spec, law);
  if (name === 'damper')
    return { ...MOTOR, gainType: 'affine', gain: padded([0, 0, -spec.nonNegative('kv', -law.gain[2])]) };
  if (name !== 'velocity') return MOTOR;
  const kv = spec.number('kv', law.gain[0]);
  return { ...MOTOR, biasType: 'affine', gain: padded([kv]), bias: padded([0, 0, -kv]) };
}

/** A shortcut passes over classes of another shortcut, whose numbers mean something else. */
function applyLayer(classes: readonly Law[], layer: XmlElement): Law {
  const [spec, kind] = [new Spec([layer]), layer.name];
  if (kind === 'general') return { ...generalLaw(spec, classes.at(-1) ?? MOTOR), kind };
  const gainType = kind === 'damper' ? 'affine' : 'fixed';
  const akin = classes.findLast((law) => law.kind === kind || (law.kind === 'general' && law.gainType === gainType));
  return { ...shortcutLaw(spec, akin ?? MOTOR), kind };
}

/** `classes` has the elements of each, from the outermost. A class keeps only the law of its last. */
export function lawOf(element: XmlElement, classes: readonly (readonly XmlElement[])[]): Law {
  const laws: Law[] = [];
  for (const layers of classes) {
    const own = laws.length;
    for (const layer of layers) laws[own] = applyLayer(laws, layer);
  }
  return applyLayer(laws, element);
}
