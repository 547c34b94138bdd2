import {
  BufferTarget,
  CanvasSource,
  getFirstEncodableVideoCodec,
  Mp4OutputFormat,
  Output,
  QUALITY_HIGH,
  WebMOutputFormat,
} from 'mediabunny';
import { LinkworkError } from '../../base/errors.ts';

interface Encoder {
  readonly extension: string;
  /** Takes what the canvas holds now. */
  add(frame: number): Promise<void>;
  finish(): Promise<Blob>;
  release(): Promise<void>;
}

/** H.264 in MP4, which slides and phones play; WebM where the browser cannot encode that. */
export async function startEncoder(canvas: OffscreenCanvas, frameRate: number): Promise<Encoder> {
  const codec = await getFirstEncodableVideoCodec(['avc', 'vp9', 'vp8'], {
    width: canvas.width,
    height: canvas.height,
  });
  if (!codec) {
    const message = 'This browser cannot encode video here. Use a current Chromium or Firefox, on https or 127.0.0.1.';
    throw new LinkworkError('NO_VIDEO_ENCODER', message);
  }
  const format = codec === 'avc' ? new Mp4OutputFormat({ fastStart: 'in-memory' }) : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const source = new CanvasSource(canvas, { codec, bitrate: QUALITY_HIGH });
  output.addVideoTrack(source, { frameRate });
  await output.start();
  return {
    extension: format.fileExtension,
    add: (frame) => source.add(frame / frameRate, 1 / frameRate),
    async finish() {
      await output.finalize();
      return new Blob([output.target.buffer as ArrayBuffer], { type: format.mimeType });
    },
    async release() {
      if (output.state === 'started') await output.cancel();
    },
  };
}
