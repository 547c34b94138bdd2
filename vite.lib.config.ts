import { defineConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { checks, forBrowser } from './vite.shared.config.ts';

const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** The library and the command line. Dependencies stay imports; development dependencies that are used are bundled. */
export default defineConfig({
  publicDir: false,
  // Each Web Worker is one whole file beside the library, which an app's bundler need only copy.
  base: './',
  worker: { format: 'es', rolldownOptions: { ...forBrowser, output: { codeSplitting: false } } },
  build: {
    outDir: 'dist/lib',
    target: 'es2023',
    minify: false,
    reportCompressedSize: false,
    lib: {
      formats: ['es'],
      entry: {
        node: 'src/node/library.ts',
        browser: 'src/viewer/library.ts',
        cli: 'src/node/cli.ts',
        'batch-worker': 'src/node/batch/batch-worker.ts',
      },
    },
    rolldownOptions: {
      checks,
      // V8 folds a top-level const into optimised code, and must load a var each time.
      output: { topLevelVar: false },
      external: (id) => id.startsWith('node:') || installed.some((name) => id === name || id.startsWith(`${name}/`)),
    },
  },
});
