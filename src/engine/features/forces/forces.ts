import { checkOptions, invalid } from '../../../base/checks.ts';
import { ExternalForce } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { checkVec3, type Vector } from '../../../math/checks.ts';
import type { Vec3 } from '../../../math/vector.ts';
import type { Feature } from '../../feature.ts';
import { partNamed } from '../../names.ts';

export interface ExternalLoad {
  /** In world axes. */
  readonly force?: Vector;
  readonly torque?: Vector;
  /** Where the force acts, in the body's own frame. Default: its origin. */
  readonly point?: Vector;
}

type ForceInput = { type: 'force'; name: string; force: Vec3; torque: Vec3; point: Vec3 };

export function forceInput(world: World, name: string, load: ExternalLoad): ForceInput {
  checkOptions('setExternalForce', load, ['force', 'torque', 'point']);
  if (!partNamed(world, name, 'body').moves) throw invalid('The body to push', 'a link or prop that can move', name);
  const [force, torque, point] = (['force', 'torque', 'point'] as const).map((key) =>
    checkVec3(key, load[key] ?? [0, 0, 0]),
  );
  return { type: 'force', name, force, torque, point };
}

export const forces: Feature<ForceInput> = {
  components: [ExternalForce],
  inputs: {
    force: {
      check: (world, { name, force, torque, point }) =>
        forceInput(world, name, { force: force ?? [], torque: torque ?? [], point: point ?? [] }),
      apply({ world }, input) {
        const { entities } = world;
        const { entity } = partNamed(world, input.name);
        if ([...input.force, ...input.torque].some((value) => value !== 0)) {
          entities.add(entity, ExternalForce);
          for (const field of ['force', 'torque', 'point'] as const)
            world.externalForce[field].set(input[field], 3 * entity);
        } else {
          entities.remove(entity, ExternalForce);
        }
      },
    },
  },
  reset({ world }) {
    for (const { entity } of world.forced) world.entities.remove(entity, ExternalForce);
  },
};
