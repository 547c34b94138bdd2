// A robot's files as one zip, which a recording carries as an attachment.
import { zipSync } from 'fflate';
import { checkChoice, checkName } from '../../base/checks.ts';
import { sourceFromFiles } from '../../model/files/robot-source.ts';
import { mountZip } from '../../model/files/zip.ts';
import type { RobotBundle } from '../../model/robot-model.ts';

const MANIFEST = 'bundle.json';
const archives = new WeakMap<RobotBundle, Uint8Array>();

export const attachmentName = (key: string): string => `robots/${key}.zip`;
export const robotKeyOf = (attachment: string): string | undefined => /^robots\/(.+)\.zip$/.exec(attachment)?.[1];

export function packRobot(bundle: RobotBundle): Uint8Array {
  const known = archives.get(bundle);
  if (known) return known;
  const manifest = new TextEncoder().encode(JSON.stringify({ ...bundle, files: [...bundle.files.keys()] }));
  const entries = [[MANIFEST, manifest], ...Array.from(bundle.files, ([key, bytes]) => [`files/${key}`, bytes])];
  const archive = zipSync(Object.fromEntries(entries), { level: 1, mtime: '2000-01-01T12:00' });
  archives.set(bundle, archive);
  return archive;
}

export async function unpackRobot(archive: Uint8Array): Promise<RobotBundle> {
  const zip = mountZip(sourceFromFiles(new Map()), 'robot.zip', archive);
  const read = async (name: string): Promise<Uint8Array> => {
    const bytes = await zip.read(`robot.zip/${name}`);
    if (!bytes) throw new Error(`its robot lacks ${name}`);
    return bytes;
  };
  const { entry, files, packages, xacroArgs, gltfUp, references, dialect, tools } = JSON.parse(
    new TextDecoder().decode(await read(MANIFEST)),
  );
  const contents = new Map<string, Uint8Array>();
  for (const key of files) contents.set(checkName("a file's name", key), await read(`files/${key}`));
  if (gltfUp !== undefined) checkChoice('gltfUp', gltfUp, ['y', 'z']);
  const bundle = {
    entry: checkName('entry', entry),
    files: contents,
    packages,
    xacroArgs,
    gltfUp,
    references,
    dialect,
    tools,
  };
  archives.set(bundle, archive);
  return bundle;
}
