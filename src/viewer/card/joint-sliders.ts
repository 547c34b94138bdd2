import type { DriveMode } from '../../components/state.ts';
import { clamp } from '../../math/elementary.ts';
import { slidingJoints } from '../../model/robot-model.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import type { App } from '../app.ts';
import { fixed } from '../ui/dom.ts';
import type { SliderSpec } from './slider-list.ts';

/** How far a slider reaches where the joint has no limit, in SI units. Typed values may go further. */
const UNLIMITED: Record<DriveMode, number> = { position: Math.PI, velocity: Math.PI, torque: 100 };
const NEAR_LIMIT = 0.98;

export function command(robot: RobotHandle, mode: DriveMode, values: number[] | Record<string, number>): void {
  if (mode === 'position') robot.setJointPositions(values);
  else if (mode === 'velocity') robot.setJointVelocities(values);
  else robot.setJointTorques(values);
}

function measure(robot: RobotHandle, mode: DriveMode): number[] {
  if (mode === 'position') return robot.getJointPositions();
  return mode === 'velocity' ? robot.getJointVelocities() : robot.getJointTorques();
}

/** Commands that change the drive mode with the least upset: stay here, stand still, or carry the arm's weight. */
export function neutralCommands(robot: RobotHandle, mode: DriveMode): number[] {
  const q = robot.getJointPositions();
  const wanted = mode === 'torque' ? robot.dynamics.gravityTorques(q) : mode === 'position' ? q : q.map(() => 0);
  return limitsOf(robot, mode).map(([lower, upper], i) => clamp(wanted[i], lower, upper));
}

function limitsOf({ robot }: RobotHandle, mode: DriveMode): [number, number][] {
  if (mode === 'velocity') return robot.velocityLimits.map((speed) => [-speed, speed]);
  return mode === 'position' ? robot.jointLimits : robot.torqueLimits;
}

function unitOf(
  mode: DriveMode,
  slides: boolean,
  angles: App['angles'],
): { unit: string; factor: number; digits: number } {
  if (mode === 'torque') return { unit: slides ? 'N' : 'N·m', factor: 1, digits: 2 };
  const rate = mode === 'velocity' ? '/s' : '';
  if (slides) return { unit: `m${rate}`, factor: 1, digits: 4 };
  if (angles === 'rad') return { unit: `rad${rate}`, factor: 1, digits: 3 };
  return { unit: `°${rate}`, factor: 180 / Math.PI, digits: 1 };
}

function torqueNote(torque: number, [least, most]: readonly number[], unit: string) {
  const limit = torque < 0 ? -least : most;
  const digits = limit < 10 ? 2 : limit < 100 ? 1 : 0;
  if (limit === Infinity) return { text: `${fixed(Math.abs(torque), 1)} ${unit}`, alert: false };
  const text = `${fixed(Math.abs(torque), digits)} / ${Number(limit.toPrecision(3))} ${unit}`;
  return { text, alert: limit > 0 && Math.abs(torque) > NEAR_LIMIT * limit };
}

/** A slider for each joint of the chosen robot, which commands it in its present drive mode, or if passive, places it. */
export function jointSliders(app: App): SliderSpec[] {
  const { robot, angles } = app;
  const { torqueLimits } = robot.robot;
  const sliding = slidingJoints(robot.model);
  const { passive } = robot.context.robot.spec;
  return robot.getDriveModes().map((driven, i) => {
    const mode = passive || driven === 'actuator' ? 'position' : driven;
    const name = robot.jointNames[i];
    const { unit, factor, digits } = unitOf(mode, sliding[i], angles);
    const [lower, upper] = limitsOf(robot, mode)[i];
    const shown = (limit: number) => factor * (Number.isFinite(limit) ? limit : Math.sign(limit) * UNLIMITED[mode]);
    return {
      name,
      unit,
      digits,
      range: [shown(lower), shown(upper)],
      target: () => factor * (passive ? robot.getJointPositions() : robot.getJointTargets())[i],
      measured: () => factor * measure(robot, mode)[i],
      note: () => torqueNote(robot.getJointTorques()[i], torqueLimits[i], sliding[i] ? 'N' : 'N·m'),
      set(value) {
        app.takeOver();
        const wanted = clamp(value / factor, lower, upper);
        if (passive) robot.resetJointState(robot.getJointPositions().with(i, wanted));
        else command(robot, mode, { [name]: wanted });
      },
    };
  });
}

/** A slider for each of the file's actuators, in its own units. */
export function actuatorSliders(app: App): SliderSpec[] {
  const { robot } = app;
  return (robot.model.machinery?.actuators ?? []).map(({ name, controlRange: [lower, upper] }, i) => {
    const range = upper < Infinity ? ([lower, upper] as const) : ([-Math.PI, Math.PI] as const);
    const span = range[1] - range[0];
    return {
      name,
      unit: 'ctrl',
      digits: span > 50 ? 1 : span > 0.5 ? 3 : 4,
      range,
      target: () => robot.getControls()[i],
      set(value) {
        app.takeOver();
        robot.setControls({ [name]: clamp(value, lower, upper) });
      },
    };
  });
}
