import { clamp } from '../math/elementary.ts';
import { type Vec3, vec3 } from '../math/vector.ts';
import { type ActuatorModel, type Interval, UNBOUNDED } from '../model/machinery.ts';
import { lawOf } from './actuator-law.ts';
import type { BodyTree } from './bodies.ts';
import type { Context } from './context.ts';
import { jointsWithSums } from './joint-bounds.ts';
import type { Joint } from './joints.ts';
import { reflectedInertias } from './reflected-inertia.ts';
import { entriesOf, FreeNames, invalidMjcf, Names, type Spec, unsupported } from './spec.ts';
import { type Target, type Tendons, transmissionOf } from './tendons.ts';

const KINDS = ['general', 'motor', 'position', 'velocity', 'intvelocity', 'damper'];
const DYNAMICS = ['none', 'integrator', 'filter', 'filterexact'] as const;

const times = ([lower, upper]: Interval, factor: number): Interval =>
  factor === 0 ? [0, 0] : factor > 0 ? [factor * lower, factor * upper] : [factor * upper, factor * lower];
const within = ([lower, upper]: Interval, [least, most]: Interval): Interval => [
  clamp(lower, least, most),
  clamp(upper, least, most),
];

function targetOf(spec: Spec, tendons: Tendons): Target {
  const { element } = spec;
  const attribute = ['joint', 'jointinparent', 'tendon'].find((name) => spec.text(name));
  if (attribute && KINDS.includes(element.name)) return tendons.targetOf(spec, attribute);
  const other = ['site', 'body', 'cranksite'].find((name) => spec.text(name));
  if (!other && KINDS.includes(element.name)) throw invalidMjcf(element, 'an actuator needs a joint or a tendon.');
  const what = KINDS.includes(element.name) ? `an actuator on a ${other}` : `<${element.name}> actuators`;
  throw unsupported(element, what, `Use one of ${KINDS.join(', ')}, on a joint or a fixed tendon.`);
}

/** `inheritrange` takes a share of the target's range, about its middle. */
function rangeOf(spec: Spec, kind: 'ctrl' | 'act', { range: [lower, upper] }: Target, share: number): Interval {
  if (share === 0) return spec.range(`${kind}range`, `${kind}limited`);
  if (upper === Infinity) throw invalidMjcf(spec.element, 'inheritrange needs a joint or tendon that has a range.');
  const [middle, radius] = [(lower + upper) / 2, (share * (upper - lower)) / 2];
  return spec.text(`${kind}limited`) === 'false' ? UNBOUNDED : [middle - radius, middle + radius];
}

function readActuator(
  context: Context,
  spec: Spec,
  name: string,
  target: Target,
  inertiaOf: (target: Target) => number,
  summed: ReadonlySet<Joint>,
): ActuatorModel {
  const law = lawOf(spec.element, context.defaults.classesOf(spec.element));
  const dynamics = DYNAMICS.find((known) => known === law.dynamics);
  if (!dynamics || !['fixed', 'affine'].includes(law.gainType) || !['none', 'affine'].includes(law.biasType)) {
    const what = `an actuator of dyntype ${law.dynamics}, gaintype ${law.gainType} and biastype ${law.biasType}`;
    throw unsupported(spec.element, what, 'Use an affine gain and bias, with a filter or an integrator at most.');
  }
  if (spec.number('delay') > 0) throw unsupported(spec.element, "an actuator's delay", 'Use a filter.');
  const gear = gearOf(spec);
  const gain: Vec3 = law.gainType === 'affine' ? vec3(law.gain) : [law.gain[0], 0, 0];
  const bias: Vec3 = law.biasType === 'affine' ? vec3(law.bias) : [0, 0, 0];
  if (bias[2] > 0 && gain[0] === -bias[1]) {
    const inertia = inertiaOf(target) / (gear * gear);
    bias[2] *= inertia < Infinity ? -2 * Math.sqrt(Math.abs(gain[0]) * inertia) : 0;
  }
  const share = bias[1] !== 0 && gain[0] === -bias[1] ? law.rangeShare : 0;
  const transmission = transmissionOf(target, gear);
  const { joint: first } = target.terms[0];
  const forceRange = target.terms.reduce(
    (range, { joint }, i) =>
      transmission[i].coefficient && !summed.has(joint)
        ? within(range, times(joint.actuatorRange, 1 / transmission[i].coefficient))
        : range,
    within(spec.range('forcerange', 'forcelimited'), target.actuatorRange),
  );
  const isDisabled =
    !context.isOn('actuation') || context.option.list('actuatorgroupdisable').includes(spec.number('group'));
  return {
    name,
    transmission,
    gain: isDisabled ? [0, 0, 0] : gain,
    bias: isDisabled ? [0, 0, 0] : bias,
    controlRange: context.isOn('clampctrl')
      ? rangeOf(spec, 'ctrl', target, dynamics === 'integrator' ? 0 : share)
      : UNBOUNDED,
    forceRange,
    ...(summed.has(first) && { jointBound: { range: first.actuatorRange, includesWeight: first.rangeIncludesWeight } }),
    dynamics,
    timeConstant: Math.max(law.timeConstant, 1e-15),
    activationRange: rangeOf(spec, 'act', target, dynamics === 'integrator' ? share : 0),
    isEarly: spec.flag('actearly'),
  };
}

const gearOf = (spec: Spec): number => spec.numbers('gear', [1, 0, 0, 0, 0, 0], 1)[0];

/** Also marks the joints that they drive. */
export function readActuators(context: Context, tree: BodyTree, tendons: Tendons): ActuatorModel[] {
  const specs = entriesOf(context.root, 'actuator').map((element) => context.defaults.specOf(element));
  const targets = specs.map((spec) => targetOf(spec, tendons));
  const named = new Names<Spec>('actuator');
  for (const [i, spec] of specs.entries()) {
    const { terms } = targets[i];
    named.add(spec.text('name'), spec, spec.element);
    const [armature, damping] = [spec.nonNegative('armature'), spec.linear('damping')];
    if (terms.length > 1 && armature + damping > 0) {
      throw unsupported(spec.element, "an actuator's own armature or damping on a tendon", 'Give them to the joints.');
    }
    for (const { joint, coefficient } of terms) {
      const ratio = gearOf(spec) * coefficient;
      joint.isDriven = true;
      joint.armature += ratio * ratio * armature;
      joint.damping += ratio * ratio * damping;
    }
  }
  const summed = jointsWithSums(
    context,
    tree.list.flatMap(({ joints }) => joints),
    specs,
    targets,
  );
  let reflected: ((target: Target) => number) | undefined;
  const inertiaOf = (target: Target): number => {
    reflected ??= reflectedInertias(tree.list);
    return reflected(target);
  };
  const free = new FreeNames(specs.map((spec) => spec.text('name')));
  return specs.map((spec, i) => {
    const name = spec.text('name') ?? free.take(spec.text('tendon') ?? targets[i].terms[0].joint.name);
    return readActuator(context, spec, name, targets[i], inertiaOf, summed);
  });
}

/** Gives each joint the efforts that its actuators and those of its mimics can exert, for Linkwork's drives to keep to. */
export function limitEfforts(actuators: readonly ActuatorModel[], joints: readonly Joint[]): void {
  const byName = new Map(joints.map((joint) => [joint.name, joint]));
  const efforts = new Map<Joint, Interval>();
  const widen = ([lower, upper]: Interval = [0, 0], [least, most]: Interval): Interval => [
    lower + Math.min(0, least),
    upper + Math.max(0, most),
  ];
  for (const { transmission, gain, bias, dynamics, controlRange, activationRange, forceRange } of actuators) {
    const isMotor = ![gain[1], gain[2], ...bias].some(Boolean);
    const forces = isMotor
      ? within(times(dynamics === 'integrator' ? activationRange : controlRange, gain[0]), forceRange)
      : forceRange;
    for (const { joint: name, coefficient } of transmission) {
      const joint = byName.get(name) as Joint;
      efforts.set(joint, widen(efforts.get(joint), times(forces, coefficient)));
    }
  }
  for (const [{ name, mimic, actuatorRange }, sum] of efforts) {
    const leader = byName.get(mimic?.joint ?? name) as Joint;
    leader.effortRange = widen(leader.effortRange, times(within(sum, actuatorRange), mimic?.multiplier ?? 1));
  }
}
