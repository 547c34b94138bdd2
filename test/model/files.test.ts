import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadBundle, loadRobot, sourceFromFiles } from '../../src/model/load-robot.ts';
import { openRobotUrl } from '../../src/model/url-source.ts';
import { openRobotPath } from '../../src/node/robot-files.ts';
import { binaryStl } from './sample-meshes.ts';
import { codesOf, filesOf, link, loadFiles, meshLink, refusalOf, robot } from './support.ts';

const STL = binaryStl();
const manifest = (name) => `<package><name>${name}</name></package>`;
const using = (reference) => robot(meshLink(reference));
const including = (reference) => robot(`<xacro:include filename="${reference}"/>`);
const zipOf = (files, options?) => zipSync(Object.fromEntries(filesOf(files)), options);
const loadDropped = (files, options?) => loadRobot(sourceFromFiles(filesOf(files)), options);

function folderWith(files) {
  const top = mkdtempSync(join(tmpdir(), 'linkwork-'));
  onTestFinished(() => rmSync(top, { recursive: true }));
  for (const [name, bytes] of filesOf(files)) {
    mkdirSync(dirname(join(top, name)), { recursive: true });
    writeFileSync(join(top, name), bytes);
  }
  return (name = '') => join(top, name);
}

const loadPath = async (path, packages?, options?) => loadRobot(await openRobotPath(path, packages), options);

async function expectMeshFound(model, codes = []) {
  expect([codesOf(model), model.links[0].visuals.length]).toEqual([codes, 1]);
  expect(await loadBundle(model.bundle)).toEqual(model);
  expect(JSON.stringify([[...model.bundle.files.keys()], model.bundle.packages])).not.toMatch(/linkwork-|\.\.|"\//);
}

describe('references', () => {
  it.each([
    ['../meshes/t.stl', { 'ws/arm/meshes/t.stl': STL }],
    ['meshes/t.stl', { 'ws/arm/meshes/t.stl': STL }],
    ['..\\Meshes\\T.STL', { 'ws/arm/meshes/t.stl': STL }],
    ['../../../far/t%20ö.stl', { 'far/t ö.stl': STL }],
    ['package://arm/meshes/t.stl', { 'ws/arm/meshes/t.stl': STL }],
    ['model://arm/meshes/t.stl', { 'ws/arm/meshes/t.stl': STL }],
    ['package://renamed/meshes/t.stl', { 'ws/arm/meshes/t.stl': STL }],
    ['package://real/t.stl', { 'ws/arm/t.stl': STL, 'ws/arm/package.xml': manifest('real') }],
    ['package://hand/t.stl', { 'ws/hand/t.stl': STL }],
    ['package://hand/t.stl', { 'ws/hand-main/t.stl': STL, 'ws/hand-main/package.xml': manifest('hand') }],
    ['package://hand/t.stl', { 'ws/repo/hand/t.stl': STL, 'ws/repo/hand/package.xml': manifest('hand') }],
    ['file://$(find arm)/meshes/t.stl', { 'ws/arm/meshes/t.stl': STL }],
    ['file:///home/someone/arm/meshes/t.stl', { 'ws/arm/meshes/t.stl': STL }],
    ['C:\\work\\arm\\meshes\\t.stl', { 'ws/arm/meshes/t.stl': STL }],
  ])('finds %s unaided, on disk, in memory and in a zip', async (reference, others) => {
    const files = { 'ws/arm/urdf/r.urdf': using(reference), ...others };
    const codes = /^meshes|Meshes|renamed|someone|C:/.test(reference) ? ['PATH_GUESSED'] : [];
    await expectMeshFound(await loadPath(folderWith(files)('ws/arm/urdf/r.urdf')), codes);
    await expectMeshFound(await loadFiles(files), codes);
    await expectMeshFound(await loadDropped({ 'all.zip': zipOf(files) }), codes);
  });

  it('finds a mesh that was dropped beside the URDF, and says so', async () => {
    const model = await loadDropped({ 'r.urdf': using('package://arm/meshes/visual/t.stl'), 't.stl': STL });
    await expectMeshFound(model, ['PATH_GUESSED']);
    expect(model.warnings[0].message).toContain('"package://arm/meshes/visual/t.stl" as t.stl');
  });

  it('names the link, the reference and the places for a missing mesh, and takes no other of that name', async () => {
    const model = await loadFiles({ 'arm/r.urdf': using('package://arm/visual/t.stl'), 'arm/collision/t.stl': STL });
    expect(model.warnings[0]).toMatchObject({ code: 'MESH_NOT_FOUND', file: 'arm/r.urdf', line: 2 });
    expect(model.warnings[0].message).toMatch(
      /"base".*"package:\/\/arm\/visual\/t.stl".*looked for arm\/visual\/t.stl/,
    );
    expect(await loadBundle(model.bundle)).toEqual(model);
  });

  it('finds the rest through packages and ROS_PACKAGE_PATH', async () => {
    const own = { 'r.urdf': using('package://hand/m/t.stl') };
    const at = folderWith({ ...own, 'r.zip': zipOf(own) });
    const far = folderWith({ 'a/b/m/t.stl': STL, 'a/b/package.xml': manifest('hand') });
    expect(codesOf(await loadPath(at('r.urdf')))).toContain('MESH_NOT_FOUND');
    for (const name of ['r.urdf', 'r.zip']) await expectMeshFound(await loadPath(at(name), { hand: far('a/b') }));
    vi.stubEnv('ROS_PACKAGE_PATH', far());
    onTestFinished(() => void vi.unstubAllEnvs());
    await expectMeshFound(await loadPath(at('r.urdf')));
  });

  it('bundles only what it used, and reports each file', async () => {
    const onProgress = vi.fn();
    const { bundle } = await loadFiles({ 'r.urdf': using('t.stl'), 't.stl': STL, 'spare.stl': STL }, { onProgress });
    expect([...bundle.files.keys()]).toEqual(['r.urdf', 't.stl']);
    expect(onProgress).toHaveBeenLastCalledWith({ file: 't.stl', filesRead: 2 });
  });

  it('names a path or package folder that does not exist', async () => {
    const at = folderWith({ 'r.urdf': robot(link('a')) });
    expect((await refusalOf(loadPath(at('no.urdf')))).message).toContain('no.urdf');
    expect((await refusalOf(loadPath(at('r.urdf'), { p: at('none') }))).message).toMatch(/none.*"p"/);
  });
});

describe("xacro's reach", () => {
  const outside = { 'private/a.xacro': robot(link('private')) };

  it.each([
    '../private/a.xacro',
    '$(find arm)/../private/a.xacro',
    '$(find private)/a.xacro',
    'link.xacro',
    'ABSOLUTE',
  ])('stops short of %s', async (reference) => {
    const at = folderWith({ ...outside, 'arm/r.xacro': '' });
    writeFileSync(at('arm/r.xacro'), including(reference.replace('ABSOLUTE', at('private/a.xacro'))));
    symlinkSync(at('private/a.xacro'), at('arm/link.xacro'));
    expect((await refusalOf(loadPath(at('arm/r.xacro')))).code).toBe('FILE_NOT_FOUND');
  });

  it('extends to a file that the user names', async () => {
    const at = folderWith({ ...outside, 'arm/r.xacro': including('$(arg f)') });
    const model = await loadPath(at('arm/r.xacro'), {}, { xacroArgs: { f: at('private/a.xacro') } });
    expect((await loadBundle(model.bundle)).links[0].name).toBe('private');
  });
});

describe('the entry file', () => {
  const two = { 'a/one.urdf': robot(link('one')), 'two.xacro': robot(link('two')) };

  it('is the one that no other includes and that makes a robot', async () => {
    const macros = robot(`<xacro:macro name="m">${link('macro')}</xacro:macro>`);
    const files = { 'top.xacro': including('part.xacro'), 'part.xacro': robot(link('part')), 'macros.xacro': macros };
    expect((await loadPath(folderWith(files)())).bundle.entry).toBe('top.xacro');
  });

  it.each([two, { 'r.zip': zipOf(two) }])('is asked for where there are several', async (files) => {
    expect((await refusalOf(loadDropped(files))).question).toEqual({
      kind: 'entry',
      candidates: ['two.xacro', 'a/one.urdf'],
    });
    expect((await loadDropped(files, { entry: 'a/one.urdf' })).links[0].name).toBe('one');
    expect((await refusalOf(loadDropped(files, { entry: 'three.urdf' }))).message).toContain('three.urdf');
  });

  it('is missed by name', async () => {
    expect(await refusalOf(loadDropped({ 't.stl': STL }))).toMatchObject({ code: 'NO_ROBOT', message: /t\.stl/ });
  });
});

describe('zips', () => {
  const text = robot(link('a'));

  it.each(['../r.urdf', 'a/../../r.urdf', '..\\r.urdf', '/r.urdf', 'C:/r.urdf'])(
    'refuses the entry %s',
    async (name) => {
      expect((await refusalOf(loadDropped({ 'r.zip': zipOf({ [name]: text }) }))).code).toBe('UNSAFE_PATH');
    },
  );

  it('reads nothing that lies beside the zip', async () => {
    const at = folderWith({ 'r.zip': zipOf({ 'r.urdf': using('../t.stl') }), 't.stl': STL });
    expect(codesOf(await loadPath(at('r.zip')))).toContain('MESH_NOT_FOUND');
  });

  it('notices one changed byte, and a cut', async () => {
    const zip = zipOf({ 'r.urdf': text }, { level: 0 });
    for (const bytes of [zip.with(50, 120), zip.subarray(0, -5)]) {
      expect((await refusalOf(loadDropped({ 'r.zip': bytes }))).code).toBe('MALFORMED_ZIP');
    }
  });
});

describe('URLs', () => {
  /** A text that starts with "http" or "/" is a redirect. */
  async function serve(files) {
    const requests = [];
    const server = createServer(({ url }, response) => {
      requests.push(url);
      const content = files[decodeURIComponent(url).slice(1)];
      if (/^(http|\/)/.test(content)) response.writeHead(302, { location: content }).end();
      else response.writeHead(content ? 200 : 404).end(content);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close().closeAllConnections());
    return { origin: `http://127.0.0.1:${server.address().port}`, requests };
  }
  const loadUrl = async (url, packages?) => loadRobot(await openRobotUrl(url, packages));

  it('loads a package with one request for each file', async () => {
    const files = {
      'arm/urdf/r.xacro': including('$(find arm)/a b.xacro'),
      'arm/a b.xacro': using('package://arm/m/t.stl'),
      'arm/m/t.stl': STL,
    };
    const { origin, requests } = await serve(files);
    await expectMeshFound(await loadUrl(`${origin}/arm/urdf/r.xacro`));
    expect(requests).toHaveLength(3);
  });

  it('loads a zip through a redirect on the same server', async () => {
    const { origin } = await serve({ 'r.zip': '/v2.zip', 'v2.zip': zipOf({ 'r.urdf': using('t.stl'), 't.stl': STL }) });
    await expectMeshFound(await loadUrl(`${origin}/r.zip`));
  });

  it('goes to another server only for a package that the user named', async () => {
    const other = await serve({ 'hand/t.stl': STL });
    const elsewhere = `${other.origin}/hand/t.stl`;
    const references = [
      elsewhere,
      `../${encodeURIComponent(other.origin)}/hand/t.stl`,
      'moved.stl',
      'package://hand/t.stl',
    ];
    const { origin } = await serve({ ...references.map(using), 'moved.stl': elsewhere });
    for (const at of references.keys()) expect(codesOf(await loadUrl(`${origin}/${at}`))).toContain('MESH_NOT_FOUND');
    expect(other.requests).toEqual([]);
    await expectMeshFound(await loadUrl(`${origin}/3`, { hand: `${other.origin}/hand` }));
  });

  it('says what the server answered', async () => {
    expect((await refusalOf(loadUrl(`${(await serve({})).origin}/r.urdf`))).message).toMatch(
      /r.urdf answers with status 404/,
    );
  });
});
