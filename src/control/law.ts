/** Each law's gains. A gain has a value for each of the controller's joints, or for each world axis. */
export const GAIN_NAMES = {
  pd: ['kp', 'kd'],
  pid: ['kp', 'kd', 'ki', 'integralLimit'],
  gravityCompensation: ['kd'],
  feedforward: [],
  pdFeedforward: ['kp', 'kd'],
  computedTorque: ['kp', 'kd'],
  robust: ['kp', 'kd', 'slope', 'switchingGain', 'boundaryLayer'],
  adaptive: ['kp', 'kd', 'adaptationRate'],
  impedance: ['stiffness', 'damping', 'rotationalStiffness', 'rotationalDamping', 'postureStiffness', 'jointDamping'],
  function: [],
} as const;

export type ControllerType = keyof typeof GAIN_NAMES;
export type GainName = (typeof GAIN_NAMES)[ControllerType][number];
export type Gains = { readonly [Name in GainName]?: readonly number[] };

export const AXIS_GAINS: readonly GainName[] = ['stiffness', 'damping', 'rotationalStiffness', 'rotationalDamping'];

/** Their gains ask for accelerations, which the model turns into torques. */
export const ACCELERATION_LAWS: readonly ControllerType[] = ['computedTorque', 'robust', 'adaptive'];

/** A control law as plain data. */
export interface Law {
  readonly type: ControllerType;
  /** Indices into the robot's joint names. */
  readonly joints: readonly number[];
  /** Those that were given. The others follow the time step. */
  readonly gains: Gains;
  /** The link that carries the payload, and whose frame an impedance holds. */
  readonly link: number;
  /** A point mass that the law adds to its model, at the link's origin. */
  readonly payload: number;
  /** Whether PD and PID add the torques that gravity asks for. */
  readonly compensateGravity: boolean;
}
