import { Plane } from '@babylonjs/core/Maths/math.plane.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { composePoses, invertPose, type Pose } from '../../math/pose.ts';
import { vec3 } from '../../math/vector.ts';
import type { Workspace } from '../../simulation/batch-kinematics.ts';
import type { App } from '../app.ts';
import { checkHasJoints } from '../joints.ts';
import { element, region } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { createCloud } from '../viewport/cloud.ts';
import { place } from '../viewport/shapes.ts';
import type { Overlays } from './overlays.ts';

/** From no manipulability to the greatest. It grows lighter throughout, so it reads without colour vision. */
const RAMP = [
  [0.4, 0.16, 0.62],
  [0.2, 0.45, 0.85],
  [0.15, 0.78, 0.62],
  [1, 0.92, 0.25],
];

function colorsOf({ manipulability }: Workspace, most: number): Float32Array {
  const colors = new Float32Array(4 * manipulability.length).fill(1);
  for (let point = 0; point < manipulability.length; point++) {
    const place = (RAMP.length - 1) * (most > 0 ? manipulability[point] / most : 0);
    const low = Math.min(Math.floor(place), RAMP.length - 2);
    for (let i = 0; i < 3; i++)
      colors[4 * point + i] = RAMP[low][i] + (place - low) * (RAMP[low + 1][i] - RAMP[low][i]);
  }
  return colors;
}

/** Where the tip can go, coloured by how freely it moves there. The half nearest the camera is cut away. */
export function workspace(app: App, overlays: Overlays): void {
  const { viewport } = app;
  const scale = element('span', { className: 'ramp' });
  scale.style.background = `linear-gradient(to right, ${RAMP.map((color) => `color(srgb ${color.join(' ')})`)})`;
  const top = element('span');
  const legend = element('div', { className: 'chip workspace-key', hidden: true }, 'Manipulability 0', scale, top);
  region('view').append(legend);
  let cloud: Mesh | undefined;
  let sampled: string | undefined;
  /** From the world to the base, as it stood when sampled. A floating base takes its workspace along. */
  let toBase: Pose;
  const basePose = () => app.robot.getLinkPose(app.robot.model.links[0].name);

  const sample = async (subject: string, reframe: boolean) => {
    checkHasJoints(app.robot, 'to give it a workspace');
    const fromBase = invertPose(basePose());
    const notice = notify('busy', 'Sampling the workspace…');
    const points = await app.robot.robot.sampleWorkspace().finally(notice.close);
    if (sampled !== subject) return;
    const most = points.manipulability.reduce((a, b) => Math.max(a, b));
    cloud?.dispose();
    cloud = createCloud(viewport.scene, Float32Array.from(points.positions), colorsOf(points, most), 2);
    cloud.name = 'workspace';
    toBase = fromBase;
    top.textContent = most.toPrecision(2);
    legend.hidden = false;
    const { center, extendSize } = cloud.getBoundingInfo().boundingBox;
    const radius = Math.max(...extendSize.asArray());
    if (reframe && radius > viewport.size) viewport.frame({ center: vec3(center.asArray()), radius });
    viewport.invalidate();
  };
  const follow = (reframe: boolean) => {
    const subject = box.checked ? JSON.stringify(app.robot.context.robot.spec) : undefined;
    if (subject === sampled) return;
    sampled = subject;
    cloud?.dispose();
    cloud = undefined;
    legend.hidden = true;
    if (subject) return sample(subject, reframe);
  };
  const cutAway = () => {
    if (!cloud?.material) return;
    place(cloud, composePoses(basePose(), toBase));
    const base = Vector3.FromArray(basePose().position);
    cloud.material.clipPlane = Plane.FromPositionAndNormal(base, viewport.camera.position.subtract(base));
  };
  const box = overlays.add({ label: 'Workspace', key: 'w', draw: cutAway, toggled: () => follow(true) });
  app.onRefresh.add(() => app.attempt(() => follow(false)));
}
