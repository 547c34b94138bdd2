import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import 'linkwork';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { InputCheck } from '../../src/node/batch/input-check.ts';
import { Subject } from '../../src/node/batch/subject.ts';
import { folderWith } from '../support/files.ts';
import { ARM_FILES, linesOf, linkwork, pendulumOf, read } from './batch-support.ts';

const ARMS = ['batch', 'arms.js', '--param', 'arm=a,b'];

/** Each value of `way` reads one file in its own way. */
const WAYS = {
  'sync.txt': "readFileSync(beside('sync.txt'))",
  'promise.txt': "await readFile(new URL('promise.txt', import.meta.url))",
  'default.txt': "await fs.promises.readFile(beside('default.txt'))",
  'opened.txt': "fs.closeSync(fs.openSync(beside('opened.txt'), 'r'))",
  'late.js': "await import('./late' + '.js')",
  'old.cjs': "await import('./old.cjs')",
  'added.urdf': "await sim.addRobot({ name: 'added', urdf: beside('added.urdf') })",
  'apart.urdf': "await Simulation.create({ urdf: beside('apart.urdf') })",
  'absent.txt': "readFileSync(beside('absent.txt'))",
  'fatal.txt': "readFileSync(beside('fatal.txt')), process.exit(3)",
};
const contentOf = (name, version) => (name.endsWith('.urdf') ? pendulumOf(version) : `// ${version}`);
const READER = `import fs, { readFileSync } from 'node:fs';
import { readFile } from 'fs/promises';
import { fileURLToPath } from 'node:url';
import { defineScenario, Simulation } from 'linkwork';
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
export default defineScenario({
  params: { way: { default: '' } },
  async script({ sim, params }) {
    ${Object.entries(WAYS)
      .map(([name, code]) => `if (params.way === '${name}') ${code};`)
      .join('\n')}
    fs.writeFileSync('scratch.txt', readFileSync('scratch.txt') + params.way);
    readFileSync('scratch.txt');
  },
});`;

describe("a row's inputs", () => {
  it.each(['out.csv', 'out.jsonl'])('keep --resume of %s from taking rows of an edited robot', async (out) => {
    const first = folderWith({ ...ARM_FILES, 'c.urdf': pendulumOf(3) });
    await linkwork(first, ...ARMS, '--out', out);
    const folder = folderWith({});
    cpSync(first, folder, { recursive: true });
    rmSync(join(first, 'b.urdf'));
    const written = read(folder, out);
    writeFileSync(join(folder, 'c.urdf'), pendulumOf(4));
    const moved = await linkwork(folder, ...ARMS, '--out', out, '--resume', '--json');
    expect([moved.code, JSON.parse(moved.stdout).resumed, moved.stderr]).toEqual([0, 2, '']);

    writeFileSync(join(folder, 'b.urdf'), pendulumOf(5));
    const edited = await linkwork(folder, ...ARMS, '--out', out, '--resume');
    expect(edited).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/RESUME_MISMATCH.*b\.urdf has changed.*run 1/),
    });
    expect(read(folder, out)).toBe(written);
  });

  it('name the one file that each run read, however it read it, and none that it wrote', async () => {
    const names = Object.keys(WAYS);
    const present = names.filter((name) => name !== 'absent.txt').map((name) => [name, contentOf(name, 1)]);
    const folder = folderWith({ 'reader.js': READER, 'scratch.txt': '', ...Object.fromEntries(present) });
    await linkwork(folder, 'batch', 'reader.js', '--param', `way=${names}`, '--seeds', '2', '--out', 'out.jsonl');
    const rows = linesOf(folder, 'out.jsonl').map((line) => JSON.parse(line));
    expect(rows.filter(({ error }) => error).map(({ params }) => params.way)).toEqual(
      names.slice(-2).flatMap((name) => [name, name]),
    );
    const subject = await Subject.ofScenario(join(folder, 'reader.js'), {});
    const stale = async () => {
      const check = new InputCheck(subject);
      const changes = await Promise.all(rows.map((row) => check.firstChanged(row, row.inputs)));
      return rows.filter((_, at) => changes[at]).map(({ params }) => params.way);
    };
    expect(rows.map(({ inputs }) => Object.keys(inputs))).toEqual(
      rows.map(({ params }) => [expect.stringContaining(`<scenario>/${params.way}`)]),
    );
    expect(await stale()).toEqual([]);
    for (const [at, name] of names.entries()) {
      writeFileSync(join(folder, name), contentOf(name, 22));
      expect(await stale()).toEqual(names.slice(0, at + 1).flatMap((way) => [way, way]));
    }
  });
});

it.each(['out.csv', 'out.jsonl'])("resumes the first release's %s, and says what it cannot vouch for", async (out) => {
  const old = readFileSync(new URL(`../fixtures/first-release-batch/${out}`, import.meta.url), 'utf8');
  const parse = (text) =>
    out === 'out.csv'
      ? Papa.parse(text, { header: true, skipEmptyLines: true }).data
      : text.trim().split('\n').map(JSON.parse);
  const folder = folderWith({ ...ARM_FILES, [out]: old });
  const resume = () => linkwork(folder, ...ARMS, '--seeds', '2', '--out', out, '--resume', '--json');
  const { stdout, stderr } = await resume();
  expect(JSON.parse(stdout)).toMatchObject({ resumed: 3, passed: 4, warnings: [{ code: 'ROWS_UNVOUCHED' }] });
  expect(stderr).toMatch(/3 of the rows .* cannot vouch/);
  expect(parse(read(folder, out))).toMatchObject([...parse(old), { inputs: expect.anything() }]);

  writeFileSync(join(folder, 'a.urdf'), pendulumOf(7));
  expect(await resume()).toMatchObject({ code: 2, stderr: expect.stringContaining('RESUME_MISMATCH') });
});
