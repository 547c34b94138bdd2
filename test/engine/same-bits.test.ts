import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { openRecording } from 'linkwork';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { send, startServer } from '../../src/node/server/server.ts';
import { siteRoutes } from '../../src/node/server/viewer-routes.ts';
import { describeInBrowser, launchBrowser } from '../support/browser.ts';
import { ROOT } from '../support/command-line.ts';
import { dropHeap } from './same-bits/heap.ts';
import { playWithSliders } from './same-bits/play.ts';
import { senseAll } from './same-bits/sense.ts';

const PATIENCE = 240_000;
const firefox =
  process.env.LINKWORK_FIREFOX ??
  ['firefox-esr', 'firefox']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);
if (!firefox) console.warn('No Firefox is on PATH or named by LINKWORK_FIREFOX: its hashes are not compared.');

/** Firefox then connects to nothing but the loopback server: everything else goes to a proxy that is that server. */
const firefoxSettings = (port) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disablePrefetch': true,
  'network.trr.mode': 5,
  'datareporting.policy.dataSubmissionEnabled': false,
});

const folder = mkdtempSync(join(tmpdir(), 'linkwork-bits-'));
let reference: Awaited<ReturnType<typeof playWithSliders>>;
let readings: unknown[];

beforeAll(async () => {
  reference = await playWithSliders();
  const { sim } = await playWithSliders();
  readings = [senseAll(sim), dropHeap(sim)];
  await build({
    configFile: false,
    logLevel: 'error',
    root: `${ROOT}test/engine/same-bits`,
    build: { outDir: join(folder, 'page') },
  });
}, PATIENCE);
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

/** `open` starts a browser at a URL, and gives a function that ends it. */
async function expectSameBits(name, frames, open) {
  const fromNode = await reference.sim.recording.toBytes();
  let recording: Uint8Array;
  let report: (result) => void;
  const reported = new Promise((resolve) => {
    report = resolve;
  });
  const server = await startServer({
    ...siteRoutes({}, join(folder, 'page')),
    'GET /from-node.mcap': (_, response) => send(response, 'application/octet-stream', fromNode),
    'POST /recording': async (request, response) => {
      recording = await buffer(request);
      response.end();
    },
    'POST /result': async (request, response) => {
      report(JSON.parse(String(await buffer(request))));
      response.end();
    },
  });
  const close = await open(`${server.url}?frames=${JSON.stringify(frames)}`);
  const timer = setTimeout(() => report({ error: 'The page did not report.' }), PATIENCE / 2);
  const result = await reported;
  clearTimeout(timer);
  await close();
  await server.close();
  const verification = { verified: true, stateHash: reference.hashes.at(-1) };
  expect(result).toEqual({ hashes: reference.hashes, readings, verification, browser: expect.stringContaining(name) });
  expect(await (await openRecording(recording)).verify()).toEqual(verification);
}

describe('pick-and-place with sliders moving', { timeout: PATIENCE }, () => {
  it('gives the same hashes at 240 frames a second, and at a slow, uneven rate', async () => {
    expect(new Set(reference.hashes).size).toBeGreaterThan(20);
    for (const frames of [[1 / 240], [0.2, 0.001, 0.07, 0, 1.5]]) {
      expect((await playWithSliders(frames)).hashes).toEqual(reference.hashes);
    }
  });

  describeInBrowser('in Chromium', () => {
    it("gives Node's hashes, and each verifies the other's recording", () =>
      expectSameBits('Chrome', [1 / 60], async (url) => {
        const browser = await launchBrowser();
        await (await browser.newPage()).goto(url);
        return () => browser.close();
      }));
  });

  describe.skipIf(!firefox)('in Firefox', () => {
    it("gives Node's hashes, and each verifies the other's recording", () =>
      expectSameBits('Firefox', [1 / 144, 1 / 24], (url) => {
        const profile = mkdtempSync(join(folder, 'profile-'));
        const settings = Object.entries(firefoxSettings(Number(new URL(url).port)));
        writeFileSync(
          join(profile, 'user.js'),
          settings.map(([key, value]) => `user_pref("${key}", ${JSON.stringify(value)});\n`).join(''),
        );
        const child = spawn(firefox, ['--headless', '--no-remote', '--profile', profile, url], {
          stdio: 'ignore',
          env: { ...process.env, HOME: profile },
        });
        const ended = once(child, 'exit');
        return () => child.kill() && ended;
      }));
  });
});
