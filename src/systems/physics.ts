import type { System } from '../ecs/schedule.ts';
import type { World } from '../ecs/world.ts';
import type { Detector } from './collision/detector.ts';
import { rememberTargets } from './physics/drives.ts';
import { Stepper } from './physics/stepper.ts';

/**
 * From drive commands and contacts to the next joint and body state. A tick that fails changes none of it.
 * `betweenSteps` runs within a tick of several steps, once poses and contacts have caught up.
 */
export function physicsSystem(world: World, detector: Detector, betweenSteps: (stepsLeft: number) => void): System {
  const stepper = new Stepper(world, detector);
  const { joint, actuator, passiveJoint, transform, velocity, orientation, energyAccount, wakeful, tension } = world;
  const stores = [joint, actuator, passiveJoint, transform, velocity, orientation, energyAccount, wakeful, tension];
  const arrays = (): Float64Array[] => stores.flatMap((store) => Object.values<Float64Array>(store));
  /** A plain step changes nothing until it has succeeded, so the state is copied only for a tick that is more. */
  let before: Float64Array[] | undefined;
  stepper.onDetour = () => {
    before ??= arrays().map((array) => array.slice());
  };

  function takeSteps(): void {
    if (world.stepsPerTick > 1) stepper.onDetour();
    for (let stepsLeft = world.stepsPerTick - 1; stepsLeft >= 0; stepsLeft--) {
      stepper.timing.later = stepsLeft * world.step;
      stepper.step();
      if (stepsLeft === 0) break;
      stepper.catchUp();
      betweenSteps(stepsLeft);
    }
  }

  return {
    name: 'physics',
    run(): void {
      detector.refresh();
      try {
        takeSteps();
      } catch (error) {
        if (!before) throw error;
        for (const [i, array] of arrays().entries()) array.set(before[i]);
        stepper.catchUp();
        throw error;
      } finally {
        before = undefined;
      }
      for (let i = 0; i < world.robots.length; i++) rememberTargets(world, world.robots[i]);
      world.clock.tick++;
    },
  };
}
