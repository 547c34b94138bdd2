// The fields of what is attached to bodies: constraints, suction cups and sensors.
import type { CameraSpec, LidarSpec } from '../../../components/sensors.ts';
import { composePoses, invertPose } from '../../../math/pose.ts';
import type { Editor } from '../editor.ts';
import { entryOf, type Item } from '../items.ts';
import { type Mounting, mountingOf, optionsFor, startPoseOf } from '../mounting.ts';
import { DEGREE, fieldsFor, nameField, POSITIVE, poseFields } from './fields.ts';
import type { Field } from './form.ts';

const WORLD = '(the world)';

const bodiesIn = ({ sim }: Editor): string[] => sim.context.world.parts.map(({ name }) => name);

export function constraintFields(editor: Editor, item: Item<'constraints'>): Field[] {
  const { type, bodyA, bodyB, breakForce } = entryOf(editor.doc.cell, item);
  const { number, choice } = fieldsFor(editor, item);
  const bodies = ['ground', ...bodiesIn(editor)];
  return [
    nameField(editor, item),
    choice('Kind', type === 'weld' ? 'weld' : 'pin', ['weld', 'pin'], (kind, entry) =>
      kind === 'weld'
        ? { type: 'weld' }
        : { type: 'point', point: entry.point ?? startPoseOf(editor, entry.bodyB).position },
    ),
    choice('Holds', bodyB, bodies, (body) => ({ bodyB: body })),
    choice('To', bodyA, bodies, (body) => ({ bodyA: body })),
    ...poseFields(editor, item, 'Point'),
    number('Breaks at', 'N', breakForce ?? 0, { least: 0 }, (force) => ({ breakForce: force || undefined })),
    { type: 'note', label: 'At 0 N it never breaks.' },
  ];
}

export function cupFields(editor: Editor, item: Item<'suction'>): Field[] {
  const { link, radius, force, on } = entryOf(editor.doc.cell, item);
  const { number, check, choice } = fieldsFor(editor, item);
  return [
    nameField(editor, item),
    choice('On link', link, bodiesIn(editor), (body) => ({ link: body })),
    ...poseFields(editor, item, 'Offset'),
    number('Radius', 'm', radius, POSITIVE, (value) => ({ radius: value })),
    number('Force', 'N', force, POSITIVE, (value) => ({ force: value })),
    check('On at the start', on, (value) => ({ on: value })),
  ];
}

export function sensorFields(editor: Editor, item: Item<'cameras' | 'lidars'>): Field[] {
  const { name, link = WORLD } = entryOf(editor.doc.cell, item);
  const { number, choice } = fieldsFor<'cameras' | 'lidars'>(editor, item);
  const spec = editor.sim.context.world.sensors.find((sensor) => sensor.name === name) as CameraSpec | LidarSpec;
  /** It stays where it is, and from there rides on the body. */
  const remount = (body: string) => {
    const { parent, pose } = mountingOf(editor, item) as Mounting;
    const to = body === WORLD ? undefined : body;
    const local = composePoses(invertPose(startPoseOf(editor, to)), composePoses(parent, pose));
    return { link: to, ...optionsFor(editor.doc.cell, item, local) };
  };
  const common = [
    nameField(editor, item),
    choice('Rides on', link, [WORLD, ...bodiesIn(editor)], remount),
    ...poseFields(editor, item, 'Sensor'),
  ];
  const range = [
    number('Nearest', 'm', spec.near, { least: 1e-4 }, (near) => ({ near })),
    number('Farthest', 'm', spec.far, { above: spec.near }, (far) => ({ far })),
  ];
  const count = (most: number) => ({ least: 1, most, isWhole: true });
  if (spec.type === 'lidar')
    return [...common, number('Rays', '', spec.samples, count(16_384), (samples) => ({ samples })), ...range];
  const fov = 2 * Math.atan(spec.height / 2 / spec.intrinsics.fy);
  return [
    ...common,
    number('Width', 'px', spec.width, count(4096), (width) => ({ width })),
    number('Height', 'px', spec.height, count(4096), (height) => ({ height })),
    number('View angle', '°', fov / DEGREE, { least: 1, most: 175 }, (angle) => ({
      fov: angle * DEGREE,
      intrinsics: undefined,
    })),
    ...range,
  ];
}
