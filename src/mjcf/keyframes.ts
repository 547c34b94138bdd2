import { composePoses, invertPose, type Pose, rotate } from '../math/pose.ts';
import { type Vec3, vec3 } from '../math/vector.ts';
import { checkLimit } from '../model/limits.ts';
import type { ActuatorModel, Keyframe } from '../model/machinery.ts';
import type { BodyTree } from './bodies.ts';
import { unitQuat } from './compiler.ts';
import type { Context } from './context.ts';
import type { Scene } from './scene.ts';
import { entriesOf, FreeNames, invalidMjcf, Names, Spec } from './spec.ts';

const STILL: Vec3 = [0, 0, 0];
const flatQuat = ({ quaternion: [x, y, z, w] }: Pose): number[] => [w, x, y, z];

/** One of a key's lists, taken in turn. It may end early, as a robot's does in a scene that adds objects. */
class Values {
  readonly #spec: Spec;
  readonly #name: string;
  readonly #values: number[];
  #taken = 0;

  constructor(spec: Spec, name: string) {
    this.#spec = spec;
    this.#name = name;
    this.#values = spec.list(name);
  }

  take(fallback: readonly number[]): number[] {
    return fallback.map((value) => this.#values[this.#taken++] ?? value);
  }

  checkSpent(): void {
    if (this.#values.length <= this.#taken) return;
    throw invalidMjcf(
      this.#spec.element,
      `${this.#name} has ${this.#values.length} numbers, and the model takes ${this.#taken}.`,
    );
  }
}

function readKey(
  spec: Spec,
  name: string,
  tree: BodyTree,
  scene: Scene,
  actuators: readonly ActuatorModel[],
): Keyframe {
  const lists = ['qpos', 'qvel', 'ctrl', 'act', 'mpos', 'mquat'].map((list) => new Values(spec, list));
  const [qpos, qvel, ctrl, act, mpos, mquat] = lists;
  const takePose = (positions: Values, quaternions: Values, fallback: Pose): Pose => ({
    position: vec3(positions.take(fallback.position)),
    quaternion: unitQuat(quaternions.take(flatQuat(fallback)), spec.element),
  });
  const joints: Keyframe['joints'][number][] = [];
  const parts: Keyframe['parts'][number][] = [];
  for (const body of tree.list) {
    if (body.isMocap)
      parts.push({ name: body.name, pose: takePose(mpos, mquat, body.pose), velocity: STILL, angularVelocity: STILL });
    for (const { name, type, reference } of body.joints) {
      if (type === 'ball')
        joints.push({ name, position: unitQuat(qpos.take([1, 0, 0, 0]), spec.element), velocity: qvel.take(STILL) });
      else if (type !== 'free') joints.push({ name, position: qpos.take([reference]), velocity: qvel.take([0]) });
      else {
        // A free joint's velocity is in the world's axes, and its spin in the body's.
        const [pose, velocity, spin] = [
          takePose(qpos, qpos, body.pose),
          vec3(qvel.take(STILL)),
          vec3(qvel.take(STILL)),
        ];
        const back = invertPose(body.pose);
        const { position, quaternion } = composePoses(back, pose);
        if (scene.robot.includes(body))
          joints.push({
            name,
            position: [...position, ...quaternion],
            velocity: [...rotate(back.quaternion, velocity), ...spin],
          });
        else parts.push({ name: body.name, pose, velocity, angularVelocity: rotate(pose.quaternion, spin) });
      }
    }
  }
  const states = actuators.map(({ name, dynamics }) => ({
    name,
    control: ctrl.take([0])[0],
    activation: dynamics === 'none' ? 0 : act.take([0])[0],
  }));
  for (const list of lists) list.checkSpent();
  return { name, joints, actuators: states, parts };
}

export function readKeyframes(
  { root }: Context,
  tree: BodyTree,
  scene: Scene,
  actuators: readonly ActuatorModel[],
): Keyframe[] {
  const elements = entriesOf(root, 'keyframe').filter(({ name }) => name === 'key');
  const [named, free] = [
    new Names<number>('keyframe'),
    new FreeNames(elements.map(({ attributes }) => attributes.name)),
  ];
  return elements.map((element, i) => {
    checkLimit('keyframeValues', (i + 1) * (tree.list.length + actuators.length), element);
    named.add(element.attributes.name, i, element);
    return readKey(new Spec([element]), element.attributes.name || free.take(`key_${i}`), tree, scene, actuators);
  });
}
