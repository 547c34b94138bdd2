import type { Rolldown } from 'vite';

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
