import { expect, it } from 'vitest';
import { describeInBrowser, useSite } from '../support/browser.ts';

/** Runs in the page. */
async function compareWithF64({ count, backend, options }) {
  const sim = await linkwork.sim.constructor.create({ logLevel: 'silent', ...options });
  const exact = await sim.robot.sampleWorkspace({ count, backend: 'f64' });
  const positions = await sim.robot.batchForwardKinematics(exact.q, { backend });
  const used = sim.robot.lastBatchBackend;
  const { manipulability } = await sim.robot.sampleWorkspace({ count: Math.min(count, 1000), backend });
  const worst = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
  return {
    used,
    error: Math.sqrt(3) * worst(positions, exact.positions),
    manipulabilityError: worst(manipulability, exact.manipulability),
    notices: sim.warnings.map(({ message }) => message),
  };
}

describeInBrowser('batch kinematics in the page', () => {
  const open = useSite();

  it('keeps a million poses within 1e-5 m on WebGL2, and falls back when the context is lost', async () => {
    const { page, faults } = await open();
    const options = { urdf: 'cobot-gripper', basePosition: [300, 0, 1], baseQuaternion: [0.1, 0, 0.3, 0.9] };
    for (const backend of ['gpu', 'simd']) {
      const result = await page.evaluate(compareWithF64, { count: 1_000_000, backend, options });
      expect(result).toMatchObject({ used: backend, notices: [] });
      expect(result.error).toSatisfy((error) => error > 0 && error < 1e-5);
      expect(result.manipulabilityError).toBeLessThan(1e-3);
    }
    // A link that no joint moves has a kernel of constants alone.
    const still = await page.evaluate(compareWithF64, { count: 9, backend: 'gpu', options: { endEffector: 'base' } });
    expect(still).toMatchObject({ used: 'gpu', error: 0 });

    const worker = page.workers().find((candidate) => candidate.url().includes('gpu-worker'));
    await worker.evaluate(() => {
      WebGL2RenderingContext.prototype.drawArrays = function () {
        this.getExtension('WEBGL_lose_context')?.loseContext();
      };
    });
    const lost = await page.evaluate(compareWithF64, { count: 1000, backend: 'gpu' });
    expect(lost).toMatchObject({ used: 'simd', notices: [expect.stringContaining('context was lost')] });
    expect(lost.error).toBeLessThan(1e-5);
    expect(await page.evaluate(compareWithF64, { count: 1000, backend: 'gpu' })).toMatchObject({ used: 'gpu' });
    expect(faults).toEqual([]);
    await page.close();
  }, 120_000);

  it('has a page that measures every back end, and Web Workers', async () => {
    const { page, faults } = await open();
    await page.goto(new URL('benchmark/index.html', page.url()).href);
    const section = page.locator('#kinematics');
    await section.getByRole('combobox').selectOption('100,000');
    await section.getByRole('button').click();
    await section.getByText('Done.').waitFor({ timeout: 90_000 });
    const rows = await section
      .locator('tr')
      .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
    expect(rows.slice(1, 4).map((row) => row.slice(0, 2))).toEqual(['gpu', 'simd', 'f64'].map((name) => [name, name]));
    for (const [, , , , rate, error] of rows.slice(1)) expect([rate > 0, error < 1e-5]).toEqual([true, true]);

    const simulation = page.locator('#simulation');
    await simulation.getByRole('combobox').selectOption('10');
    await simulation.getByRole('button').click();
    await simulation.getByText('Done.').waitFor({ timeout: 90_000 });
    expect(await simulation.innerText()).toMatch(/^1\s+10\s.*^2\s+10\s.*identical/ms);
    expect(faults).toEqual([]);
    await page.close();
  }, 120_000);
});
