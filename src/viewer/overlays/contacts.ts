import type { Contact } from '../../engine/queries/world-queries.ts';
import { add, norm, scale } from '../../math/vector.ts';
import type { App } from '../app.ts';
import { fixed } from '../ui/dom.ts';
import { COLORS, type Color } from '../viewport/sketch.ts';
import type { Overlays } from './overlays.ts';

/** More labels than this would hide the scene. */
const MOST_LABELS = 12;

/** Red for a link that hits a link, amber for one that touches a prop or the ground. */
function tintsOf(app: App): Map<string, Color> {
  const links = new Set(app.sim.view.bodies.flatMap(({ kind, name }) => (kind === 'link' ? name : [])));
  const tints = new Map<string, Color>();
  for (const { linkA, linkB } of app.sim.getContacts()) {
    if (links.has(linkB)) tints.set(linkA, COLORS.danger).set(linkB, COLORS.danger);
    else if (links.has(linkA) && !tints.has(linkA)) tints.set(linkA, COLORS.amber);
  }
  return tints;
}

function drawContacts({ viewport }: App, contacts: readonly Contact[]): void {
  const pairs = new Map<string, Contact[]>();
  for (const contact of contacts) {
    const key = JSON.stringify([contact.linkA, contact.linkB]);
    pairs.set(key, [...(pairs.get(key) ?? []), contact]);
    viewport.xray.point(contact.point, COLORS.danger, 8);
    const force = add(scale(contact.normal, contact.force), contact.friction);
    if (norm(force) === 0) continue;
    // Forces span many decades, so the length goes by the logarithm.
    const length = 0.14 * viewport.size * Math.log10(1 + 10 * norm(force));
    viewport.xray.arrow(contact.point, add(contact.point, scale(force, length / norm(force))), COLORS.danger, 2);
  }
  const totals = [...pairs.values()].map((pair) => ({
    point: pair[0].point,
    force: pair.reduce((sum, { force }) => sum + force, 0),
  }));
  for (const { point, force } of totals.sort((a, b) => b.force - a.force).slice(0, MOST_LABELS)) {
    viewport.label(point, `${fixed(force, force < 10 ? 2 : 1)} N`);
  }
}

export function contacts(app: App, overlays: Overlays): void {
  const forces = overlays.add({ label: 'Contacts', key: '8', draw: () => drawContacts(app, app.sim.getContacts()) });
  const highlight = overlays.add({ label: 'Touching links', key: '9', on: true });
  let drawn = '';
  app.onRefresh.add(() => {
    app.bodies.tints = highlight.checked ? tintsOf(app) : new Map();
    app.bodies.update(app.sim.view.bodies);
    // Forces change while nothing moves.
    const now = forces.checked ? `${app.sim.getContacts().map(({ force }) => force.toFixed(2))}` : '';
    if (now !== drawn) app.viewport.invalidate();
    drawn = now;
  });
}
