import type { App } from '../app.ts';
import { COLORS } from '../viewport/sketch.ts';

const BONE = [0.75, 0.78, 0.83];

/** A robot whose links mostly have no visual shape, as its file has none or meshes are missing, gets a stick figure. */
export function skeleton(app: App): void {
  const { viewport } = app;
  viewport.onDraw.add(() => {
    let first = 0;
    for (const { model } of app.sim.robots) {
      const links = app.sim.view.bodies.slice(first, first + model.links.length);
      first += links.length;
      if (2 * links.filter(({ visuals }) => visuals.length > 0).length > model.jointNames.length) continue;
      const origins = links.map((link) => link.pose().position);
      for (const [i, { parent, joint }] of model.links.entries()) {
        if (parent >= 0) viewport.xray.line(origins[parent], origins[i], BONE, 7);
        if (joint?.type !== 'fixed') viewport.xray.point(origins[i], COLORS.accent, 16);
      }
    }
  });
}
