import type { Pair } from '../../../components/bodies.ts';
import type { Section } from '../../../ecs/snapshot-format.ts';
import { CONTACT_SIZE, PRIMITIVES } from '../../../geometry/contact-patch.ts';
import type { Solid } from '../../../geometry/solid.ts';
import type { Feature } from '../../feature.ts';
import { partNamed } from '../../names.ts';

/** What the pairs of bodies remember from step to step. */
export const contacts: Feature = {
  inputs: {},
  save({ detector: { pairs } }) {
    const keys = pairs.map(({ a, b }) => JSON.stringify([a?.name, b.name]));
    return [
      { name: 'Contact.points', keys, rows: pairs.map(({ patch }) => patch.save()) },
      { name: 'Contact.search', keys, rows: pairs.map(({ solids }) => solids.memory) },
      { name: 'Contact.touching', keys, rows: pairs.map(({ touching }) => Float64Array.of(touching ? 1 : 0)) },
    ];
  },
  load({ world, detector }, take) {
    const [points, search, touching] = ['points', 'search', 'touching'].map(
      (name) => take(`Contact.${name}`) as Section,
    );
    detector.clear();
    for (const [row, key] of points.keys.entries()) {
      const [nameA, nameB] = JSON.parse(key);
      const pair = detector.adopt(nameA === null ? undefined : partNamed(world, nameA), partNamed(world, nameB));
      if (!pair) continue;
      pair.patch.load(points.rows[row]);
      pair.touching = touching.rows[row][0] === 1;
      // Without its memory, as in a snapshot of other shapes, a pair is searched afresh.
      if (pair.solids.memory.length === search.rows[row].length) pair.solids.memory.set(search.rows[row]);
      dropStrays(pair);
    }
    detector.detect();
    world.events.length = 0;
  },
  reset: ({ detector }) => detector.restart(() => true),
};

/** A snapshot of other shapes may name primitives that these do not have. */
function dropStrays({ patch, solids }: Pair): void {
  const has = ({ pieces, tree }: Solid, primitive: number): boolean =>
    Number.isInteger(primitive) && primitive < pieces.length && -primitive <= (tree?.mesh.count ?? 0);
  for (let at = PRIMITIVES; at < patch.end; at += CONTACT_SIZE) {
    if (!has(solids.a, patch.contacts[at]) || !has(solids.b, patch.contacts[at + 1])) patch.clear();
  }
}
