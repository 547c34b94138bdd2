import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, extname, join, sep } from 'node:path';
import { LinkworkError } from '../../base/errors.ts';
import type { RobotBundle, RobotModel } from '../../model/robot-model.ts';
import { cellOf } from '../../simulation/cells/load-cell.ts';
import { LAUNCH_TAG, type Launch, type ServedRobot } from '../../viewer/launch.ts';
import { type Handler, type Routes, send } from './server.ts';

const BYTES = 'application/octet-stream';
const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

function builtSite(): string {
  return join(dirname(createRequire(import.meta.url).resolve('linkwork/package.json')), 'dist', 'site');
}

/** The built page, told by `launch` what to open. Files are listed beforehand, so no request ever names a path. */
export function siteRoutes(launch: Launch = {}, site = builtSite()): Routes {
  const index = join(site, 'index.html');
  if (!existsSync(index))
    throw new LinkworkError('SITE_NOT_BUILT', `There is no page in ${site}. Run "npm run build".`);
  const routes: Record<string, Handler> = {};
  for (const file of readdirSync(site, { recursive: true, encoding: 'utf8' })) {
    if (!extname(file)) continue;
    routes[`GET /${file.replaceAll(sep, '/')}`] = async (_, response) =>
      send(response, TYPES[extname(file)] ?? BYTES, await readFile(join(site, file)));
  }
  const tag = `<meta name="${LAUNCH_TAG}" content="${encodeURIComponent(JSON.stringify(launch))}">`;
  const page: Handler = async (_, response) =>
    send(response, TYPES['.html'], (await readFile(index, 'utf8')).replace('</head>', `${tag}</head>`));
  return { ...routes, 'GET /': page, 'GET /index.html': page };
}

/** The files that loading a robot read, from memory, and the `robot` of a launch that opens them. */
export function robotRoutes(bundle: RobotBundle, folder = 'robot'): { robot: ServedRobot; routes: Routes } {
  const routes: Record<string, Handler> = {};
  const files = [...bundle.files].map(([name, bytes], index) => {
    routes[`GET /${folder}/${index}`] = (_, response) => send(response, BYTES, bytes);
    return [name, `${folder}/${index}`] as const;
  });
  return { robot: { ...bundle, files }, routes };
}

/** As `robotRoutes`, for a robot or a cell. */
export function modelRoutes(model: RobotModel, folder = 'robot'): ReturnType<typeof robotRoutes> {
  const cell = cellOf(model);
  if (!cell) return robotRoutes(model.bundle, folder);
  const distinct = [...new Set(cell.models)];
  const served = distinct.map(({ bundle }, index) => robotRoutes(bundle, `${folder}/model-${index}`));
  const inCell = {
    file: basename(cell.file),
    url: `${folder}/cell`,
    distinct: served.map(({ robot }) => robot),
    models: cell.models.map((each) => distinct.indexOf(each)),
  };
  const text: Routes = { [`GET /${inCell.url}`]: (_, response) => send(response, BYTES, cell.text) };
  return { robot: { ...served[0].robot, inCell }, routes: Object.assign(text, ...served.map(({ routes }) => routes)) };
}
