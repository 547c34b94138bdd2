import { Rendered } from '../components/state.ts';
import type { System } from '../ecs/schedule.ts';
import type { World } from '../ecs/world.ts';
import { FRAME_SIZE, readFrame } from '../math/frame.ts';

/** Keeps each body's last two poses, which the viewport blends once a frame. */
export function renderSystem(world: World): System {
  return { name: 'render', run: () => keepPoses(world, false) };
}

/** After a jump both poses are the new one, so that nothing is drawn in between. */
export function keepPoses(world: World, jumped: boolean): void {
  const store = world.entities.store(Rendered);
  for (const { entity } of world.parts) {
    if (jumped && !world.entities.has(entity, Rendered)) world.entities.add(entity, Rendered);
    const { position, quaternion } = readFrame(world.transform.frame, FRAME_SIZE * entity);
    const pose = [...position, ...quaternion];
    store.previous.set(jumped ? pose : store.current.subarray(7 * entity, 7 * entity + 7), 7 * entity);
    store.current.set(pose, 7 * entity);
  }
}
