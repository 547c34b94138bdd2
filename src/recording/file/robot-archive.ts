// A robot's files as one zip, which a recording carries as an attachment.
import { zipSync } from 'fflate';
import { checkChoice, checkName } from '../../base/checks.ts';
import { sourceFromFiles } from '../../model/files/robot-source.ts';
import { mountZip } from '../../model/files/zip.ts';
import type { RobotBundle } from '../../model/robot-model.ts';

export const MANIFEST = 'bundle.json';
/** With a fixed date, the same files give the same bytes. */
export const ZIP_OPTIONS = { level: 1, mtime: '2000-01-01T12:00' } as const;
const archives = new WeakMap<RobotBundle, Uint8Array>();

export const attachmentName = (key: string): string => `robots/${key}.zip`;
export const robotKeyOf = (attachment: string): string | undefined => /^robots\/(.+)\.zip$/.exec(attachment)?.[1];

/** The manifest, and the files that it lists. */
export function bundleFiles(bundle: RobotBundle): [string, Uint8Array][] {
  const manifest = new TextEncoder().encode(JSON.stringify({ ...bundle, files: [...bundle.files.keys()] }));
  return [
    [MANIFEST, manifest],
    ...Array.from(bundle.files, ([key, bytes]): [string, Uint8Array] => [`files/${key}`, bytes]),
  ];
}

export function packRobot(bundle: RobotBundle): Uint8Array {
  const archive = archives.get(bundle) ?? zipSync(Object.fromEntries(bundleFiles(bundle)), ZIP_OPTIONS);
  archives.set(bundle, archive);
  return archive;
}

export async function readBundle(find: (name: string) => Promise<Uint8Array | undefined>): Promise<RobotBundle> {
  const read = async (name: string): Promise<Uint8Array> => {
    const bytes = await find(name);
    if (!bytes) throw new Error(`its robot lacks ${name}`);
    return bytes;
  };
  const { entry, files, packages, xacroArgs, gltfUp, references, dialect, tools } = JSON.parse(
    new TextDecoder().decode(await read(MANIFEST)),
  );
  const contents = new Map<string, Uint8Array>();
  for (const key of files) contents.set(checkName("a file's name", key), await read(`files/${key}`));
  if (gltfUp !== undefined) checkChoice('gltfUp', gltfUp, ['y', 'z']);
  return {
    entry: checkName('entry', entry),
    files: contents,
    packages,
    xacroArgs,
    gltfUp,
    references,
    dialect,
    tools,
  };
}

export async function unpackRobot(archive: Uint8Array): Promise<RobotBundle> {
  const zip = mountZip(sourceFromFiles(new Map()), 'robot.zip', archive);
  const bundle = await readBundle((name) => zip.read(`robot.zip/${name}`));
  archives.set(bundle, archive);
  return bundle;
}
