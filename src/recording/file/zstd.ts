export type Compress = (bytes: Uint8Array, level?: number) => Uint8Array;

let compressor: Promise<Compress> | undefined;

export function loadCompressor(): Promise<Compress> {
  compressor ??= import('@bokuweb/zstd-wasm').then(async ({ init, compress }) => {
    await init();
    return (bytes, level = 1) => compress(bytes, level);
  });
  return compressor;
}
