import { checkFraction, checkNonNegative, checkOptions } from '../../../base/checks.ts';
import { Surface } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import type { Feature } from '../../feature.ts';
import { surfaceNamed } from '../../names.ts';

export interface SurfaceOptions {
  readonly friction?: number;
  readonly restitution?: number;
}

type SurfaceInput = { type: 'surface'; name: string; friction: number; restitution: number };

export function surfaceInput(world: World, name: string, surface: SurfaceOptions): SurfaceInput {
  checkOptions('setSurface', surface, ['friction', 'restitution']);
  const entity = surfaceNamed(world, name);
  const friction = checkNonNegative('friction', surface.friction ?? world.surface.friction[entity]);
  const restitution = checkFraction('restitution', surface.restitution ?? world.surface.restitution[entity]);
  return { type: 'surface', name, friction, restitution };
}

export const surfaces: Feature<SurfaceInput> = {
  components: [Surface],
  inputs: {
    surface: {
      check: (world, { name, friction, restitution }) =>
        surfaceInput(world, name, { friction: friction ?? NaN, restitution: restitution ?? NaN }),
      apply({ world }, { name, friction, restitution }) {
        world.surface.friction[surfaceNamed(world, name)] = friction;
        world.surface.restitution[surfaceNamed(world, name)] = restitution;
      },
    },
  },
};
