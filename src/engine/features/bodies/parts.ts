import { Part, type Prop, type Robot } from '../../../components/bodies.ts';
import { Surface, Transform, Velocity } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { PATH_SIZE } from '../../../geometry/timeline.ts';

/** Makes the entity of a link or prop. One that moves has its `views` from its owner's `swept`. */
export function spawnPart(
  world: World,
  key: string,
  fields: Omit<Part, 'entity' | 'box' | 'path'>,
  views?: Pick<Part, 'box' | 'path'>,
): Part {
  const { name, owner, link, moves, visuals, collisions, solid, rule } = fields;
  const entity = world.entities.create(key, Transform, Velocity, Surface);
  const { box, path } = views ?? { box: new Float64Array(6), path: new Float64Array(PATH_SIZE) };
  const part = { name, entity, owner, link, moves, visuals, collisions, solid, rule, box, path };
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
