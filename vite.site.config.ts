import { defineConfig, type Plugin } from 'vite';
import { forBrowser } from './vite.shared.config.ts';

const INLINED_WASM = /[\w$]+\.toByteArray\("AGFzbQ[^"]+"\)\.buffer/;

/** Rapier inlines its WebAssembly as base64, which gzips half a megabyte larger than the same file beside it. */
function rapierWasmAsFile(): Plugin {
  return {
    name: 'rapier-wasm-as-file',
    enforce: 'pre',
    transform(code, id) {
      if (!id.endsWith('/rapier.mjs')) return;
      if (!INLINED_WASM.test(code)) this.error('Rapier no longer inlines its WebAssembly as this plugin expects.');
      const linked = code.replace(INLINED_WASM, 'wasmUrl');
      return { code: `import wasmUrl from './rapier_wasm3d_bg.wasm?url';${linked}`, map: null };
    },
  };
}

/** The page, as a static site that works under any path. */
export default defineConfig({
  root: 'src/viewer',
  base: './',
  plugins: [rapierWasmAsFile()],
  worker: { format: 'es', plugins: () => [rapierWasmAsFile()], rolldownOptions: forBrowser },
  build: {
    outDir: '../../dist/site',
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 5000,
    rolldownOptions: { ...forBrowser, input: ['src/viewer/index.html', 'src/viewer/benchmark/index.html'] },
  },
});
