import { Part, type Prop, type Robot } from '../../../components/bodies.ts';
import { Surface, Transform, Velocity } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';

/** Makes the entity of a link or prop. */
export function spawnPart(world: World, key: string, fields: Omit<Part, 'entity'>): Part {
  const { name, owner, link, moves, visuals, collisions, solid } = fields;
  const entity = world.entities.create(key, Transform, Velocity, Surface);
  const part = { name, entity, owner, link, moves, visuals, collisions, solid };
  world.entities.attach(entity, Part, part);
  world.revision++;
  return part;
}

export function despawnParts(world: World, { links }: Robot | Prop): void {
  for (const { entity, solid } of links) {
    world.entities.destroy(entity);
    world.shapes.release(solid?.pieces ?? []);
  }
  world.revision++;
}
