import { checkChoice, checkDistinct } from '../../../base/checks.ts';
import type { PropSpec } from '../../../components/bodies.ts';
import { Orientation } from '../../../components/state.ts';
import { type Feature, isSameData } from '../../feature.ts';
import { checkFreeName, partNamed } from '../../names.ts';
import { despawnParts } from '../bodies/parts.ts';
import { linkNamesOf, type StoredRobots } from '../robots/stored-robots.ts';
import { type StoredProp, withCopies, withoutCopies } from './mesh-shape.ts';
import { checkPropSpec } from './prop-spec.ts';
import { sendToStart, spawnProp } from './spawn.ts';

type PropInput = { type: 'addProp'; spec: PropSpec } | { type: 'removeProp'; name: string };

export const props: Feature<PropInput, { props: readonly StoredProp[] }> = {
  components: [Orientation],
  inputs: {
    addProp: {
      check(world, { spec }) {
        checkFreeName(world, spec.name);
        checkPropSpec(world, spec);
      },
      apply: ({ world }, { spec }) => spawnProp(world, spec),
    },
    removeProp: {
      check(world, { name }) {
        const names = world.props.map(({ spec }) => spec.name);
        checkChoice('The body to remove', name, names);
      },
      apply: ({ world }, { name }) => despawnParts(world, partNamed(world, name).owner),
    },
  },
  scene: {
    describe: (world) => ({ props: withCopies(world.props.map(({ spec }) => spec)) }),
    check(world, scene: StoredRobots & { props: readonly StoredProp[] }) {
      for (const spec of withoutCopies(scene.props)) checkPropSpec(world, spec);
      checkDistinct('The names in a scene', [...linkNamesOf(world, scene), ...scene.props.map(({ name }) => name)]);
    },
    prune(world, scene) {
      const wanted = new Map(withoutCopies(scene.props).map((spec) => [spec.name, spec]));
      for (const prop of world.props) if (!isSameData(prop.spec, wanted.get(prop.spec.name))) despawnParts(world, prop);
    },
    build(world, scene) {
      for (const spec of withoutCopies(scene.props)) if (!world.findPart(spec.name)) spawnProp(world, spec);
      world.entities.reorder(scene.props.map(({ name }) => partNamed(world, name).entity));
      world.revision++;
    },
  },
  reset({ world }) {
    for (const prop of world.props) sendToStart(world, prop);
  },
};
