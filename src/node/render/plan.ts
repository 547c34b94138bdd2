// What a recording's image set will hold. It is worked out in full before anything is written.
import { checkDistinct, invalid, listNames, show } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { headerCell } from '../../base/spreadsheet.ts';
import type { CameraSpec } from '../../components/sensors.ts';
import { type CameraOptions, makeCameraSpec } from '../../engine/features/sensors/camera-spec.ts';
import { overviewOf } from '../../engine/features/sensors/overview.ts';
import { sensorPose } from '../../engine/features/sensors/read.ts';
import type { Playback, Recording, Simulation } from '../library.ts';

/** A name among the simulation's own cameras, or a new one. */
export type CameraChoice = string | Partial<CameraOptions>;

export interface Selection {
  readonly camera?: readonly CameraChoice[];
  readonly every: number;
  readonly from?: number;
  readonly to?: number;
}

export interface Plan {
  readonly shots: readonly { readonly tick: number; readonly camera: CameraSpec; readonly folder: string }[];
  readonly labels: readonly string[];
  /** By path. */
  readonly tables: ReadonlyMap<string, string>;
  /** Differs for any other recording, frames or cameras. */
  readonly description: string;
}

const TABLED = /^time$|\.(position|velocity|torque|target)$|^(tip|signal)\./;
const POSE_COLUMNS = 'tick,x,y,z,qx,qy,qz,qw,fx,fy,cx,cy\n';

export const ownCameras = (sim: Simulation): CameraSpec[] =>
  sim.context.world.sensors.filter((spec) => spec.type === 'camera');

export const newCamera = (options: Partial<CameraOptions>): CameraSpec =>
  makeCameraSpec({ name: 'camera', ...options }, 0);

export function planImages(
  recording: Recording,
  playback: Playback,
  { camera: chosen, every, ...span }: Selection,
): Plan {
  const { range, stateHash } = recording;
  const [start, end] = [span.from ?? range.startTime, span.to ?? range.endTime];
  if (start > Math.min(end, range.endTime) || end < range.startTime) {
    throw invalid('--from and --to', `in order, and reach into the run's ${range.startTime} to ${range.endTime} s`, [
      start,
      end,
    ]);
  }
  const [from, to] = [recording.tickAt(start), recording.tickAt(end)];
  const ticks = Array.from({ length: Math.floor((to - from) / every) + 1 }, (_, i) => from + i * every);
  const added = (chosen ?? []).filter((choice) => typeof choice !== 'string').map(newCamera);
  const named = chosen?.filter((choice) => typeof choice === 'string');
  checkDistinct("The cameras' names", [...(named ?? []), ...added.map(({ name }) => name)]);
  let found = survey(playback, ticks, named, added);
  if (!chosen && found.shots.length === 0) {
    playback.seek(from);
    found = survey(playback, ticks, [], [newCamera(overviewOf(playback.sim.context.world))]);
  }
  const { shots, labels, folders, tables, own } = found;
  for (const name of (named ?? []).filter((each) => !folders.has(each))) {
    throw new LinkworkError(
      'UNKNOWN_SENSOR',
      `These frames have no camera ${show(name)}. Use JSON, or one of: ${listNames([...own])}.`,
    );
  }
  for (const { link } of added.filter(({ name }) => !folders.has(name))) {
    throw new LinkworkError(
      'UNKNOWN_LINK',
      `These frames have no link ${show(link)}. Use one of: ${listNames(labels.slice(2))}.`,
    );
  }
  const names = recording.seriesNames.filter((name) => TABLED.test(name));
  const series = recording.series(names, { from, to, every });
  const rows = ticks.map(
    (tick, i) => `${[tick, ...series.map((values) => (Number.isNaN(values[i]) ? '' : values[i]))]}\n`,
  );
  tables.set('frames.csv', `${['tick', ...names.map(headerCell)]}\n${rows.join('')}`);
  const cameras = [...new Set(shots.map(({ camera, folder }) => JSON.stringify({ folder, ...camera })))].map((text) =>
    JSON.parse(text),
  );
  const description = {
    recording: { ...range, stateHash },
    ticks: { from, to, every },
    depthUnit: 0.001,
    labels,
    cameras,
  };
  return { shots, labels, tables, description: `${JSON.stringify(description, null, 2)}\n` };
}

function survey(
  playback: Playback,
  ticks: readonly number[],
  named: readonly string[] | undefined,
  added: readonly CameraSpec[],
) {
  const { world } = playback.sim.context;
  const [labels, own] = [new Set(['', 'ground']), new Set<string>()];
  const [folders, tables] = [new Map<string, string>(), new Map<string, string>()];
  const shots = ticks.flatMap((tick) => {
    playback.seek(tick);
    for (const { name } of world.parts) labels.add(name);
    for (const { name } of ownCameras(playback.sim)) own.add(name);
    const present = [
      ...ownCameras(playback.sim).filter(({ name }) => named?.includes(name) ?? true),
      ...added.filter(({ link }) => link === undefined || world.findPart(link)),
    ];
    return present.map((camera) => {
      const folder = folders.get(camera.name) ?? folderFor(camera.name, [...folders.values()]);
      folders.set(camera.name, folder);
      const [{ position, quaternion }, { fx, fy, cx, cy }] = [sensorPose(world, camera), camera.intrinsics];
      const table = `${folder}/poses.csv`;
      tables.set(table, `${tables.get(table) ?? POSE_COLUMNS}${[tick, ...position, ...quaternion, fx, fy, cx, cy]}\n`);
      return { tick, camera, folder };
    });
  });
  return { shots, labels: [...labels], folders, tables, own };
}

/** A name comes from a file, and must not become a path. Some disks take no heed of case. */
function folderFor(name: string, taken: readonly string[]): string {
  let folder = name.replace(/[^\w-]/g, '_').slice(0, 60);
  while (taken.some((other) => other.toLowerCase() === folder.toLowerCase())) folder += '_';
  return folder;
}
