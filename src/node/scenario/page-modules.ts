import { pathToFileURL } from 'node:url';
import type { ServedModule } from '../../viewer/launch.ts';
import { compile, resolveImport } from './compile.ts';

/** How compiled code imports, statically or not. */
const IMPORT = /\bjitiImport\((["'`])(.+?)\1\)/g;

/** `entry` and all that it imports, packages too, for the page. `onFile` hears of each file before it is read. */
export async function modulesForPage(
  entry: string,
  onFile: (file: string) => void,
): Promise<Record<string, ServedModule>> {
  const modules: Record<string, ServedModule> = {};
  const files = new Set([entry]);
  for (const file of files) {
    onFile(file);
    const body = await compile(file);
    const imports: Record<string, string> = {};
    for (const [, , specifier] of body.matchAll(IMPORT)) {
      const target = specifier === 'linkwork' ? undefined : resolveImport(specifier, file, ['browser', 'import']);
      if (!target) continue;
      imports[specifier] = target;
      files.add(target);
    }
    // Under its sourceURL, the page's stack traces name the user's file.
    modules[file] = { source: `export default ${body}\n//# sourceURL=${pathToFileURL(file).href}`, imports };
  }
  return modules;
}
