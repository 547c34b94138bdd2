// The page with a cell file, which its Save writes. No request names a path, so no other file can be written.
import { createHash } from 'node:crypto';
import { readFile, realpath } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { basename } from 'node:path';
import { LinkworkError } from '../../base/errors.ts';
import { decodeCell, parseCell } from '../../cell/cell.ts';
import { rewriteJson } from '../../cell/rewrite-json.ts';
import { checkLimit } from '../../model/limits.ts';
import { keysOf } from '../../viewer/document/draft.ts';
import { type CellFileStamp, type Launch, SAVE_PATH } from '../../viewer/launch.ts';
import { writeFileWhole } from '../write-file.ts';
import { type Handler, type Routes, send } from './server.ts';

const digest = (...pieces: (string | Uint8Array)[]): string =>
  pieces.reduce((hash, piece) => hash.update(piece), createHash('sha256')).digest('hex');

async function bodyOf(request: IncomingMessage, file: string): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  let length = 0;
  for await (const piece of request) {
    length += piece.length;
    checkLimit('cellBytes', length, { file });
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** `load` gives the routes of the page with the file as it then is. */
export async function cellRoutes(file: string, load: (launch: Launch) => Promise<Routes>): Promise<Routes> {
  const [name, id] = [basename(file), digest(await realpath(file))];
  const stampOf = (bytes: Uint8Array): CellFileStamp => ({ name, id, version: digest(id, bytes) });
  const read = (): Promise<Uint8Array> => readFile(file).catch(() => new Uint8Array());

  async function save(body: Uint8Array, version: unknown): Promise<{ saved?: CellFileStamp; refusal?: string }> {
    const [{ cell }, bytes] = [parseCell(decodeCell(name, body)), await read()];
    if (version !== stampOf(bytes).version)
      return { refusal: 'It has changed on disk, or in another tab, since this page read it.' };
    const old = parseCell(decodeCell(name, bytes));
    const stranger = keysOf(cell).find((key) => !keysOf(old.cell).includes(key));
    if (stranger) {
      const model = basename(JSON.parse(stranger).model);
      return {
        refusal: `It names files by their paths, and a browser does not tell where ${model} lies. A zip holds all the files.`,
      };
    }
    const written = new TextEncoder().encode(rewriteJson(old.text, old.cell, cell));
    await writeFileWhole(file, written);
    return { saved: stampOf(written) };
  }
  let saving: Promise<unknown> = Promise.resolve();
  const put: Handler = async (request, response) => {
    const body = await bodyOf(request, name);
    const outcome = saving.then(() => save(body, request.headers['if-match']));
    saving = outcome.catch(() => undefined);
    send(response, 'application/json', JSON.stringify(await outcome));
  };

  const routes: Record<string, Handler> = {};
  let served: { version: string; routes: Routes } | undefined;
  async function refresh(): Promise<Routes> {
    const cellFile = stampOf(await read());
    if (served?.version !== cellFile.version) served = { version: cellFile.version, routes: await load({ cellFile }) };
    Object.assign(routes, served.routes, { 'GET /': page, 'GET /index.html': page, [`PUT /${SAVE_PATH}`]: put });
    return served.routes;
  }
  // A file that no longer loads must not keep the page, with its unsaved changes, from coming back.
  const page: Handler = async (request, response) => {
    const latest = await refresh().catch((error) => {
      if (!(error instanceof LinkworkError) || !served) throw error;
      console.error(`${error.message} The page gets the cell as it was.`);
      return served.routes;
    });
    await latest['GET /'](request, response);
  };
  await refresh();
  return routes;
}
