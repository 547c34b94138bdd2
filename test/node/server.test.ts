import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type LocalServer, startServer } from '../../src/node/server/server.ts';
import { robotRoutes, siteRoutes } from '../../src/node/server/viewer-routes.ts';

const folder = mkdtempSync(join(tmpdir(), 'linkwork-server-'));
const site = join(folder, 'site');
const entry = '"><script>$&.urdf';
let server: LocalServer;

/** Unlike fetch, this sends the path and the Host header as they are given. */
function ask(path, options = {}) {
  return new Promise((resolve, reject) => {
    request(server.url, { path, ...options }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, type: response.headers['content-type'], body });
    })
      .on('error', reject)
      .end();
  });
}

beforeAll(async () => {
  mkdirSync(join(site, 'assets'), { recursive: true });
  writeFileSync(join(site, 'index.html'), '<head></head>');
  writeFileSync(join(site, 'assets', 'page.js'), 'page');
  writeFileSync(join(folder, 'private.txt'), 'private');
  const files = new Map([[entry, new TextEncoder().encode('<robot/>')]]);
  const { robot, routes } = robotRoutes({ entry, files, packages: {}, xacroArgs: {} });
  const fail = () => Promise.reject(new Error('Out of order.'));
  server = await startServer({ ...siteRoutes({ robot }, site), ...routes, 'POST /fail': fail });
});

afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

test('serves the site on loopback', async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await ask('/assets/page.js?v=1')).toEqual({ status: 200, type: 'text/javascript', body: 'page' });
});

test("tells the page of the robot's files, whose names stay text", async () => {
  const { body } = await ask('/');
  expect(body).not.toContain('<script');
  const { robot } = JSON.parse(decodeURIComponent(body.match(/content="([^"]*)"/)[1]));
  expect(robot.entry).toBe(entry);
  expect((await ask(`/${new Map(robot.files).get(entry)}`)).body).toBe('<robot/>');
});

test.each(['/../private.txt', '/%2e%2e/private.txt', '/assets/../../private.txt', '/assets', '/robot/1', '/%'])(
  'serves nothing at %s',
  async (path) => expect((await ask(path)).status).toBe(404),
);

test('refuses a foreign Host or Origin, and accepts its own', async () => {
  const { host, origin, port } = new URL(server.url);
  const status = async (headers) => (await ask('/robot/0', { headers })).status;
  expect(await status({ host: `example.test:${port}` })).toBe(403);
  expect(await status({ host: 'localhost.example.test' })).toBe(403);
  expect(await status({ origin: 'http://example.test' })).toBe(403);
  expect(await status({ origin: 'http://127.0.0.1:1' })).toBe(403);
  expect(await status({ origin: 'null' })).toBe(403);
  expect(await status({ host, origin })).toBe(200);
  expect(await status({ host: `localhost:${port}` })).toBe(200);
});

test('outlives a route that throws, and matches the method', async () => {
  expect(await ask('/fail', { method: 'POST' })).toMatchObject({ status: 500, body: 'Out of order.\n' });
  expect((await ask('/', { method: 'POST' })).status).toBe(404);
  expect((await ask('/', { method: 'HEAD' })).status).toBe(200);
});

test('names a port that is taken or impossible, and a site that is not built', async () => {
  await expect(startServer({}, Number(new URL(server.url).port))).rejects.toMatchObject({ code: 'PORT_UNAVAILABLE' });
  await expect(startServer({}, 70000)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(() => siteRoutes({}, folder)).toThrow(/npm run build/);
});
