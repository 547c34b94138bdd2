import { PointerEventTypes } from '@babylonjs/core/Events/pointerEvents.js';
import { invertPose, transformPoint } from '../../math/pose.ts';
import { norm, type Vec3, vec3 } from '../../math/vector.ts';
import type { ViewBody } from '../../simulation/scene-view.ts';
import type { App } from '../app.ts';
import { fixed } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { COLORS } from '../viewport/sketch.ts';
import { springLoad } from './spring.ts';
import { addToggle } from './toggle.ts';

interface Grip {
  readonly body: ViewBody;
  /** In the body's frame. */
  readonly point: Vec3;
  anchor: Vec3;
  force: number;
}

/** Shift-dragging a link or prop, or dragging it while Pull is on, ties it to the pointer by a spring. */
export function pull(app: App): void {
  const { viewport, bodies } = app;
  const { scene } = viewport;
  const tool = addToggle(
    app,
    { key: 'g', button: 'Pull', description: 'Pull links and props by dragging them' },
    (on) => {
      scene.defaultCursor = on ? 'grab' : '';
    },
  );
  let grip: Grip | undefined;

  const hold = async (held: Grip) => {
    const { sim } = app;
    const { name } = held.body;
    const exists = () => app.sim === sim && sim.view.bodies.includes(held.body);
    const isOver = () => grip !== held || !exists();
    const beforeTick = () => {
      if (!exists()) return;
      const load = isOver() ? {} : springLoad(sim, held.body, held.point, held.anchor);
      held.force = norm(vec3(load.force ?? [0, 0, 0]));
      sim.setExternalForce(name, load);
    };
    grip = held;
    try {
      await sim.context.runner.run({ beforeTick, isDone: isOver });
    } finally {
      if (grip === held) grip = undefined;
      if (exists()) sim.setExternalForce(name, {});
    }
  };

  scene.onPrePointerObservable.add((info) => {
    const { type, event } = info;
    if (type === PointerEventTypes.POINTERUP) grip = undefined;
    if (type === PointerEventTypes.POINTERMOVE && grip) {
      grip.anchor = viewport.unproject(scene.pointerX, scene.pointerY, grip.anchor);
      info.skipOnPointerObservable = true;
    }
    if (type !== PointerEventTypes.POINTERDOWN || info.skipOnPointerObservable || event.button !== 0) return;
    const hit = (event.shiftKey || tool.on) && bodies.pick(scene.pointerX, scene.pointerY);
    if (!hit) return;
    info.skipOnPointerObservable = true;
    const { body, point } = hit;
    if (!body.moves) return void notify('info', `${body.name} is fixed, so it cannot be pulled.`);
    if (app.sim === app.live && app.sim.paused)
      notify('info', 'A pull is a force, and moves nothing while the simulation is paused.');
    void app.attempt(() =>
      hold({ body, point: transformPoint(invertPose(body.pose()), point), anchor: point, force: 0 }),
    );
  });

  app.onFrame.add(() => grip && viewport.invalidate());
  viewport.onDraw.add(() => {
    if (!grip || !app.sim.view.bodies.includes(grip.body)) return;
    const from = transformPoint(grip.body.pose(), grip.point);
    viewport.xray.point(from, COLORS.amber);
    viewport.xray.arrow(from, grip.anchor, COLORS.amber);
    viewport.label(grip.anchor, `${fixed(grip.force, 1)} N`, COLORS.amber);
  });
}
