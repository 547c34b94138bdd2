import { checkFraction, checkNonNegative, checkOptions } from '../../../base/checks.ts';
import { Surface } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { checkVec3, type Vector } from '../../../math/checks.ts';
import { vec3 } from '../../../math/vector.ts';
import type { Feature } from '../../feature.ts';
import { surfaceNamed } from '../../names.ts';

export interface SurfaceOptions {
  /** Two surfaces rub with the smaller of their coefficients. Default 1. */
  readonly friction?: number;
  /** Two surfaces bounce with the larger of theirs, from 0 to 1. Default 0. */
  readonly restitution?: number;
  /** In metres: the greatest resisting torque over the normal force. The larger of two surfaces' counts. Default 0. */
  readonly rollingFriction?: number;
  readonly spinningFriction?: number;
}

export interface SurfaceChange extends SurfaceOptions {
  /** A belt: the surface moves, in its body's axes, and the body does not. */
  readonly velocity?: Vector;
}

/** An input from a release that had no rolling or spinning friction, or belts, lacks them. */
type SurfaceInput = { type: 'surface'; name: string; friction: number; restitution: number } & SurfaceChange;

export function surfaceInput(world: World, name: string, given: SurfaceChange): SurfaceInput {
  checkOptions('setSurface', given, ['friction', 'restitution', 'rollingFriction', 'spinningFriction', 'velocity']);
  const [entity, { friction, restitution, rolling, spinning, velocity }] = [surfaceNamed(world, name), world.surface];
  return {
    type: 'surface',
    name,
    friction: checkNonNegative('friction', given.friction ?? friction[entity]),
    restitution: checkFraction('restitution', given.restitution ?? restitution[entity]),
    rollingFriction: checkNonNegative('rollingFriction', given.rollingFriction ?? rolling[entity]),
    spinningFriction: checkNonNegative('spinningFriction', given.spinningFriction ?? spinning[entity]),
    velocity: checkVec3('velocity', given.velocity ?? vec3(velocity, 3 * entity)),
  };
}

/** What is left out gets its default. */
export function writeSurface({ surface }: World, entity: number, given: SurfaceOptions): void {
  surface.friction[entity] = given.friction ?? 1;
  surface.restitution[entity] = given.restitution ?? 0;
  surface.rolling[entity] = given.rollingFriction ?? 0;
  surface.spinning[entity] = given.spinningFriction ?? 0;
}

export const surfaces: Feature<SurfaceInput> = {
  components: [Surface],
  inputs: {
    surface: {
      check: (world, { type, name, friction, restitution, ...rest }) =>
        surfaceInput(world, name, { ...rest, friction: friction ?? NaN, restitution: restitution ?? NaN }),
      apply({ world }, input) {
        const entity = surfaceNamed(world, input.name);
        writeSurface(world, entity, input);
        world.surface.velocity.set(input.velocity ?? [0, 0, 0], 3 * entity);
      },
    },
  },
};
