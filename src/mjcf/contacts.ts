import type { ContactPair } from '../model/machinery.ts';
import type { BodyTree } from './bodies.ts';
import type { Context } from './context.ts';
import { type Geom, surfaceOf } from './geoms.ts';
import type { Scene } from './scene.ts';
import { entriesOf, Spec } from './spec.ts';

interface GeomPair {
  readonly geoms: readonly Geom[];
  readonly surface: ContactPair['surface'];
}

/** Also marks the geoms that the pairs name. */
export function readGeomPairs({ root, defaults, isOn, notModelled }: Context, tree: BodyTree): GeomPair[] {
  const elements = isOn('contact') && isOn('constraint') ? entriesOf(root, 'contact') : [];
  return elements
    .filter(({ name }) => name === 'pair')
    .map((element) => {
      const spec = defaults.specOf(element);
      const geoms = [tree.geoms.of(spec, 'geom1'), tree.geoms.of(spec, 'geom2')];
      for (const geom of geoms) geom.isPaired = true;
      const [along, across, spinning, rolling] = spec.numbers('friction', [1, 1, 0.005, 0.0001, 0.0001], 1);
      if (along !== across && spec.list('friction').length > 1) {
        notModelled(
          'anisotropy',
          element,
          `Friction is the same in all directions: this pair's is ${along}.`,
          'Give both directions one value.',
        );
      }
      return { geoms, surface: surfaceOf(spec, [along, spinning, rolling]) };
    });
}

/** By link and part. A <pair> outranks an <exclude>, and so comes later. */
export function contactPairsOf(
  { root }: Context,
  tree: BodyTree,
  scene: Scene,
  geomPairs: readonly GeomPair[],
): ContactPair[] {
  const namesOf = (spec: Spec, attribute: string): string[] => {
    const body = tree.bodies.of(spec, attribute);
    // Each geom of the world is a part of its own.
    return (body.parent ? [body] : body.geoms).map((each) => scene.holderOf(each).name);
  };
  const excluded = entriesOf(root, 'contact')
    .filter(({ name }) => name === 'exclude')
    .map((element) => new Spec([element]))
    .flatMap((spec) =>
      namesOf(spec, 'body1').flatMap((bodyA) => namesOf(spec, 'body2').map((bodyB) => ({ bodyA, bodyB }))),
    );
  const included = geomPairs.map(({ geoms: [a, b], surface }) => ({
    bodyA: scene.holderOf(a).name,
    bodyB: scene.holderOf(b).name,
    surface,
  }));
  return [...excluded, ...included];
}
