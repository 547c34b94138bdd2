import type { Part, Prop, Robot } from '../../components/bodies.ts';
import { ExternalForce } from '../../components/state.ts';
import type { Evaluator } from '../../dynamics/evaluator.ts';
import type { World } from '../../ecs/world.ts';
import { dot6 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, transformByFrame } from '../../math/frame.ts';

const wrench = new Float64Array(6);
const lever = new Float64Array(3);

/** Leaves torque and force in `wrench`, for a force whose point is `lever` from the reference. */
function writeWrench({ externalForce: { force, torque } }: World, { entity }: Part): void {
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    wrench[i] = torque[3 * entity + i] + lever[j] * force[3 * entity + k] - lever[k] * force[3 * entity + j];
    wrench[3 + i] = force[3 * entity + i];
  }
}

/** Takes the external forces on a robot's links out of its bias forces. */
export function applyToRobot(world: World, robot: Robot, evaluator: Evaluator): void {
  const { frames, motions, bias, columnDofs, columnParents } = evaluator;
  for (const part of world.forced) {
    if (part.owner !== robot) continue;
    transformByFrame(lever, 0, frames, FRAME_SIZE * part.link, world.externalForce.point, 3 * part.entity);
    for (let i = 0; i < 3; i++) lever[i] -= frames[FRAME_ORIGIN + i];
    writeWrench(world, part);
    for (let column = evaluator.mechanism.tree.links[part.link].column; column >= 0; column = columnParents[column]) {
      bias[columnDofs[column]] -= dot6(motions, 6 * column, wrench, 0);
    }
  }
}

/** Writes the external torque about a prop's centre of mass, then the force. Returns whether it has any. */
export function findWrenchOnProp(world: World, { links: [part], centre }: Prop, out: Float64Array): boolean {
  if (!world.entities.has(part.entity, ExternalForce)) return false;
  transformByFrame(
    lever,
    0,
    world.transform.frame,
    FRAME_SIZE * part.entity,
    world.externalForce.point,
    3 * part.entity,
  );
  for (let i = 0; i < 3; i++) lever[i] -= centre[i];
  writeWrench(world, part);
  out.set(wrench);
  return true;
}
