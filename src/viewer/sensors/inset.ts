import type { CameraSpec } from '../../components/sensors.ts';
import { capture } from '../../engine/features/sensors/read.ts';
import { depthColors, labelColors } from '../../sensors/false-color.ts';
import type { CameraImage } from '../../sensors/readings.ts';
import type { Simulation } from '../library.ts';
import { element, region, select, setOptions } from '../ui/dom.ts';

const PAINTERS = { Colour: ({ color }: CameraImage) => color, Depth: depthColors, Labels: labelColors };
/** In pixels. A larger camera is shown through a smaller one with the same view, which keeps the page lively. */
const LONGEST_SIDE = 320;

function reduced(camera: CameraSpec): CameraSpec {
  const share = Math.min(1, LONGEST_SIDE / Math.max(camera.width, camera.height));
  const [width, height] = [camera.width, camera.height].map((side) => Math.max(1, Math.round(share * side)));
  const [x, y, { fx, fy, cx, cy }] = [width / camera.width, height / camera.height, camera.intrinsics];
  const intrinsics = { fx: x * fx, fy: y * fy, cx: x * (cx + 0.5) - 0.5, cy: y * (cy + 0.5) - 0.5 };
  return { ...camera, width, height, intrinsics, antialias: false };
}

/** What one camera sees, in a corner of the viewport. */
export class Inset {
  readonly #canvas = element('canvas', { role: 'img', ariaLabel: 'What the camera sees' });
  readonly #camera = Object.assign(select<string>([]), { ariaLabel: 'Camera' });
  readonly #kind = Object.assign(select(Object.keys(PAINTERS)), { ariaLabel: 'Kind of image' });
  readonly #root = element('div', { className: 'inset', hidden: true }, this.#canvas, this.#camera, this.#kind);
  #names = '';
  #shown = '';

  constructor() {
    region('view').append(this.#root);
  }

  /** Draws again only for another `moment`, camera or kind of image. */
  update(sim: Simulation, cameras: readonly CameraSpec[], moment: string): void {
    const names = cameras.map(({ name }) => name);
    if (JSON.stringify(names) !== this.#names) setOptions(this.#camera, names);
    this.#names = JSON.stringify(names);
    const camera = cameras[this.#camera.selectedIndex];
    this.#root.hidden = !camera;
    const wanted = JSON.stringify([camera, this.#kind.value, moment]);
    if (!camera || wanted === this.#shown) return;
    this.#shown = wanted;
    const image = capture(sim.context.world, reduced(camera));
    const { buffer } = PAINTERS[this.#kind.value as keyof typeof PAINTERS](image);
    Object.assign(this.#canvas, { width: image.width, height: image.height });
    this.#canvas.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(buffer), image.width), 0, 0);
  }
}
