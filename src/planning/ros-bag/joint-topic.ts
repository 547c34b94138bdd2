// The messages of one topic of joints, from CDR, sorted by joint.
import { CdrReader } from '@foxglove/cdr';
import type { Place } from '../../model/diagnostics.ts';
import type { Budget } from '../../model/limits.ts';

export const TOPIC_TYPES = ['sensor_msgs/msg/JointState', 'trajectory_msgs/msg/JointTrajectory'];

/** One joint's positions, each with the index of its message. Only a JointTrajectory fills the rest, with NaN for none. */
export interface Track {
  readonly messages: number[];
  readonly positions: number[];
  /** Seconds after its message's time. */
  readonly delays: number[];
  readonly velocities: number[];
  readonly accelerations: number[];
}

/** It refuses a length that the message has no room for, before anything is allocated. */
class Fields extends CdrReader {
  count(leastBytes: number): number {
    const count = this.sequenceLength();
    if (this.decodedBytes + leastBytes * count > this.byteLength) throw new Error('a list is longer than the message');
    return count;
  }

  text(): string {
    return this.string(this.count(1));
  }

  numbers(): Float64Array {
    return this.float64Array(this.count(8));
  }
}

export class JointTopic {
  readonly name: string;
  /** Whether it holds JointTrajectory messages. */
  readonly isCommand: boolean;
  readonly tracks = new Map<string, Track>();
  /** Of each message, in seconds from the bag's origin: when it was recorded, and its header's stamp or NaN. */
  readonly logged: number[] = [];
  readonly stamps: number[] = [];
  /** The trajectories with no point, which stop a controller. */
  readonly stops: number[] = [];
  /** Positions that were not finite, and states that had none. */
  skipped = 0;
  /** Why it cannot be used. That matters only if it is the one chosen. */
  problem: string | undefined;
  readonly #spend: (count: number) => void;

  constructor(name: string, type: string, budget: Budget, place: Place) {
    this.name = name;
    this.isCommand = type === TOPIC_TYPES[1];
    this.#spend = (count) => budget.spend(count, place);
  }

  /** `origin` is a whole second, which keeps the nanoseconds within a double's digits. */
  add(data: Uint8Array, logged: number, origin: number): void {
    const fields = new Fields(data);
    const [seconds, nanoseconds] = [fields.int32(), fields.uint32()];
    this.logged.push(logged);
    this.stamps.push(seconds === 0 && nanoseconds === 0 ? Number.NaN : seconds - origin + nanoseconds / 1e9);
    fields.text();
    const tracks = Array.from({ length: fields.count(4) }, () => this.#trackOf(fields.text()));
    if (new Set(tracks).size < tracks.length) throw new Error('it names a joint twice');
    this.#spend(1 + tracks.length);
    if (this.isCommand) this.#addPoints(fields, tracks);
    else {
      const positions = fields.numbers();
      if (positions.length === 0) this.skipped++;
      else this.#addPositions(tracks, positions);
    }
  }

  #addPoints(fields: Fields, tracks: readonly Track[]): void {
    const count = fields.count(24);
    if (count === 0) this.stops.push(this.logged.length - 1);
    this.#spend(4 * count * tracks.length);
    for (let point = 0, last = -Infinity; point < count; point++) {
      const [positions, velocities, accelerations] = [fields.numbers(), fields.numbers(), fields.numbers()];
      fields.numbers();
      const delay = fields.int32() + fields.uint32() / 1e9;
      if (delay <= last) throw new Error(`the time_from_start of point ${point + 1} does not rise`);
      last = delay;
      this.#addPositions(tracks, positions, (track, joint) => {
        track.delays.push(delay);
        track.velocities.push(velocities[joint] ?? Number.NaN);
        track.accelerations.push(accelerations[joint] ?? Number.NaN);
      });
    }
  }

  #addPositions(tracks: readonly Track[], positions: Float64Array, more?: (track: Track, joint: number) => void): void {
    if (positions.length !== tracks.length)
      throw new Error(`it has ${tracks.length} names and ${positions.length} positions`);
    for (const [joint, track] of tracks.entries()) {
      if (!Number.isFinite(positions[joint])) {
        this.skipped++;
        continue;
      }
      track.messages.push(this.logged.length - 1);
      track.positions.push(positions[joint]);
      more?.(track, joint);
    }
  }

  #trackOf(joint: string): Track {
    const known = this.tracks.get(joint);
    if (known) return known;
    const track = { messages: [], positions: [], delays: [], velocities: [], accelerations: [] };
    this.#spend(100);
    this.tracks.set(joint, track);
    return track;
  }
}
