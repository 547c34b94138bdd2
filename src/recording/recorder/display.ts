// The messages that Foxglove's viewers read, in its FrameTransforms and JointStates schemas.
import type { World } from '../../ecs/world.ts';
import { prefixFor } from '../../engine/names.ts';
import { poseOf } from '../../engine/queries/world-queries.ts';
import type { Message } from '../file/format.ts';

/** Six decimals are finer than any display shows, and far quicker to print than seventeen digits. */
const short = (value: number): string => (Number.isFinite(value) ? `${Math.round(value * 1e6)}e-6` : '0');

export function displayMessages(world: World, time: number): Message[] {
  const nanoseconds = Math.round(time * 1e9);
  const stamp = `"timestamp":{"sec":${Math.floor(nanoseconds / 1e9)},"nsec":${nanoseconds % 1e9}}`;
  // A frame cannot be its own parent.
  const root = world.findPart('world') ? 'linkwork_world' : 'world';
  const transforms = world.parts.map((part) => {
    const { position: p, quaternion: q } = poseOf(world, part);
    return (
      `{${stamp},"parent_frame_id":"${root}","child_frame_id":${JSON.stringify(part.name)},` +
      `"translation":{"x":${short(p[0])},"y":${short(p[1])},"z":${short(p[2])}},` +
      `"rotation":{"x":${short(q[0])},"y":${short(q[1])},"z":${short(q[2])},"w":${short(q[3])}}}`
    );
  });
  const { position, velocity, torque } = world.joint;
  const joints = world.robots.flatMap(({ spec, model, joints: entities }) =>
    model.jointNames.map((name, i) => {
      const entity = entities[i];
      return (
        `{"name":${JSON.stringify(prefixFor(world, spec.name) + name)},"position":${short(position[entity])},` +
        `"velocity":${short(velocity[entity])},"effort":${short(torque[entity])}}`
      );
    }),
  );
  const encoder = new TextEncoder();
  return [
    { topic: '/tf', time, data: encoder.encode(`{"transforms":[${transforms.join()}]}`) },
    { topic: '/joints', time, data: encoder.encode(`{${stamp},"joints":[${joints.join()}]}`) },
  ];
}
