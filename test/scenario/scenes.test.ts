import { readdirSync, readFileSync } from 'node:fs';
import { runScenario } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { SCENES } from '../../src/scenes/index.ts';

const FOLDER = new URL('../../src/scenes/', import.meta.url);

it('lists every scene file', () => {
  const files = readdirSync(FOLDER).filter((file) => file !== 'index.ts');
  expect(Object.keys(SCENES).sort()).toEqual(files.map((file) => file.replace('.ts', '')).sort());
});

describe.each(Object.keys(SCENES))('%s', (name) => {
  it('is short, and written on the public interface', () => {
    const source = readFileSync(new URL(`${name}.ts`, FOLDER), 'utf8');
    expect(source.split('\n').length).toBeLessThanOrEqual(80);
    expect(source.match(/ from '.*'/g)).toEqual([" from '../index.ts'"]);
  });

  it('passes its checks', async () => {
    const scenario = await SCENES[name].load();
    const { checks } = await runScenario(scenario, { simulation: { logLevel: 'silent' } });
    expect(scenario.name).toBe(name);
    expect(checks.length).toBeGreaterThan(1);
    expect(checks.filter(({ passed }) => !passed)).toEqual([]);
  });
});
