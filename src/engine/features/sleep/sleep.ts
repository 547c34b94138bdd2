import type { PropSpec } from '../../../components/bodies.ts';
import { Wakeful } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import type { Feature } from '../../feature.ts';
import { partNamed } from '../../names.ts';

/** The inputs that name a body, beside which sleepers may have lost their rest. */
type Disturbance =
  | { type: 'surface' | 'force' | 'teleportBody'; name: string }
  | { type: 'addProp'; spec: PropSpec }
  | { type: 'settings' | 'addRobot' };

function wakeAll(world: World): void {
  for (const prop of world.props) if (prop.dofCount > 0) world.entities.add(prop.links[0].entity, Wakeful);
}

/** Props that have lain still for a while cost nothing, until they are disturbed. The physics puts them to sleep. */
export const sleep: Feature = {
  components: [Wakeful],
  inputs: {},
  // A snapshot then says which sleep, unless it is from a release in which none did.
  scene: { describe: () => ({}), check() {}, build: wakeAll },
  reset: ({ world }) => wakeAll(world),
  followed: ['surface', 'force', 'teleportBody', 'addProp', 'settings', 'addRobot'],
  follow({ world, detector }, given) {
    const input = given as Disturbance;
    if (input.type === 'settings' || input.type === 'addRobot') wakeAll(world);
    else if (input.type === 'addProp' && input.spec.fixed) detector.wakeAround(partNamed(world, input.spec.name));
    else if (input.type === 'surface' || input.type === 'force' || input.type === 'teleportBody') {
      const part = world.findPart(input.name);
      if (!part) wakeAll(world);
      else if (input.type !== 'force' && !part.moves) detector.wakeAround(part);
      else detector.wake(part);
    }
  },
};
