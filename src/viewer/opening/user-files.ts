import { indexedSource, type RobotSource } from '../../model/files/robot-source.ts';
import { checkLimit } from '../../model/limits.ts';
import { element } from '../ui/dom.ts';

/** What the user dropped or picked, by relative path. Nothing is read until it is needed. */
export type UserFiles = ReadonlyMap<string, File>;

async function collect(entry: FileSystemEntry, files: Map<string, File>): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    files.set(entry.fullPath.slice(1), file);
    return;
  }
  if (entry.name === '.git') return;
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder comes in batches, and ends with an empty one.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    await Promise.all(batch.map((child) => collect(child, files)));
  }
}

export function pickedFiles(list: FileList): UserFiles {
  return new Map(Array.from(list, (file) => [file.webkitRelativePath || file.name, file]));
}

/** Nothing, if the person cancels. */
export function pickFolder(): Promise<UserFiles | undefined> {
  const input = element('input', { type: 'file', webkitdirectory: true });
  input.click();
  return new Promise((resolve) => {
    input.onchange = () => resolve(pickedFiles(input.files as FileList));
    input.oncancel = () => resolve(undefined);
  });
}

/** Call this while the drop event runs: the browser empties `transfer` afterwards. */
export async function droppedFiles(transfer: DataTransfer): Promise<UserFiles> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) return pickedFiles(transfer.files);
  const files = new Map<string, File>();
  await Promise.all(entries.map((entry) => collect(entry, files)));
  return files;
}

export function sourceFromUserFiles(files: UserFiles): RobotSource {
  const tops = new Set([...files.keys()].map((path) => path.split('/')[0]));
  const label = tops.size === 1 ? [...tops][0] : 'the given files';
  const listing = indexedSource(
    label,
    [...files.keys()].map((path) => [path, () => new Uint8Array()]),
  );
  const read = async (path: string) => {
    const file = files.get(path);
    if (!file) return undefined;
    checkLimit('fileBytes', file.size, { file: path });
    return new Uint8Array(await file.arrayBuffer());
  };
  return { ...listing, read };
}
