import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { str } from '../../src/expressions/values.ts';
import { DIALECT } from '../../src/model/dialect.ts';
import { readYaml } from '../../src/model/xacro/yaml.ts';
import { bytesOf } from './support.ts';

// What Python prints of PyYAML 6's safe_load of each text, or null where that fails.
const ANSWERS = JSON.parse(readFileSync(new URL('yaml-answers.json', import.meta.url), 'utf8'));

it.each(Object.entries(ANSWERS))('reads %j as PyYAML does', async (text, answer) => {
  const read = readYaml({ key: 'a.yaml', bytes: bytesOf(text) }, { dialect: DIALECT });
  expect(await read.then(str, ({ code }) => code)).toBe(answer ?? 'MALFORMED_YAML');
});
