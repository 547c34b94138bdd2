// Turns TypeScript and JavaScript into plain functions, with every line where it was.
import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createJiti } from 'jiti';
import { messageOf } from '../../base/errors.ts';
import { ScenarioError } from '../../scenario/place.ts';

const jiti = createJiti(import.meta.url, { fsCache: false, moduleCache: false, sourceMaps: false });
/** jiti reports a syntax error as code that starts so. */
const FAILURE = 'exports.__JITI_ERROR__ = ';

function transform(file: string, source: string): string {
  if (file.endsWith('.json')) {
    try {
      return `module.exports = JSON.parse(${JSON.stringify(JSON.stringify(JSON.parse(source)))});`;
    } catch (cause) {
      throw new ScenarioError('SCENARIO_SYNTAX', `${file}: ${messageOf(cause)}`, undefined, cause);
    }
  }
  const code = jiti.transform({ filename: file, source, ts: /\.[cm]?ts$/.test(file), async: true });
  if (!code.startsWith(FAILURE)) return code;
  const { line, message } = JSON.parse(code.slice(FAILURE.length));
  throw new ScenarioError('SCENARIO_SYNTAX', message.trim(), { file, line });
}

/** The source of a ModuleBody. */
export async function compile(file: string): Promise<string> {
  const source = await readFile(file, 'utf8').catch((cause) => {
    throw new ScenarioError('FILE_UNREADABLE', `${messageOf(cause)}. Make the file readable.`, undefined, cause);
  });
  const code = transform(file, source.replace(/^\ufeff/, '').replace(/^#!/, '//'));
  return `async function (exports, module, jitiImport) {${code}\n}`;
}

export const isRelative = (specifier: string): boolean => /^(\.\.?\/|\/|file:)/.test(specifier);

/** The file that an import names, with TypeScript's freedom about endings. */
export function resolveImport(specifier: string, parent: string, conditions?: string[]): string | undefined {
  if (isBuiltin(specifier)) return undefined;
  const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(parent).href, conditions, try: true });
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}
