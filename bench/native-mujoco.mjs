// The second peer: libmujoco, stepped and timed by a small C program, so that no binding counts against it.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { mujoco } from './mujoco.mjs';
import { PYTHON } from './support.mjs';

/** In radians or metres, of any coordinate at any tick, between the two builds. Stick and slip magnifies rounding. */
const SAME_MOTION = 0.001;
const SAME_MOTION_STICKING = 0.2;

const scratch = mkdtempSync(join(tmpdir(), 'linkwork-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

function findPrefix() {
  if (process.env.LINKWORK_MUJOCO) return resolve(process.env.LINKWORK_MUJOCO);
  const ofPython = spawnSync(PYTHON, ['-c', 'import sys; print(sys.prefix)'], { encoding: 'utf8' }).stdout?.trim();
  return [ofPython, process.env.CONDA_PREFIX].find((prefix) => prefix && existsSync(join(prefix, 'include/mujoco')));
}

function compile() {
  const [prefix, compiler, program] = [findPrefix(), process.env.CC ?? 'cc', join(scratch, 'native-mujoco')];
  const skip = (why) => console.log(`Native MuJoCo is skipped: ${why}.`);
  if (!prefix) return skip('set LINKWORK_MUJOCO to the folder with the include/ and lib/ of libmujoco');
  if (spawnSync(compiler, ['--version']).error) return skip(`there is no C compiler "${compiler}"`);
  const [source, lib] = [fileURLToPath(new URL('native-mujoco.c', import.meta.url)), join(prefix, 'lib')];
  const linking = [`-L${lib}`, `-Wl,-rpath,${lib}`, '-lmujoco'];
  execFileSync(compiler, ['-O2', `-I${join(prefix, 'include')}`, source, '-o', program, ...linking]);
  return program;
}

const program = compile();

/** The qpos after each tick of one lap. The peer is then put back. */
function traceOf({ model, data }, controls) {
  const [qpos, qvel] = [data.qpos.slice(), data.qvel.slice()];
  const trace = controls.flatMap((row) => {
    data.ctrl.set(row);
    mujoco.mj_step(model, data);
    return [...data.qpos];
  });
  data.qpos.set(qpos);
  data.qvel.set(qvel);
  mujoco.mj_forward(model, data);
  return trace;
}

/**
 * Native MuJoCo on the model of `peer`, from its present state; undefined where it is not installed. The model is in
 * `file`, or else it is the peer's `xml`. It throws unless both builds move alike under a lap of these controls.
 */
export async function openNative(peer, controls, { file, sticks }) {
  if (!program) return undefined;
  const [model, numbers] = [file ?? join(scratch, 'model.xml'), join(scratch, 'numbers')];
  if (!file) writeFileSync(model, peer.xml);
  writeFileSync(numbers, new Float64Array([...peer.data.qpos, ...peer.data.qvel, ...controls.flat()]));
  const child = spawn(program, [model, numbers, String(controls.length)], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const ask = async (laps) => {
    if (laps !== undefined) child.stdin.write(`${laps}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error(`Native MuJoCo failed on ${model}.`);
    return value.trim();
  };
  const version = await ask();
  const trace = (await ask(0)).split(' ');
  const apart = traceOf(peer, controls).reduce((most, value, i) => Math.max(most, Math.abs(value - trace[i])), 0);
  if (!(apart < (sticks ? SAME_MOTION_STICKING : SAME_MOTION)))
    throw new Error(`The two builds of MuJoCo were ${apart} apart on ${model}.`);
  return {
    heading: `native ${version}`,
    secondsFor: async (laps) => Number(await ask(laps)),
    dispose: () => child.stdin.end(),
  };
}
