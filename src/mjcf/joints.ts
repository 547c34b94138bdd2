import { type Pose, rotate, transformPoint } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import { type Interval, UNBOUNDED } from '../model/machinery.ts';
import type { JointModel } from '../model/robot-model.ts';
import type { XmlElement } from '../model/xml.ts';
import { direction } from './compiler.ts';
import type { Context } from './context.ts';
import { Spec, unsupported } from './spec.ts';

/** In its body's frame, in radians and metres. Equalities and actuators have their say in it too. */
export interface Joint {
  readonly name: string;
  readonly element: XmlElement;
  readonly type: 'hinge' | 'slide' | 'ball' | 'free';
  readonly position: Vec3;
  readonly axis: Vec3;
  readonly reference: number;
  readonly springPosition: number;
  readonly friction: number;
  /** What all its actuators together may exert. */
  readonly actuatorRange: Interval;
  /** Whether gravity compensation counts against that range. */
  readonly rangeIncludesWeight: boolean;
  /** Its `springdamper`, which becomes a stiffness and a damping once the inertia is known. */
  readonly tuning?: { readonly timeConstant: number; readonly dampingRatio: number };
  stiffness: number;
  armature: number;
  damping: number;
  range: Interval;
  isDriven: boolean;
  effortRange?: Interval;
  mimic?: JointModel['mimic'];
}

export const isScalar = ({ type }: Joint): boolean => type === 'hinge' || type === 'slide';

export function readJoint(context: Context, element: XmlElement, name: string, inherited: string, frame: Pose): Joint {
  const { compiler, defaults, isOn } = context;
  // A <freejoint> takes nothing from the defaults.
  const spec = element.name === 'freejoint' ? new Spec([element]) : defaults.specOf(element, inherited);
  const type = element.name === 'freejoint' ? 'free' : spec.choice('type', ['hinge', 'slide', 'ball', 'free']);
  const unit = type === 'slide' ? 1 : compiler.angle;
  const isConstrained = (flag: string): boolean => isOn(flag) && isOn('constraint');
  const [lower, upper] = type !== 'free' && isConstrained('limit') ? spec.range('range', 'limited') : UNBOUNDED;
  const hasAxis = type === 'hinge' || type === 'slide';
  const [timeConstant, dampingRatio] = spec.numbers('springdamper', [0, 0]);
  const isTuned = timeConstant > 0 && dampingRatio > 0;
  if (isTuned && !hasAxis) throw unsupported(element, `springdamper on a ${type} joint`, 'Give stiffness and damping.');
  const stiffness = isOn('spring') && isOn('passive') ? spec.linear('stiffness') : 0;
  if (type === 'free' && stiffness > 0)
    throw unsupported(element, 'a spring on a free joint', 'Use three slides and a ball.');
  return {
    name,
    element,
    type,
    position: type === 'free' || type === 'slide' ? [0, 0, 0] : transformPoint(frame, spec.vector('pos')),
    axis: hasAxis ? rotate(frame.quaternion, direction(spec.vector('axis', [0, 0, 1]), element, 'axis')) : [0, 0, 1],
    reference: hasAxis ? unit * spec.number('ref') : 0,
    stiffness,
    springPosition: hasAxis ? unit * spec.number('springref') : 0,
    friction: isConstrained('frictionloss') ? spec.nonNegative('frictionloss') : 0,
    actuatorRange: spec.range('actuatorfrcrange', 'actuatorfrclimited'),
    rangeIncludesWeight: spec.flag('actuatorgravcomp'),
    armature: spec.nonNegative('armature'),
    damping: isOn('damper') && isOn('passive') ? spec.linear('damping') : 0,
    range: [unit * lower, unit * upper],
    isDriven: false,
    ...(isTuned && { tuning: { timeConstant, dampingRatio } }),
  };
}
