// Cameras decode textures in the middle of a tick, so the decoders are fetched beforehand, with the first texture.

interface Decoders {
  readonly png: Pick<typeof import('fast-png'), 'decode' | 'convertIndexedToRgb'>;
  readonly decodeJpeg: typeof import('jpeg-js').decode;
}

let decoders: Decoders | undefined;

export async function loadImageDecoders(): Promise<void> {
  if (decoders) return;
  const [png, jpeg] = await Promise.all([import('fast-png'), import('jpeg-js')]);
  decoders = { png, decodeJpeg: jpeg.decode };
}

export function imageDecoders(): Decoders {
  if (decoders) return decoders;
  throw new Error('its model was loaded in another thread');
}
