// From the world to a tick's row and contacts, and back. recording/columns.ts names the numbers.
import type { Part, Touch } from '../components/bodies.ts';
import type { World } from '../ecs/world.ts';
import { CONTACT_SIZE, ContactPatch, GAP, IMPULSE, NORMAL, POINT } from '../geometry/contact-patch.ts';
import { copyValues, withRoom } from '../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, writeFrame, writeQuaternion } from '../math/frame.ts';
import type { Quat } from '../math/pose.ts';
import { vec3 } from '../math/vector.ts';
import { TOUCH_GAP } from '../systems/collision/detector.ts';
import { updatePoses } from '../systems/kinematics.ts';
import * as columns from './file/columns.ts';
import { FREEDOM, HEAD, JOINT, POSE, PROP, STORED_CONTACT } from './file/columns.ts';
import type { Layout } from './file/format.ts';

export function layoutOf({ robots, props }: World, signals: readonly string[]): Layout {
  return {
    robots: robots.map(({ spec, model, passiveJoints }) => ({
      name: spec.name,
      joints: model.jointNames,
      freedoms: passiveJoints.length,
    })),
    props: props.map(({ spec }) => spec.name),
    signals,
  };
}

/** Gathers rows, while the world keeps the same bodies. Adding one allocates nothing. */
export class RowBuffer {
  states: Float64Array = new Float64Array(0);
  stateCount = 0;
  contacts: Float32Array = new Float32Array(0);
  contactCount = 0;
  readonly #world: World;
  #size = 0;
  #places = new Map<Part | undefined, number>();

  constructor(world: World) {
    this.#world = world;
  }

  /** Call after bodies have come or gone. */
  fit(layout: Layout): void {
    this.#size = columns.rowSize(layout);
    this.#places = new Map(this.#world.parts.map((part, place) => [part, place]));
  }

  clear(): void {
    this.stateCount = this.contactCount = 0;
  }

  /** The row's time is the clock's plus `timeOffset`. */
  add(timeOffset: number, signals: Float64Array, contacts: readonly Touch[]): void {
    const world = this.#world;
    const start = this.stateCount;
    this.stateCount += this.#size;
    if (this.stateCount > this.states.length) this.states = withRoom(this.states, this.stateCount);
    const { states } = this;
    const { time } = world;
    states[start + columns.TIME] = time + timeOffset;
    states[start + columns.CLOCK_TICK] = world.clock.tick;
    states[start + columns.CLOCK_TIME] = time;
    states[start + columns.CONTACT_COUNT] = states[start + columns.CONTACT_FORCE] = 0;
    const end = writeProps(world, states, writeRobots(world, states, start + HEAD.length));
    copyValues(states, end, signals, 0, signals.length);
    for (let i = 0; i < contacts.length; i++) this.#addContacts(contacts[i], start);
  }

  #addContacts({ a, b, patch }: Touch, row: number): void {
    const from = patch.contacts;
    const { step } = this.#world;
    const placeA = this.#places.get(a) ?? -1;
    const placeB = this.#places.get(b) ?? -1;
    for (let at = 0; at < CONTACT_SIZE * patch.count; at += CONTACT_SIZE) {
      const force = Math.max(0, patch.normalImpulse(at)) / step;
      if (force === 0 && from[at + GAP] > TOUCH_GAP) continue;
      this.states[row + columns.CONTACT_COUNT]++;
      this.states[row + columns.CONTACT_FORCE] += force;
      const to = this.contactCount;
      this.contactCount += STORED_CONTACT.size;
      if (this.contactCount > this.contacts.length) this.contacts = withRoom(this.contacts, this.contactCount);
      const { contacts } = this;
      contacts[to + STORED_CONTACT.a] = placeA;
      contacts[to + STORED_CONTACT.b] = placeB;
      contacts[to + STORED_CONTACT.gap] = from[at + GAP];
      for (let k = 0; k < 3; k++) {
        contacts[to + STORED_CONTACT.point + k] = from[at + POINT + k];
        contacts[to + STORED_CONTACT.normal + k] = from[at + NORMAL + k];
        contacts[to + STORED_CONTACT.force + k] = from[at + IMPULSE + k] / step;
      }
    }
  }
}

function writeRobots(world: World, row: Float64Array, start: number): number {
  const { position, velocity, torque } = world.joint;
  const { target, mode } = world.drive;
  const { frame } = world.transform;
  let at = start;
  for (let index = 0; index < world.robots.length; index++) {
    const { joints, passiveJoints, links, tip } = world.robots[index];
    for (let i = 0; i < joints.length; i++, at += JOINT.length) {
      const entity = joints[i];
      row[at] = position[entity];
      row[at + 1] = velocity[entity];
      row[at + 2] = torque[entity];
      row[at + 3] = target[entity];
      row[at + 4] = mode[entity];
    }
    for (let i = 0; i < passiveJoints.length; i++, at += FREEDOM.length) {
      copyValues(row, at, world.passiveJoint.position, 4 * passiveJoints[i].entity, 4);
      copyValues(row, at + 4, world.passiveJoint.velocity, 3 * passiveJoints[i].entity, 3);
    }
    copyValues(row, at, frame, FRAME_SIZE * links[tip].entity + FRAME_ORIGIN, 3);
    writeQuaternion(row, at + 3, frame, FRAME_SIZE * links[tip].entity);
    at += POSE.length;
  }
  return at;
}

function writeProps(world: World, row: Float64Array, start: number): number {
  let at = start;
  for (let i = 0; i < world.props.length; i++, at += PROP.length) {
    const { entity } = world.props[i].links[0];
    copyValues(row, at, world.transform.frame, FRAME_SIZE * entity + FRAME_ORIGIN, 3);
    copyValues(row, at + 3, world.orientation.quaternion, 4 * entity, 4);
    copyValues(row, at + POSE.length, world.velocity.twist, 6 * entity, 6);
  }
  return at;
}

/** Puts a stored row into a world that has the row's bodies. */
export function showRow(world: World, row: Float64Array): void {
  const { joint, drive, passiveJoint, clock } = world;
  clock.tick = clock.epochTick = row[columns.CLOCK_TICK];
  clock.epochTime = row[columns.CLOCK_TIME];
  let at = HEAD.length;
  for (const { joints, passiveJoints } of world.robots) {
    for (const entity of joints) {
      for (const field of [joint.position, joint.velocity, joint.torque, drive.target, drive.mode]) {
        field[entity] = row[at++];
      }
      drive.lastTarget[entity] = drive.target[entity];
      drive.lastChange[entity] = 0;
    }
    for (const { entity } of passiveJoints) {
      copyValues(passiveJoint.position, 4 * entity, row, at, 4);
      copyValues(passiveJoint.velocity, 3 * entity, row, at + 4, 3);
      at += FREEDOM.length;
    }
    at += POSE.length;
  }
  for (const { links } of world.props) {
    const { entity } = links[0];
    const quaternion = Array.from(row.subarray(at + 3, at + POSE.length)) as Quat;
    writeFrame(world.transform.frame, FRAME_SIZE * entity, { position: vec3(row, at), quaternion });
    world.orientation.quaternion.set(quaternion, 4 * entity);
    copyValues(world.velocity.twist, 6 * entity, row, at + POSE.length, 6);
    at += PROP.length;
  }
  updatePoses(world);
}

/** Makes the stored contacts the ones that the world lists, until it next detects its own. */
export function showContacts(world: World, stored: Float32Array): void {
  const parts = world.parts;
  world.contacts.length = 0;
  for (let from = 0; from < stored.length; from += STORED_CONTACT.size) {
    const [a, b] = [parts[stored[from + STORED_CONTACT.a]], parts[stored[from + STORED_CONTACT.b]]];
    if (!b) throw new RangeError('a contact names a body that does not exist');
    const patch = new ContactPatch();
    const at = patch.add();
    patch.contacts[at + GAP] = stored[from + STORED_CONTACT.gap];
    for (let k = 0; k < 3; k++) {
      patch.contacts[at + POINT + k] = stored[from + STORED_CONTACT.point + k];
      patch.contacts[at + NORMAL + k] = stored[from + STORED_CONTACT.normal + k];
      patch.contacts[at + IMPULSE + k] = stored[from + STORED_CONTACT.force + k] * world.step;
    }
    world.contacts.push({ a, b, patch });
  }
}
