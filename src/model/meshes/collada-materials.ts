import type { Material } from '../robot-model.ts';
import { words } from '../text.ts';
import { child, descendants, type XmlElement } from '../xml.ts';
import { type MeshContext, toColor } from './mesh.ts';

/** The element that a URL such as "#steel" names. */
export type Follow = (url: string | undefined) => XmlElement | undefined;

const numbersIn = (element: XmlElement | undefined): number[] => words(element?.text ?? '').map(Number);

function opacityOf(shader: XmlElement | undefined): number {
  const transparent = child(shader, 'transparent');
  const [amount = 1] = numbersIn(child(child(shader, 'transparency'), 'float'));
  const [red = 0, , , alpha = 1] = numbersIn(child(transparent, 'color'));
  // Exporters disagree on which end is clear, and nobody means a part to be invisible.
  return (transparent?.attributes.opaque === 'RGB_ZERO' ? 1 - red * amount : alpha * amount) || 1;
}

/** A texture names a sampler, which names a surface, which names an image; exporters skip any of the steps. */
function imagePath(name: string | undefined, effect: readonly XmlElement[], follow: Follow): string | undefined {
  let target = name;
  for (const step of ['sampler2D', 'surface']) {
    const parameter = effect.find((element) => element.name === 'newparam' && element.attributes.sid === target);
    const link = child(parameter, step)?.children.find(({ name }) => /^(source|init_from|instance_image)$/.test(name));
    target = link?.attributes.url ?? link?.text.trim() ?? target;
  }
  const source = child(follow(target), 'init_from');
  return (child(source, 'ref') ?? source)?.text.trim();
}

export async function readColladaMaterial(
  material: XmlElement,
  follow: Follow,
  context: MeshContext,
): Promise<Material | undefined> {
  const definition = follow(child(material, 'instance_effect')?.attributes.url);
  const effect = definition ? descendants(definition) : [];
  const shader = effect.find(({ name }) => /^(phong|lambert|blinn|constant)$/.test(name));
  const surface = child(shader, 'diffuse') ?? child(shader, 'emission');
  if (!surface) return undefined;
  const [red, green, blue, alpha] = numbersIn(child(surface, 'color'));
  const image = imagePath(child(surface, 'texture')?.attributes.texture, effect, follow);
  const texture = image ? await context.texture(image) : undefined;
  return { color: toColor([red, green, blue, Math.min(alpha || 1, opacityOf(shader))]), texture };
}
