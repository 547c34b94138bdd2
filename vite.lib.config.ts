import { readFileSync } from 'node:fs';
import { defineConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { checks, dracoWithoutNode, forBrowser, license, rapierWasmAsFile } from './vite.shared.config.ts';

const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** Only Node gets a copy of Rapier. Any bundler can carry the package as it comes to a browser. */
const isRapierForNode = (id: string, importer = ''): boolean =>
  id.startsWith('@dimforge/') && /[\\/]node[\\/]library\.ts$/.test(importer);

const rapierForNode = rapierWasmAsFile((code, id, context) => {
  const source = readFileSync(id.replace(/rapier\.mjs$/, 'rapier_wasm3d_bg.wasm'));
  context.emitFile({ type: 'asset', fileName: 'rapier.wasm', source });
  // A mere look at these two globals makes Node load its HTTP client.
  return `import { readFileSync } from 'node:fs';let Request,Response;${code}`;
}, "readFileSync(new URL(/* @vite-ignore */ 'rapier.wasm', import.meta.url))");

/** The library and the command line. Dependencies stay imports; development dependencies that are used are bundled. */
export default defineConfig({
  publicDir: false,
  plugins: [rapierForNode, dracoWithoutNode()],
  // Each Web Worker is one whole file beside the library, which an app's bundler need only copy.
  base: './',
  worker: {
    format: 'es',
    plugins: () => [dracoWithoutNode()],
    rolldownOptions: { ...forBrowser, output: { codeSplitting: false } },
  },
  build: {
    outDir: 'dist/lib',
    target: 'es2023',
    minify: false,
    license,
    reportCompressedSize: false,
    lib: {
      formats: ['es'],
      entry: {
        node: 'src/node/library.ts',
        browser: 'src/viewer/library.ts',
        cli: 'src/node/cli.ts',
        pipe: 'src/node/pipe/main.ts',
        'batch-worker': 'src/node/batch/batch-worker.ts',
      },
    },
    rolldownOptions: {
      checks,
      // V8 folds a top-level const into optimised code, and must load a var each time.
      output: { topLevelVar: false },
      external: (id, importer) =>
        id.startsWith('node:') ||
        (installed.some((name) => id === name || id.startsWith(`${name}/`)) && !isRapierForNode(id, importer)),
    },
  },
});
