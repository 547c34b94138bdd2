import type { Plugin, Rolldown } from 'vite';

/** For every bundle. How long the bundler's own plugins take says nothing about this project. */
export const checks: Rolldown.ChecksOptions = { bundlerTimings: false };

/**
 * For bundles that run in a browser. The glTF library's reader for Node imports node:fs and node:path when it is
 * made, which Linkwork never does. Any other import of Node's modules still gets Vite's warning.
 */
export const forBrowser: Rolldown.InputOptions = {
  checks,
  external: (id, importer) => id.startsWith('node:') && /@gltf-transform[\\/]core/.test(importer ?? ''),
};

/** The licences of the libraries in a bundle go with it. */
export const license = { fileName: 'licenses.md' };

/**
 * Draco's decoder asks Node for its file system even when it is handed its WebAssembly, which no bundle can follow.
 * This leaves it the one way that works everywhere.
 */
export const dracoWithoutNode = (): Plugin => ({
  name: 'draco-without-node',
  enforce: 'pre',
  transform(code, id) {
    if (!id.endsWith('/draco_decoder_gltf_nodejs.js')) return;
    const changed = code.replace('require("node:fs")', 'null').replace('__dirname', '""');
    if (/\brequire\(|__dirname/.test(changed)) this.error('Draco no longer reaches Node as this plugin expects.');
    return { code: changed, map: null };
  },
});

const INLINED_WASM = /[\w$]+\.toByteArray\("AGFzbQ[^"]+"\)\.buffer/;

/**
 * Rapier inlines its WebAssembly as base64, which gzips half a megabyte larger than the same file beside it, and is
 * slow to parse. This puts the expression `wasm` in its place; `declare` adds what that expression needs.
 */
export function rapierWasmAsFile(
  declare: (code: string, id: string, context: Rolldown.PluginContext) => string,
  wasm: string,
): Plugin {
  return {
    name: 'rapier-wasm-as-file',
    enforce: 'pre',
    transform(code, id) {
      if (!id.endsWith('/rapier.mjs')) return;
      if (!INLINED_WASM.test(code)) this.error('Rapier no longer inlines its WebAssembly as this plugin expects.');
      return { code: declare(code.replace(INLINED_WASM, wasm), id, this), map: null };
    },
  };
}
