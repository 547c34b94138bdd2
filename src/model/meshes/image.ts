import type { Material } from '../robot-model.ts';
import { peek } from '../text.ts';

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^GIF8/, 'image/gif'],
  [/^BM.{4}\0{4}/s, 'image/bmp'],
];

/** Nothing, unless the bytes are an image that browsers decode. */
export function toTexture(bytes: Uint8Array): Material['texture'] {
  const mimeType = SIGNATURES.find(([signature]) => signature.test(peek(bytes, 12)))?.[1];
  return mimeType ? { bytes, mimeType } : undefined;
}
