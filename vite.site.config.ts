import { defineConfig, type Plugin } from 'vite';
import { dracoWithoutNode, forBrowser, license, rapierWasmAsFile } from './vite.shared.config.ts';

const linkRapier = (): Plugin =>
  rapierWasmAsFile((code) => `import wasmUrl from './rapier_wasm3d_bg.wasm?url';${code}`, 'wasmUrl');

/** The page, as a static site that works under any path. */
export default defineConfig({
  root: 'src/viewer',
  base: './',
  plugins: [linkRapier(), dracoWithoutNode()],
  worker: { format: 'es', plugins: () => [linkRapier(), dracoWithoutNode()], rolldownOptions: forBrowser },
  build: {
    outDir: '../../dist/site',
    emptyOutDir: true,
    license,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 5000,
    rolldownOptions: {
      ...forBrowser,
      input: ['src/viewer/index.html', 'src/viewer/benchmark/index.html'],
      // The first download packs better in a few files than in dozens.
      output: {
        codeSplitting: {
          groups: [
            { name: 'babylon', test: /@babylonjs/, tags: ['$initial'] },
            { name: 'engine', test: (id) => !/[\\/]viewer[\\/]/.test(id), tags: ['$initial'] },
          ],
        },
      },
    },
  },
});
