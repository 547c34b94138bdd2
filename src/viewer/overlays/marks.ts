import { type Pose, rotate, transformPoint } from '../../math/pose.ts';
import { add, scale, vec3 } from '../../math/vector.ts';
import { principalAxes } from '../../model/urdf/inertials.ts';
import type { ViewBody } from '../../simulation/scene-view.ts';
import type { App } from '../app.ts';
import { COLORS } from '../viewport/sketch.ts';
import type { Overlays } from './overlays.ts';

/** The overlays that describe the bodies themselves. */
export function marks(app: App, overlays: Overlays): void {
  const { viewport, bodies } = app;
  const { sketch, xray } = viewport;
  const forEachBody = (mark: (body: ViewBody, pose: Pose) => void) => () => {
    for (const body of app.sim.view.bodies) mark(body, body.pose());
  };

  const drawAxis = ({ joint }: ViewBody, pose: Pose) => {
    if (!joint || joint.type === 'fixed' || joint.type === 'floating' || joint.type === 'ball') return;
    const half = scale(rotate(pose.quaternion, joint.axis), viewport.size / 6);
    xray.arrow(add(pose.position, scale(half, -1)), add(pose.position, half), COLORS.amber);
  };
  const drawCenter = ({ inertial: { mass, center } }: ViewBody, pose: Pose) => {
    if (mass > 0) xray.point(transformPoint(pose, center), COLORS.violet, 11);
  };
  /** The uniform box with the same mass and inertia: a half-edge is √(3·(Ij + Ik − Ii) / 2m). */
  const drawInertia = ({ inertial: { mass, center, tensor } }: ViewBody, pose: Pose) => {
    if (!(mass > 0)) return;
    const { moments, axes } = principalAxes(tensor);
    const total = moments[0] + moments[1] + moments[2];
    const halfEdges = moments.map((moment, i) =>
      scale(vec3([axes[i], axes[3 + i], axes[6 + i]]), Math.sqrt(Math.max(0, (1.5 * (total - 2 * moment)) / mass))),
    );
    xray.box({ ...pose, position: transformPoint(pose, center) }, halfEdges, COLORS.violet);
  };

  overlays.add({
    label: 'Visual',
    key: '1',
    on: true,
    toggled: (showVisuals) => Object.assign(bodies, { showVisuals }),
  });
  overlays.add({
    label: 'Collision',
    key: '2',
    toggled: (showCollisions) => Object.assign(bodies, { showCollisions }),
  });
  overlays.add({ label: 'Link frames', key: '3', draw: forEachBody((_, pose) => xray.frame(pose, viewport.size / 7)) });
  overlays.add({ label: 'Joint axes', key: '4', draw: forEachBody(drawAxis) });
  overlays.add({ label: 'Mass centres', key: '5', draw: forEachBody(drawCenter) });
  overlays.add({ label: 'Inertia', key: '6', draw: forEachBody(drawInertia) });
  overlays.add({ label: 'Trail', key: '7', on: true, draw: () => sketch.path(app.sim.view.trail, COLORS.accent) });
}
