// gpu.js lives in this worker: loading it and compiling shaders stalls no page, and it replaces no page's `GPU` global.
import { GPU, type IKernelRunShortcut, Input } from 'gpu.js';
import { messageOf } from '../../base/errors.ts';
import { GPU_SIDE } from '../../dynamics/batch/gpu.ts';

export interface GpuRequest {
  readonly source: string;
  readonly values: Float32Array<ArrayBuffer>;
}

export type GpuReply = Float32Array | string;

const KERNELS_KEPT = 8;
const kernels = new Map<string, IKernelRunShortcut>();
const canvas = new OffscreenCanvas(1, 1);
const context = canvas.getContext('webgl2', { antialias: false, depth: false });
let gpu: GPU | undefined;

function kernelFor(source: string): IKernelRunShortcut {
  if (!context?.getExtension('EXT_color_buffer_float')) throw new Error('this browser has no WebGL2 with float output');
  gpu ??= new GPU({ canvas, context });
  const kernel =
    kernels.get(source) ??
    gpu.createKernel(source, { output: [GPU_SIDE, GPU_SIDE], precision: 'single', tactic: 'precision' });
  kernels.set(source, kernel);
  for (const [oldest, unused] of [...kernels].slice(0, -KERNELS_KEPT)) {
    unused.destroy();
    kernels.delete(oldest);
  }
  return kernel;
}

function draw({ source, values }: GpuRequest): Float32Array {
  const planes = new Input(values as unknown as number[], [GPU_SIDE, GPU_SIDE, values.length / (GPU_SIDE * GPU_SIDE)]);
  const rows = kernelFor(source)(planes) as Float32Array[][];
  // Each pose's result is a view of the one array that was read back.
  return new Float32Array(rows[0][0].buffer);
}

function answer(request: GpuRequest): GpuReply {
  let reply: GpuReply;
  try {
    reply = draw(request);
  } catch (error) {
    reply = messageOf(error);
  }
  // A lost context answers with zeros, or with errors that blame something else.
  return context?.isContextLost() ? 'the WebGL context was lost' : reply;
}

self.onmessage = ({ data }: MessageEvent<GpuRequest>) => {
  const reply = answer(data);
  self.postMessage(reply, { transfer: typeof reply === 'string' ? [] : [reply.buffer] });
};
