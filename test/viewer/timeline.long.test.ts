import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ALL_FORMATS, BufferSource, Input } from 'mediabunny';
import { expect, test } from 'vitest';
import { recorded, wave } from '../recording/support.ts';
import { PENDULUM } from '../scenario/support.ts';
import * as browser from '../support/browser.ts';
import { linkwork as command, view } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { gap } from '../support/worlds.ts';

const { press, shortcut } = browser;

/** Pauses, and runs 300 ticks in which joint1 turns and a ball falls. Gives each tick's joint positions. */
const makeHistory = (page) =>
  page.evaluate(() => {
    const { sim, timeline } = linkwork;
    const seen = {};
    sim.paused = true;
    sim.addBody({ name: '<ball>', shape: { type: 'sphere', radius: 0.05 }, mass: 2, position: [0, 0.6, 3] });
    sim.addSignal('<b>height</b>', () => sim.getBodyPose('<ball>').position[2]);
    for (let i = 1; i <= 300; i++) {
      sim.setJointPositions({ joint1: i / 300 });
      sim.step();
      seen[timeline.tick] = sim.getJointPositions();
    }
    return seen;
  });

const shown = (page) =>
  page.evaluate(() => {
    const { timeline, app } = linkwork;
    return { tick: timeline.tick, isLive: timeline.isLive, q: app.sim.getJointPositions(), name: app.subject };
  });

const reading = async (page, plot, curve) => {
  const entry = page.getByLabel(`${plot} plot`).getByRole('button').filter({ hasText: curve });
  return Number.parseFloat(await entry.locator('output').textContent());
};

async function clickAlong(page, locator, share) {
  const { x, y, width, height } = await locator.boundingBox();
  await page.mouse.click(x + share * width, y + height / 2);
}

async function scrubTo(page, share) {
  await page.waitForFunction(() => document.querySelector('.track input').valueAsNumber === linkwork.timeline.tick);
  await clickAlong(page, page.getByLabel('Timeline'), share);
  await page.waitForFunction(() => !linkwork.timeline.isLive);
}

async function recordFile(folder, name, options = {}) {
  const sim = await recorded(options);
  wave(sim, 100);
  await sim.saveRecording(join(folder, name));
  return sim;
}

browser.describeInBrowser('the timeline', { timeout: 120_000 }, () => {
  const visit = browser.forOneTest(browser.useSite());

  test('scrubs, steps, plays and goes to markers, and leaves the running simulation as it was', async () => {
    const { page } = await visit('?robot=cobot');
    const seen = await makeHistory(page);
    const hash = await page.evaluate(() => linkwork.sim.stateHash());
    const last = (await shown(page)).tick;
    await scrubTo(page, 1 - 100 / last);
    const { tick, q } = await shown(page);
    expect(Math.abs(tick - (last - 100))).toBeLessThan(0.03 * last);
    expect(q).toEqual(seen[tick]);
    await page.keyboard.press(',');
    await press(page, 'Go one tick back');
    await page.keyboard.press('.');
    expect(await shown(page)).toMatchObject({ tick: tick - 1, q: seen[tick - 1] });

    await shortcut(page, '[');
    await page.getByText(/^Contact: .*<ball>/).waitFor();
    const landing = (await shown(page)).tick;
    expect(Math.abs(0.01 * (landing - (last - 300)) - Math.sqrt((2 * 2.95) / 9.81))).toBeLessThan(0.02);
    await shortcut(page, ']');
    await clickAlong(page, page.getByLabel('Contacts and warnings'), landing / last);
    expect((await shown(page)).tick).toBe(landing);

    await browser.enter(page, 'joint2', -30);
    expect(await page.getByRole('alert').textContent()).toContain('take over from here');
    expect((await shown(page)).q).toEqual(seen[landing]);

    await page.getByLabel('Playing speed').selectOption('10×');
    await press(page, 'Play');
    await page.waitForFunction(() => linkwork.app.transport.paused);
    expect(await shown(page)).toMatchObject({ tick: last, isLive: false, q: seen[last] });
    await press(page, 'Back to live');
    expect(await page.evaluate(() => [linkwork.app.sim === linkwork.sim, linkwork.sim.stateHash()])).toEqual([
      true,
      hash,
    ]);
  });

  test('takes over from a moment, keeps the original as a ghost, and plots the difference', async () => {
    const { page } = await visit('?robot=cobot');
    const seen = await makeHistory(page);
    await scrubTo(page, 1 - 150 / (await shown(page)).tick);
    const { tick } = await shown(page);
    await press(page, 'Take over from here');
    await page.waitForFunction(() => linkwork.timeline.isLive);
    expect(await shown(page)).toMatchObject({ tick, q: seen[tick], name: expect.stringContaining('branch') });
    await browser.enter(page, 'joint1', -20);
    await page.evaluate(() => linkwork.sim.step(100));
    const [ours, theirs] = [(await shown(page)).q, seen[tick + 100]];
    expect(ours[0]).toBeCloseTo((-20 * Math.PI) / 180, 6);
    await expect
      .poll(() => reading(page, 'Difference', 'joint1'))
      .toBeCloseTo(((ours[0] - theirs[0]) * 180) / Math.PI, 1);
    const ghostGap = (q) => {
      const drawn = linkwork.app.viewport.scene.getTransformNodeByName('ghost link6')?.position.asArray();
      return drawn && Math.hypot(...linkwork.sim.robot.forwardKinematics(q).position.map((x, i) => x - drawn[i]));
    };
    await expect.poll(async () => (await page.evaluate(ghostGap, theirs)) ?? 1).toBeLessThan(1e-5);

    const file = await browser.downloaded(page, folderWith(), () => shortcut(page, 'd'));
    const replay = JSON.parse((await command(['replay', file, '--verify', '--json'])).stdout);
    expect(replay).toMatchObject({ verified: true, ticks: tick + 100 });
    await browser.openPanel(page, 'Recording');
    await page.getByLabel('Shown run').selectOption({ index: 1 });
    await expect.poll(async () => (await shown(page)).q).toEqual(theirs);
  });

  test('a branch keeps to the chosen robot and compares its tip, and a dropped run gives its memory back', async () => {
    const { page } = await visit('?robot=cobot');
    await page.evaluate(async () => {
      const { sim, app } = linkwork;
      sim.paused = true;
      await sim.addRobot({ urdf: 'cobot', name: 'second', basePosition: [0, 1, 0] });
      app.robotIndex = 1;
      sim.step(100);
    });
    await shortcut(page, ',');
    await page.waitForFunction(() => !linkwork.timeline.isLive);
    await shortcut(page, 't');
    await page.waitForFunction(() => linkwork.timeline.isLive);
    const moved = await page.evaluate(() => {
      const { robot, sim } = linkwork.app;
      const before = robot.getEndEffectorPosition();
      robot.setJointPositions({ joint1: 1 });
      sim.step();
      return [robot.name, 1e3 * Math.hypot(...robot.getEndEffectorPosition().map((x, i) => x - before[i]))];
    });
    expect(moved).toEqual(['second', expect.toSatisfy((millimetres) => millimetres > 0.1)]);
    await expect.poll(() => reading(page, 'Difference', 'tip')).toBeCloseTo(moved[1], 1);

    await shortcut(page, ',');
    await page.waitForFunction(() => !linkwork.timeline.isLive);
    const playback = await page.evaluateHandle(() => linkwork.app.sim);
    const folder = folderWith({ 'pendulum.urdf': PENDULUM });
    for (const name of ['pendulum', 'pendulum 2']) {
      await browser.dropPaths(page, [join(folder, 'pendulum.urdf')]);
      if (name !== 'pendulum') await browser.choose(page, 'A new cell');
      await page.waitForFunction((name) => linkwork.timeline.run?.name === name, name);
    }
    await page.getByLabel('Torque plot').waitFor();
    await expect(playback.evaluate((sim) => sim.step())).rejects.toThrow('disposed');
  });

  test('plots each quantity, with a cursor that moves the timeline', async () => {
    const { page } = await visit('?robot=cobot');
    const seen = await makeHistory(page);
    await shortcut(page, 'p');
    await page.getByLabel('Plotted span').selectOption('2 s');
    for (const name of ['Velocity', 'Contact force', 'Signals']) await press(page, name);
    await expect.poll(() => reading(page, 'Velocity', 'joint1')).toBeCloseTo(180 / Math.PI / 3, 1);
    await expect.poll(() => reading(page, 'Contact force', 'all')).toBeCloseTo(2 * 9.81, 1);
    await expect.poll(() => reading(page, 'Signals', '<b>height</b>')).toBeCloseTo(0.05, 3);

    await press(page, 'Position');
    await expect.poll(() => reading(page, 'Position', 'joint1')).toBeGreaterThan(50);
    const last = (await shown(page)).tick;
    await clickAlong(page, page.getByLabel('Position plot').locator('.u-over'), 0.25);
    await page.waitForFunction(() => !linkwork.timeline.isLive);
    const { tick } = await shown(page);
    expect(Math.abs(tick - (last - 150))).toBeLessThan(5);
    await page.mouse.move(600, 100);
    await expect.poll(() => reading(page, 'Position', 'joint1')).toBeCloseTo((seen[tick][0] * 180) / Math.PI, 1);
    const cursor = () =>
      page
        .getByLabel('Position plot')
        .locator('.playhead')
        .evaluate(({ style }) => Number.parseFloat(style.left));
    expect(await cursor()).toBeCloseTo((tick - (last - 200)) / 2, 1);
  });

  test('opens dropped recordings, lays a second over the first, and refuses a damaged one', async () => {
    const folder = folderWith();
    const first = await recordFile(folder, 'first.mcap');
    await recordFile(folder, 'second.mcap', { initialPositions: [0.5, 0, 0, 0, 0, 0] });
    const damaged = readFileSync(join(folder, 'first.mcap'));
    damaged[damaged.length >> 1] ^= 1;
    writeFileSync(join(folder, 'damaged.mcap'), damaged);
    const { page } = await visit('?robot=cobot-gripper');
    await browser.dropPaths(page, [join(folder, 'damaged.mcap')]);
    expect(await page.getByRole('alert').textContent()).toContain('damaged.mcap is damaged');
    expect((await shown(page)).isLive).toBe(true);

    await browser.dropPaths(page, [join(folder, 'first.mcap')]);
    const end = { tick: 100, isLive: false, q: first.getJointPositions(), name: 'first' };
    await expect.poll(() => shown(page)).toEqual(end);
    await browser.dropPaths(page, [join(folder, 'second.mcap')]);
    await page.getByRole('button', { name: 'Lay it over' }).click();
    await page.mouse.move(600, 100);
    await expect.poll(() => reading(page, 'Difference', 'joint1')).toBeCloseTo((-0.5 * 180) / Math.PI, 1);
    await shortcut(page, 'l');
    expect((await shown(page)).q).toHaveLength(7);
  });

  test('linkwork view plays a recording, which can be taken over and filmed', async () => {
    const folder = folderWith();
    const sim = await recordFile(folder, 'run.mcap');
    const { page } = await visit((await view(folder, 'run.mcap')).url, { draws: true });
    await expect.poll(async () => (await shown(page)).tick).toBe(100);

    await browser.openPanel(page, 'Recording');
    await press(page, 'Video…');
    await page.getByLabel('Video speed').fill('0.01');
    await press(page, 'Save the video');
    await page.getByText(/^Frame \d+ of/).waitFor();
    // Shortcuts rest meanwhile, or this one would take over.
    await page.keyboard.press('t');
    await press(page, 'Cancel');
    await page.getByText('not finished').waitFor();
    await expect.poll(() => shown(page)).toMatchObject({ tick: 100, isLive: false });

    await press(page, 'Video…');
    await page.getByLabel('Video speed').fill('3');
    const video = await browser.downloaded(page, folder, () => press(page, 'Save the video'));
    const track = await new Input({
      source: new BufferSource(readFileSync(video)),
      formats: ALL_FORMATS,
    }).getPrimaryVideoTrack();
    const { packetCount, averagePacketRate } = await track.computePacketStats();
    const width = await page.evaluate(() => linkwork.app.viewport.canvas.width);
    expect(gap([packetCount, averagePacketRate, track.codedWidth], [11, 30, width])).toBeLessThan(1.01);

    await expect.poll(async () => (await shown(page)).tick).toBe(100);
    await shortcut(page, 't');
    await page.waitForFunction(() => linkwork.timeline.isLive);
    expect(await page.evaluate(() => linkwork.sim.stateHash())).toBe(sim.stateHash());
  });

  test("follows a script's own recording, and says so before it drops history", async () => {
    const { page } = await visit('?robot=cobot');
    const stepUntil = (code) =>
      page.evaluate((code) => {
        const { sim } = linkwork;
        while (!sim.warnings.some((warning) => warning.code === code)) sim.step();
        return sim.recording.range.firstTick;
      }, code);
    const first = await page.evaluate(async () => {
      linkwork.sim.paused = true;
      await linkwork.sim.startRecording({ memoryLimit: 1e6 });
      return linkwork.sim.tick;
    });
    expect(await stepUntil('RECORDING_NEARLY_FULL')).toBe(first);
    await page.locator('.notice', { hasText: 'Save it now' }).waitFor();
    await page.evaluate(() => linkwork.sim.step(4000));
    const kept = await stepUntil('RECORDING_TRIMMED');
    expect(kept).toBeGreaterThan(first);
    await scrubTo(page, 0.001);
    expect((await shown(page)).tick).toBe(kept);
  });
});
