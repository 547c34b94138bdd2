// The numbers of one tick: a row of doubles, and single-precision numbers for each contact.
import type { Layout } from './format.ts';

/** "time" only rises; the clock is the simulation's own, which a reset or restore sets back. */
export const HEAD = ['time', 'clock.tick', 'clock.time', 'contact.count', 'contact.force'];
export const [TIME, CLOCK_TICK, CLOCK_TIME, CONTACT_COUNT, CONTACT_FORCE] = HEAD.keys();

export const JOINT = ['position', 'velocity', 'torque', 'target', 'mode'];
export const FREEDOM = ['p0', 'p1', 'p2', 'p3', 'v0', 'v1', 'v2'];
export const POSE = ['x', 'y', 'z', 'qx', 'qy', 'qz', 'qw'];
export const PROP = [...POSE, 'vx', 'vy', 'vz', 'wx', 'wy', 'wz'];

/** The two parts' indices (−1 is the ground), the point, the normal from a to b, the gap and the force on b. */
export const STORED_CONTACT = { a: 0, b: 1, point: 2, normal: 5, gap: 8, force: 9, size: 12 } as const;

export interface Column {
  readonly name: string;
  /** The part of the state that it comes from. */
  readonly component: string;
  /** Whether the time series in CSV has it. */
  readonly exported: boolean;
}

export function rowSize({ robots, props, signals }: Layout): number {
  return robots.reduce(
    (size, { joints, freedoms }) => size + JOINT.length * joints.length + FREEDOM.length * freedoms + POSE.length,
    HEAD.length + PROP.length * props.length + signals.length,
  );
}

const JOINT_COMPONENTS = ['Joint.position', 'Joint.velocity', 'Joint.torque', 'Drive.target', 'Drive.mode'];
const known = new WeakMap<Layout, Column[]>();

export function columnsOf(layout: Layout): readonly Column[] {
  const columns = known.get(layout) ?? listColumns(layout);
  known.set(layout, columns);
  return columns;
}

function listColumns({ robots, props, signals }: Layout): Column[] {
  const columns: Column[] = [];
  const add = (name: string, component: string, exported = false): unknown =>
    columns.push({ name, component, exported });
  for (const [i, name] of HEAD.entries()) add(name, i < CONTACT_COUNT ? 'Clock' : 'Contact.points', i === TIME);
  for (const [index, { name, joints, freedoms }] of robots.entries()) {
    const prefix = index === 0 ? '' : `${name}/`;
    for (const joint of joints) {
      for (const [i, field] of JOINT.entries())
        add(`${prefix}${joint}.${field}`, JOINT_COMPONENTS[i], field !== 'mode');
    }
    for (let freedom = 0; freedom < freedoms; freedom++) {
      for (const [i, field] of FREEDOM.entries()) {
        add(`${prefix}freedom${freedom}.${field}`, i < 4 ? 'PassiveJoint.position' : 'PassiveJoint.velocity');
      }
    }
    for (const field of POSE) add(`${prefix}tip.${field}`, 'Transform.frame', true);
  }
  for (const prop of props) {
    for (const [i, field] of PROP.entries()) {
      add(`body.${prop}.${field}`, i < 3 ? 'Transform.frame' : i < 7 ? 'Orientation.quaternion' : 'Velocity.twist');
    }
  }
  for (const signal of signals) add(`signal.${signal}`, 'signal', true);
  return columns;
}

/** Where the contacts of a block's row start, in contacts' numbers. */
export function contactsBefore(states: Float64Array, size: number, row: number): number {
  let count = 0;
  for (let at = CONTACT_COUNT; at < size * row; at += size) count += states[at];
  return STORED_CONTACT.size * count;
}
