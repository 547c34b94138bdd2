import { defineConfig, type Plugin } from 'vite';
import { forBrowser, license, rapierWasmAsFile } from './vite.shared.config.ts';

const linkRapier = (): Plugin =>
  rapierWasmAsFile((code) => `import wasmUrl from './rapier_wasm3d_bg.wasm?url';${code}`, 'wasmUrl');

/** The page, as a static site that works under any path. */
export default defineConfig({
  root: 'src/viewer',
  base: './',
  plugins: [linkRapier()],
  worker: { format: 'es', plugins: () => [linkRapier()], rolldownOptions: forBrowser },
  build: {
    outDir: '../../dist/site',
    emptyOutDir: true,
    license,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 5000,
    rolldownOptions: { ...forBrowser, input: ['src/viewer/index.html', 'src/viewer/benchmark/index.html'] },
  },
});
