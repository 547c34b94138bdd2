// A source's paths have forward slashes and none in front; '' is its top.

export function segments(path: string): string[] {
  return path.split(/[\\/]/).filter((segment) => segment !== '' && segment !== '.');
}

/** Joins and normalises. A path that climbs above the top keeps its leading '..', and so names nothing. */
export function joinPath(...paths: string[]): string {
  const kept: string[] = [];
  for (const segment of paths.flatMap(segments)) {
    if (segment === '..' && kept.length > 0 && kept.at(-1) !== '..') kept.pop();
    else kept.push(segment);
  }
  return kept.join('/');
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** In lower case, with no dot. */
export function extensionOf(path: string): string {
  return /\.([^./]*)$/.exec(path)?.[1].toLowerCase() ?? '';
}

export function climbsOut(path: string): boolean {
  return path === '..' || path.startsWith('../');
}

export function relativePath(folder: string, path: string): string {
  const [from, to] = [segments(folder), segments(path)];
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).fill('..'), ...to.slice(shared)].join('/');
}

export function isInside(folder: string, path: string): boolean {
  return !climbsOut(relativePath(folder, path));
}

/** `folder` and up to `levels` folders above it, nearest first. */
export function ancestors(folder: string, levels: number): string[] {
  return folder === '' || levels === 0 ? [folder] : [folder, ...ancestors(folderOf(folder), levels - 1)];
}

/** "%20" and the like; a path in which % means itself stays as it is. */
export function decodeEscapes(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
