import { checkName, invalid } from '../base/checks.ts';
import { LinkworkError, messageOf } from '../base/errors.ts';
import { decodeEscapes, isInside, joinPath, segments } from './files/paths.ts';
import type { RobotSource } from './files/robot-source.ts';
import { checkLimit } from './limits.ts';

const TIMEOUT_MS = 300_000;
const MOST_REDIRECTS = 5;

function parseUrl(what: string, text: string, base: string | URL | undefined): URL {
  const url = URL.canParse(checkName(what, text), base) ? new URL(text, base) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') throw invalid(what, 'an http or https URL', text);
  return url;
}

/** The first folder of a path stands for the origin. */
const toPath = (url: URL): string => joinPath(encodeURIComponent(url.origin), decodeEscapes(url.pathname));

function toUrl(path: string): URL {
  const [origin, ...rest] = segments(path);
  const escaped = rest.map((name) => encodeURI(name).replace(/[?#]/g, encodeURIComponent));
  return new URL(`${decodeURIComponent(origin)}/${escaped.join('/')}`);
}

/** Follows redirects only within the origin. A browser does not tell where one leads, so there none is followed. */
async function request(url: URL, redirects = 0): Promise<Response> {
  const response = await fetch(url, { redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT_MS) });
  const location = response.status >= 300 && response.status < 400 ? response.headers.get('location') : null;
  if (location === null || new URL(location, url).origin !== url.origin || redirects === MOST_REDIRECTS)
    return response;
  await response.body?.cancel();
  return request(new URL(location, url), redirects + 1);
}

/** The file, or the rest of a sentence on why there is none. */
async function download(url: URL): Promise<Uint8Array | string> {
  const response = await request(url);
  const reader = response.body?.getReader();
  try {
    const isRedirect = response.type === 'opaqueredirect' || response.headers.has('location');
    if (!response.ok) return isRedirect ? 'redirects elsewhere' : `answers with status ${response.status}`;
    // Many servers answer every unknown path with their front page.
    if (response.headers.get('content-type')?.startsWith('text/html')) return 'is a web page';
    const place = { file: url.href };
    checkLimit('fileBytes', Number(response.headers.get('content-length')) || 0, place);
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    for (let size = 0, next = await reader?.read(); next?.value; next = await reader?.read()) {
      size += next.value.length;
      checkLimit('fileBytes', size, place);
      chunks.push(next.value);
    }
    return new Uint8Array(await new Blob(chunks).arrayBuffer());
  } finally {
    await reader?.cancel();
  }
}

function downloadOrRefuse(url: URL): Promise<Uint8Array | string> {
  return download(url).catch((cause) => {
    if (cause instanceof LinkworkError) throw cause;
    const advice = 'Check the address, and in a browser that the server allows other origins (CORS).';
    throw new LinkworkError('FETCH_FAILED', `${url.href} could not be fetched (${messageOf(cause)}). ${advice}`, {
      cause,
    });
  });
}

/**
 * A URDF, xacro or zip on a server. `packages` maps package names to the URLs of their folders. Nothing is requested
 * but from the robot's own origin and from those folders.
 */
export async function openRobotUrl(url: string, packages: Readonly<Record<string, string>> = {}): Promise<RobotSource> {
  const address = parseUrl("The robot's URL", url, globalThis.location?.href);
  const folders = Object.entries(packages).map(([name, folder]) => [
    name,
    toPath(parseUrl(`packages.${name}`, folder, address)),
  ]);
  const allowed = [encodeURIComponent(address.origin), ...folders.map(([, folder]) => folder)];
  const first = await downloadOrRefuse(address);
  if (typeof first === 'string') {
    throw new LinkworkError(
      'FILE_NOT_FOUND',
      `${address.href} ${first}. Give the address of the raw URDF, xacro or zip.`,
    );
  }
  const entry = toPath(address);
  const answers = new Map<string, Uint8Array | string>([[entry, first]]);
  const read = async (path: string): Promise<Uint8Array | undefined> => {
    if (!allowed.some((folder) => isInside(folder, path))) return undefined;
    const answer = answers.get(path) ?? (await downloadOrRefuse(toUrl(path)));
    answers.set(path, answer);
    return typeof answer === 'string' ? undefined : answer;
  };
  return { label: url, entry, packages: Object.fromEntries(folders), read };
}
