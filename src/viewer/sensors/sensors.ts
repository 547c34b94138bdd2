import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { CameraSpec, SensorSpec } from '../../components/sensors.ts';
import { composePoses, IDENTITY_POSE, transformPoint } from '../../math/pose.ts';
import { norm, scale, type Vec3 } from '../../math/vector.ts';
import type { App } from '../app.ts';
import type { Overlays } from '../overlays/overlays.ts';
import { createCloud } from '../viewport/cloud.ts';
import { COLORS } from '../viewport/sketch.ts';
import { Inset } from './inset.ts';

/** A frustum's edges, as a share of the scene's size. */
const FRUSTUM_LENGTH = 0.3;
/** Readings take no more than this share of the page's time. */
const MOST_LOAD = 0.25;

function drawSensor({ sim, viewport }: App, spec: SensorSpec): void {
  const pose = composePoses(sim.view.bodies.find(({ name }) => name === spec.link)?.pose() ?? IDENTITY_POSE, spec.pose);
  viewport.sketch.point(pose.position, spec.type === 'camera' ? COLORS.violet : COLORS.danger);
  if (spec.type !== 'camera') return;
  const {
    width,
    height,
    intrinsics: { fx, fy, cx, cy },
  } = spec;
  const rays = [
    [0, 0],
    [width, 0],
    [width, height],
    [0, height],
  ].map(([u, v]): Vec3 => [(u - 0.5 - cx) / fx, (v - 0.5 - cy) / fy, 1]);
  const depth = (FRUSTUM_LENGTH * viewport.size) / Math.max(...rays.map(norm));
  const corners = rays.map((ray) => transformPoint(pose, scale(ray, depth)));
  for (const [i, corner] of corners.entries()) {
    viewport.sketch.line(pose.position, corner, COLORS.violet, 1.5);
    // The image's top edge is the heavy one.
    viewport.sketch.line(corner, corners[(i + 1) % 4], COLORS.violet, i === 0 ? 4 : 1.5);
  }
}

function lidarCloud({ sim, viewport }: App, name: string): Mesh[] {
  const points = sim.pointCloud(sim.scan(name));
  if (points.length === 0) return [];
  const colors = new Float32Array((4 * points.length) / 3).map((_, i) => COLORS.danger[i % 4] ?? 1);
  return [Object.assign(createCloud(viewport.scene, points, colors, 3), { name: 'lidar' })];
}

/** Each camera's frustum, what one of them sees, and the lidars' points. */
export function sensors(app: App, overlays: Overlays): void {
  const all = (): readonly SensorSpec[] => app.sim.context.world.sensors;
  const draw = (): void => {
    for (const spec of all()) drawSensor(app, spec);
  };
  const box = overlays.add({ label: 'Sensors', on: true, draw });
  const inset = new Inset();
  let clouds: Mesh[] = [];
  let [shown, simulations, restUntil] = ['', 0, 0];
  app.onSimulation.add(() => simulations++);
  app.onRefresh.add(() => {
    const start = performance.now();
    if (start < restUntil) return;
    const { sim } = app;
    const specs = box.checked ? all() : [];
    const { revision, settings } = sim.context.world;
    const poses = specs.length > 0 ? sim.view.bodies.map(({ name }) => sim.getBodyPose(name)) : [];
    // A change too small to see is not worth a reading. Noise is new at each tick.
    const facts = [simulations, revision, settings.ground, poses, specs.some(({ noise }) => noise) && sim.tick];
    const moment =
      specs.length > 0
        ? JSON.stringify(facts, (_, value) => (typeof value === 'number' ? Math.round(1e5 * value) : value))
        : '';
    inset.update(
      sim,
      specs.filter((spec): spec is CameraSpec => spec.type === 'camera'),
      moment,
    );
    if (moment !== shown) {
      shown = moment;
      for (const cloud of clouds) cloud.dispose();
      clouds = specs.flatMap(({ type, name }) => (type === 'lidar' ? lidarCloud(app, name) : []));
      app.viewport.invalidate();
    }
    restUntil = start + Math.min((performance.now() - start) / MOST_LOAD, 2000);
  });
}
