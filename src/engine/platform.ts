import type { Disk } from '../base/disk.ts';
import type { Gpu } from '../dynamics/batch/gpu.ts';
import type { LoadOptions, RobotSource } from '../model/load-robot.ts';
import type { RobotModel } from '../model/robot-model.ts';

/** A long file may come in pieces. */
export type FileData = Uint8Array | string | Iterable<Uint8Array | string>;

/** What the core needs from Node or a browser. Each entry point of the package installs its own. */
export interface Platform {
  /** A path or a URL. */
  openRobot(reference: string, packages: Readonly<Record<string, string>>): Promise<RobotSource>;
  /** Hears of each robot that is loaded from a path or a URL. The load waits for it. */
  watchRobot?(
    options: LoadOptions & { urdf: string; packages: Readonly<Record<string, string>> },
    loading: Promise<RobotModel>,
  ): Promise<void>;
  /** Hears of each cell that is read from a path or a URL. */
  watchFile?(reference: string): void;
  /** The absolute path, with links followed and forward slashes, or the absolute URL. The file need not exist. */
  realPath?(reference: string): string;
  /** Whole or not at all; a download in a browser. */
  writeFile(file: string, data: FileData): Promise<void>;
  readonly disk?: Disk;
  /** For batch kinematics, where there may be one. */
  readonly gpu?: Gpu;
  /** Milliseconds of wall time, for pacing and profiles. Never for the state. */
  now(): number;
  /** Resolves in a later turn of the event loop, so that every pending promise reaction has run, even for 0. */
  pause(milliseconds: number): Promise<void>;
}

export let platform: Platform;

export function installPlatform(host: Platform): void {
  platform = host;
}
