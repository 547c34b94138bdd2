// The channels that Foxglove's viewers read. They are made from a block's rows as it is written, so a run that is
// only kept pays nothing for them.
import {
  CameraCalibration,
  CompressedImage,
  FrameTransforms,
  JointStates,
  SceneUpdate,
} from '@foxglove/schemas/jsonschema';
import type { Part } from '../../components/bodies.ts';
import type { CameraSpec } from '../../components/sensors.ts';
import type { World } from '../../ecs/world.ts';
import type { Engine } from '../../engine/engine.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { type Channel, ChunkBuffer } from '../file/chunk-buffer.ts';
import { rowSize, TIME } from '../file/columns.ts';
import type { Block, DisplayRates } from '../file/format.ts';
import type { McapEncoder } from '../file/mcap-writer.ts';
import type { Compress } from '../file/zstd.ts';
import { engineWith } from '../replay/bare-engine.ts';
import { Projector } from '../replay/projector.ts';
import { calibration, hasMesh, image, sceneUpdate, stampOf } from './messages.ts';
import { Motion } from './motion.ts';

const PROPS_TOPIC = '/scene/props';
/** MCAP numbers its channels in 16 bits. Past this, new meshes share the topic of the plain props. */
const MOST_CHANNELS = 60_000;
/** With no rate given: so many over the run, and at most one a second. */
const IMAGES = 30;
/** In bytes: a chunk ends once it has this much. */
const CHUNK_BYTES = 32_000_000;
/** This level of zstd looks far enough back to store the copies of a mesh as one. */
const FAR_SIGHTED = 9;

interface Options {
  /** For the shapes, which are always worth it. */
  readonly compress: Compress;
  /** The run's length, if it has ended. */
  readonly span?: number;
}

/** The first moment after `time` that is a multiple of `period`, less a hair. */
const nextAfter = (time: number, period: number): number => (Math.floor(time / period + 1e-6) + 1 - 1e-6) * period;

function hasCopies({ robots, props }: World): boolean {
  const files = props.flatMap(({ spec: { shape } }) => (shape.type === 'model' ? shape.model : []));
  return new Set([...robots.map(({ spec }) => spec.model), ...files]).size < robots.length + files.length;
}

export class Display {
  readonly #encoder: McapEncoder;
  readonly #rates: DisplayRates;
  readonly #options: Options;
  readonly #engine: Engine = engineWith(new Map(), 'silent');
  readonly #projector = new Projector(this.#engine);
  readonly #chunk = new ChunkBuffer();
  /** By what they are of. */
  readonly #channels = new Map<string, Channel>();
  readonly #topics = new Set<string>();
  readonly #tf = this.#channel('/tf', '/tf', FrameTransforms);
  readonly #joints = this.#channel('/joints', '/joints', JointStates);
  /** The bodies on each channel of shapes. */
  #shown = new Map<Channel, Part[]>();
  #cameras: CameraSpec[] = [];
  #motion: Motion | undefined;
  #revision = -1;
  #scene: unknown;
  #start: number | undefined;
  readonly #due = { motion: 0, image: 0 };

  constructor(encoder: McapEncoder, rates: DisplayRates, options: Options) {
    [this.#encoder, this.#rates, this.#options] = [encoder, rates, options];
  }

  addModels(models: Iterable<readonly [string, RobotModel]>): void {
    for (const [key, model] of models) this.#engine.world.models.set(key, model);
  }

  /** The file's next pieces. Without `compress`, each is valid until the next is asked for. */
  *piecesFor(block: Block, compress: Compress | undefined): Iterable<Uint8Array> {
    const rows = block.lastTick + 1 - block.firstTick;
    if (rows === 0) return;
    if (block.scene !== this.#scene) {
      this.#scene = block.scene;
      this.#projector.pose(block, 0);
      if (this.#revision !== this.#engine.world.revision) yield* this.#changeCast(block.states[TIME]);
    }
    for (let row = 0; row < rows; ) {
      row = this.#sample(block, row, rows);
      yield* this.#flush(compress);
    }
  }

  dispose(): void {
    this.#engine.dispose();
  }

  /** Returns the row at which the chunk is full, or the count of rows. */
  #sample(block: Block, from: number, rows: number): number {
    const [size, due, chunk, motion] = [rowSize(block.layout), this.#due, this.#chunk, this.#motion as Motion];
    for (let row = from; row < rows; row++) {
      const time = block.states[size * row + TIME];
      if (time < due.motion && time < due.image) continue;
      const stamp = stampOf(time);
      this.#projector.pose(block, row);
      chunk.add(this.#tf, time, motion.transforms(stamp));
      chunk.add(this.#joints, time, motion.joints(stamp));
      due.motion = nextAfter(time, 1 / this.#rates.displayRate);
      if (time < due.image) continue;
      this.#addImages(time);
      if (chunk.records.length > CHUNK_BYTES) return row + 1;
    }
    return rows;
  }

  #addImages(time: number): void {
    const { imageRate } = this.#rates;
    const span = this.#options.span ?? time - (this.#start as number);
    this.#due.image = nextAfter(time, imageRate ? 1 / imageRate : Math.max(1, Math.floor(span / IMAGES)));
    for (const camera of this.#cameras) {
      const channel = this.#channel(`image ${camera.name}`, `/cameras/${safe(camera.name)}/image`, CompressedImage);
      this.#add(channel, time, image(this.#engine.world, camera, stampOf(time)));
    }
  }

  /**
   * A viewer that seeks reads only the last message of each topic, which must so be whole. Each body with meshes
   * therefore has a topic to itself, and is sent once, whatever else comes and goes.
   */
  *#changeCast(time: number): Iterable<Uint8Array> {
    const { world } = this.#engine;
    const [before, stamp] = [this.#shown, stampOf(time)];
    const level = hasCopies(world) ? FAR_SIGHTED : 1;
    const compress: Compress = (bytes) => this.#options.compress(bytes, level);
    [this.#revision, this.#motion, this.#shown] = [world.revision, new Motion(world), new Map()];
    this.#start ??= time;
    for (const { kind, spec, links } of [...world.robots, ...world.props]) {
      const isApart = kind === 'robot' || (links.some(hasMesh) && this.#channels.size < MOST_CHANNELS);
      const channel = isApart
        ? this.#channel(`${kind} ${spec.name}`, `/scene/${safe(spec.name)}`, SceneUpdate)
        : this.#channel(PROPS_TOPIC, PROPS_TOPIC, SceneUpdate);
      this.#shown.set(channel, [...(this.#shown.get(channel) ?? []), ...links]);
    }
    for (const channel of new Set([...before.keys(), ...this.#shown.keys()])) {
      const [old, parts] = [before.get(channel) ?? [], this.#shown.get(channel) ?? []];
      if (old.length === parts.length && old.every((part, i) => part === parts[i])) continue;
      this.#add(channel, time, sceneUpdate(parts, stamp, old.length === 0));
      if (this.#chunk.records.length > CHUNK_BYTES) yield* this.#flush(compress);
    }
    const cameras = world.sensors.filter((spec) => spec.type === 'camera');
    const added = cameras.filter((camera) => !this.#cameras.includes(camera));
    for (const camera of added) {
      const topic = `/cameras/${safe(camera.name)}/calibration`;
      this.#add(
        this.#channel(`lens ${camera.name}`, topic, CameraCalibration),
        time,
        calibration(world, camera, stamp),
      );
    }
    this.#cameras = cameras;
    this.#due.motion = 0;
    if (cameras.length === 0 || this.#rates.imageRate === 0) this.#due.image = Infinity;
    else if (added.length > 0) this.#due.image = 0;
    yield* this.#flush(compress);
  }

  #add(channel: Channel, time: number, message: object): void {
    this.#chunk.add(channel, time, new TextEncoder().encode(JSON.stringify(message)));
  }

  *#flush(compress: Compress | undefined): Iterable<Uint8Array> {
    if (this.#chunk.channels.length > 0) yield* this.#encoder.chunk(this.#chunk, compress);
    this.#chunk.reset();
  }

  #channel(key: string, wanted: string, schema: Channel['schema']): Channel {
    const known = this.#channels.get(key);
    if (known) return known;
    let topic = wanted;
    for (let count = 2; this.#topics.has(topic); count++) topic = `${wanted}_${count}`;
    const channel = { id: this.#channels.size + 1, topic, schema };
    this.#channels.set(key, channel);
    this.#topics.add(topic);
    return channel;
  }
}

/** As a part of a topic's name. */
const safe = (name: string): string => name.replace(/\W/g, '_');
