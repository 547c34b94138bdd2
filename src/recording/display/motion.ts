// Poses and joints, as Foxglove's FrameTransforms and JointStates.
import type { World } from '../../ecs/world.ts';
import { sensorPose } from '../../engine/features/sensors/read.ts';
import { prefixFor } from '../../engine/names.ts';
import { FRAME_ORIGIN, FRAME_SIZE, writeQuaternion } from '../../math/frame.ts';
import { DECIMAL, JsonForm, WHOLE } from './json-form.ts';
import { type Stamp, sensorFrame } from './messages.ts';

const STAMP = `"timestamp":{"sec":${WHOLE},"nsec":${WHOLE}}`;
const fields = (...names: string[]): string => names.map((name) => `"${name}":${DECIMAL}`).join();
/** The numbers of a transform: its stamp, then its pose. */
const TRANSFORM_SLOTS = 9;

/** For as long as the world keeps the same bodies and sensors. What it gives is valid until it is next asked. */
export class Motion {
  readonly #world: World;
  readonly #transforms: JsonForm;
  readonly #joints: JsonForm;
  readonly #jointEntities: Int32Array;
  readonly #pose = new Float64Array(7);

  constructor(world: World) {
    this.#world = world;
    // A frame cannot be its own parent.
    const root = world.findPart('world') ? 'linkwork_world' : 'world';
    const frames = [...world.parts.map(({ name }) => name), ...world.sensors.map((spec) => sensorFrame(world, spec))];
    const transforms = frames.map(
      (name) =>
        `{${STAMP},"parent_frame_id":"${root}","child_frame_id":${JSON.stringify(name)},` +
        `"translation":{${fields('x', 'y', 'z')}},"rotation":{${fields('x', 'y', 'z', 'w')}}}`,
    );
    const joints = world.robots
      .flatMap(({ spec, model }) => model.jointNames.map((name) => prefixFor(world, spec.name) + name))
      .map((name) => `{"name":${JSON.stringify(name)},${fields('position', 'velocity', 'effort')}}`);
    this.#transforms = new JsonForm(`{"transforms":[${transforms.join()}]}`);
    this.#joints = new JsonForm(`{${STAMP},"joints":[${joints.join()}]}`);
    this.#jointEntities = Int32Array.from(world.robots.flatMap((robot) => [...robot.joints]));
  }

  transforms(stamp: Stamp): Uint8Array {
    const { parts, sensors, transform } = this.#world;
    const pose = this.#pose;
    for (let i = 0; i < parts.length; i++) {
      const at = FRAME_SIZE * parts[i].entity;
      for (let k = 0; k < 3; k++) pose[k] = transform.frame[at + FRAME_ORIGIN + k];
      writeQuaternion(pose, 3, transform.frame, at);
      this.#setTransform(i, stamp);
    }
    for (let i = 0; i < sensors.length; i++) {
      const { position, quaternion } = sensorPose(this.#world, sensors[i]);
      pose.set(position);
      pose.set(quaternion, 3);
      this.#setTransform(parts.length + i, stamp);
    }
    return this.#transforms.bytes;
  }

  joints({ sec, nsec }: Stamp): Uint8Array {
    const { position, velocity, torque } = this.#world.joint;
    const form = this.#joints;
    form.setWhole(0, sec);
    form.setWhole(1, nsec);
    for (let i = 0; i < this.#jointEntities.length; i++) {
      const entity = this.#jointEntities[i];
      form.setDecimal(3 * i + 2, position[entity]);
      form.setDecimal(3 * i + 3, velocity[entity]);
      form.setDecimal(3 * i + 4, torque[entity]);
    }
    return form.bytes;
  }

  #setTransform(index: number, { sec, nsec }: Stamp): void {
    const form = this.#transforms;
    const slot = TRANSFORM_SLOTS * index;
    form.setWhole(slot, sec);
    form.setWhole(slot + 1, nsec);
    for (let k = 0; k < 7; k++) form.setDecimal(slot + 2 + k, this.#pose[k]);
  }
}
