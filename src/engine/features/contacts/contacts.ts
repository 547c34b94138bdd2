import type { Section } from '../../../ecs/snapshot-format.ts';
import type { Solid } from '../../../geometry/piece.ts';
import { SolidPair } from '../../../geometry/solid-pair.ts';
import { pairKey } from '../../../systems/collision/broad-phase.ts';
import type { Feature } from '../../feature.ts';

/** What the pairs of bodies remember from step to step. */
export const contacts: Feature = {
  inputs: {},
  save({ detector }) {
    const pairs = detector.pairs.filter((pair) => pair.solids || pair.patch.count > 0 || pair.touching);
    const keys = pairs.map(({ a, b }) => pairKey(a, b));
    return [
      { name: 'Contact.points', keys, rows: pairs.map(({ patch }) => patch.save()) },
      { name: 'Contact.search', keys, rows: pairs.map(({ solids }) => solids?.memory ?? new Float64Array(0)) },
      { name: 'Contact.touching', keys, rows: pairs.map(({ touching }) => Float64Array.of(touching ? 1 : 0)) },
    ];
  },
  load({ world, detector }, take) {
    const [points, search, touching] = ['points', 'search', 'touching'].map(
      (name) => take(`Contact.${name}`) as Section,
    );
    const rowOf = new Map(points.keys.map((key, row) => [key, row]));
    for (const pair of detector.pairs) {
      const row = rowOf.get(pairKey(pair.a, pair.b)) ?? -1;
      pair.patch.load(points.rows[row] ?? new Float64Array(0));
      pair.touching = touching.rows[row]?.[0] === 1;
      pair.solids = pair.a && new SolidPair(pair.a.solid as Solid, pair.b.solid as Solid);
      if (pair.solids?.memory.length === search.rows[row]?.length) pair.solids?.memory.set(search.rows[row]);
    }
    detector.detect();
    world.events.length = 0;
  },
  reset: ({ detector }) => detector.restart(() => true),
};
