// How a saved cell names its models: by their paths in JSON, and by their copies in a zip.
import { zipSync } from 'fflate';
import { LinkworkError } from '../base/errors.ts';
import type { SourceOptions } from '../engine/features/robots/robot-options.ts';
import { hashBytes } from '../math/hash.ts';
import { nameOf, relativePath, segments } from '../model/files/paths.ts';
import { checkLimit } from '../model/limits.ts';
import { remember } from '../model/remember.ts';
import type { RobotBundle } from '../model/robot-model.ts';
import { bundleFiles, MANIFEST, ZIP_OPTIONS } from '../recording/file/robot-archive.ts';
import type { Origin } from './origins.ts';

export type NameModel = (bundle: RobotBundle, origin: Origin | undefined) => SourceOptions;

const isFilled = (record: object = {}): boolean => Object.keys(record).length > 0;

function pathFrom(folder: string, path: string): string {
  const [[ownDrive], [drive]] = [segments(folder), segments(path)];
  if (/^[a-z]:$/i.test(drive) && drive !== ownDrive) return path;
  const relative = relativePath(folder, path);
  // It must not be taken for a bundled model's name, or for a URL.
  return /^[^/.]*$|^[^/]*:/.test(relative) ? `./${relative}` : relative;
}

/** For a JSON file in `folder`. */
export function namesByPath(folder: string): NameModel {
  return (bundle, origin) => {
    if (!origin) {
      const message = `${nameOf(bundle.entry)} came from a zip of a cell, a recording or the page, so there is no path to name it by. Save the cell as a .zip.`;
      throw new LinkworkError('MODEL_HAS_NO_PATH', message);
    }
    const { kind, model, packages = {}, xacroArgs, entry, gltfUp } = origin;
    const place = (path: string): string => (kind === 'disk' ? pathFrom(folder, path) : path);
    const folders = Object.fromEntries(Object.entries(packages).map(([name, path]) => [name, place(path)]));
    return {
      model: place(model),
      ...(isFilled(folders) && { packages: folders }),
      ...(isFilled(xacroArgs) && { xacroArgs }),
      entry,
      gltfUp,
    };
  };
}

/** Holds each model once, however many entries name it. */
export class CellArchive {
  readonly #files = new Map<string, Uint8Array>();
  readonly #byContent = new Map<string, string>();
  readonly #byBundle = new Map<RobotBundle, string>();

  readonly nameModel: NameModel = (bundle, origin) => {
    if (origin?.kind === 'bundled') return { model: origin.model };
    return { model: remember(this.#byBundle, bundle, () => this.#add(bundle)) };
  };

  #add(bundle: RobotBundle): string {
    // The order of its fields depends on how it was loaded.
    const fields = Object.entries(bundle).sort(([a], [b]) => (a < b ? -1 : 1));
    const files = bundleFiles(Object.fromEntries(fields) as RobotBundle);
    return remember(this.#byContent, files.map(([, bytes]) => hashBytes(bytes)).join(), () => {
      // In lower case, since some disks would merge folders that differ in nothing else.
      const stem = nameOf(bundle.entry).replace(/\..*/s, '').replace(/\W+/g, '_').toLowerCase() || 'model';
      let folder = `models/${stem}`;
      for (let count = 2; this.#files.has(`${folder}/${MANIFEST}`); count++) folder = `models/${stem}-${count}`;
      for (const [name, bytes] of files) this.#files.set(`${folder}/${name}`, bytes);
      return `${folder}/${MANIFEST}`;
    });
  }

  /** A zip that could not be loaded again is refused. */
  pack(file: string, cell: Uint8Array, beside: readonly (readonly [string, Uint8Array])[] = []): Uint8Array {
    const files = [['cell.json', cell] as const, ...beside, ...this.#files];
    checkLimit('zipEntries', files.length, { file });
    checkLimit(
      'unpackedBytes',
      files.reduce((sum, [, bytes]) => sum + bytes.length, 0),
      { file },
    );
    const zip = zipSync(Object.fromEntries(files), ZIP_OPTIONS);
    checkLimit('fileBytes', zip.length, { file });
    return zip;
  }
}
