import { PointerEventTypes } from '@babylonjs/core/Events/pointerEvents.js';
import { transformPoint } from '../../math/pose.ts';
import type { App } from '../app.ts';

/** A click names a link or prop, and the panels follow it. */
export function selection(app: App): void {
  const { viewport, bodies } = app;
  const { scene } = viewport;
  scene.onPointerObservable.add(() => {
    app.selected = bodies.pick(scene.pointerX, scene.pointerY)?.body.name;
    app.onPick.emit();
  }, PointerEventTypes.POINTERTAP);

  let shown: string | undefined;
  app.onFrame.add(() => shown !== app.selected && viewport.invalidate());
  viewport.onDraw.add(() => {
    shown = app.selected;
    const body = app.sim.view.bodies.find(({ name }) => name === shown);
    if (body) viewport.label(transformPoint(bodies.poseOf(body), body.inertial.center), body.name);
  });
}
