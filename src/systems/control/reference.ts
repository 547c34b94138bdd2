import type { Controller } from '../../components/controllers.ts';
import { POSITION_MODE, VELOCITY_MODE } from '../../components/state.ts';
import type { World } from '../../ecs/world.ts';
import { clamp } from '../../math/elementary.ts';

/**
 * Gives the loop its reference with `stepsLeft` steps of the tick to go. A drive's target is where the joint should be
 * once the tick is over, so the reference is traced back from there.
 */
export function writeReference(world: World, { robot, loop }: Controller, stepsLeft: number): void {
  const { drive, servo, limits, step } = world;
  const left = stepsLeft * step;
  // The implicit integrator's velocity is the mean over the step before.
  const lag = world.settings.integrator === 'implicit' ? step / 2 : 0;
  for (let i = 0; i < robot.joints.length; i++) {
    const joint = robot.joints[i];
    const target = drive.target[joint];
    let position = world.joint.position[joint];
    let velocity = world.joint.velocity[joint];
    let acceleration = 0;
    if (drive.mode[joint] === POSITION_MODE) {
      acceleration = servo.acceleration[joint];
      position = target - left * (servo.velocity[joint] - (left * acceleration) / 2);
      velocity = servo.velocity[joint] - (left + lag) * acceleration;
    } else if (drive.mode[joint] === VELOCITY_MODE) {
      const unbounded = servo.position[joint] + (world.stepsPerTick - stepsLeft) * step * target;
      position = clamp(unbounded, limits.lower[joint], limits.upper[joint]);
      velocity = position === (target > 0 ? limits.upper[joint] : limits.lower[joint]) ? 0 : target;
    }
    loop.position[i] = position;
    loop.velocity[i] = velocity;
    loop.acceleration[i] = acceleration;
  }
}

/** After a tick: its rates are used up, so a reference that nobody renews stands still. */
export function retireReference({ servo }: World, { robot, loop }: Controller): void {
  for (let i = 0; i < robot.joints.length; i++) {
    const joint = robot.joints[i];
    servo.position[joint] = loop.position[i];
    servo.velocity[joint] = servo.acceleration[joint] = 0;
  }
}
