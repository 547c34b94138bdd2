// How links rub and bounce. URDF has no words for it, so PyBullet's <contact> and Gazebo's <mu1> are read.
import { show } from '../../base/checks.ts';
import type { WarningList } from '../diagnostics.ts';
import type { SurfaceModel } from '../robot-model.ts';
import { parseDecimal } from '../text.ts';
import { child, childrenNamed, type XmlElement } from '../xml.ts';

const CONTACT_TAGS = {
  friction: 'lateral_friction',
  restitution: 'restitution',
  rollingFriction: 'rolling_friction',
  spinningFriction: 'spinning_friction',
} as const;

export class SurfaceReader {
  readonly #warnings: WarningList;
  /** By the name of a link: what all its <gazebo> elements hold. */
  readonly #gazebo = new Map<string | undefined, XmlElement[]>();

  constructor(robot: XmlElement, warnings: WarningList) {
    this.#warnings = warnings;
    for (const { attributes, children } of childrenNamed(robot, 'gazebo')) {
      const coefficients = children.filter(({ name }) => name === 'mu1' || name === 'mu2');
      const known = this.#gazebo.get(attributes.reference) ?? [];
      for (const each of coefficients) known.push(each);
      this.#gazebo.set(attributes.reference, known);
    }
  }

  /** Nothing, where the file says nothing. */
  read(link: XmlElement): SurfaceModel | undefined {
    const stated = Object.entries(CONTACT_TAGS).map(([field, tag]) => {
      const own = this.#value(link, child(child(link, 'contact'), tag));
      return [field, own ?? (field === 'friction' ? this.#gazeboFriction(link) : undefined)];
    });
    const known = stated.filter(([, value]) => value !== undefined);
    return known.length > 0 ? Object.fromEntries(known) : undefined;
  }

  #gazeboFriction(link: XmlElement): number | undefined {
    const given = this.#gazebo.get(link.attributes.name) ?? [];
    const [first, second] = ['mu1', 'mu2'].map((tag) => given.findLast(({ name }) => name === tag));
    const [along, across] = [this.#value(link, first), this.#value(link, second)];
    if (second && across !== undefined && across !== (along ?? 1)) {
      const message = `Link "${link.attributes.name}": <mu2> is ${across}, but friction is the same in all directions, so it is ${along ?? 1}.`;
      this.#warnings.add('FRICTION_NOT_DIRECTED', second, message, 'Give <mu1> and <mu2> one value.');
    }
    return along;
  }

  #value(link: XmlElement, element: XmlElement | undefined): number | undefined {
    if (!element) return undefined;
    const text = (element.attributes.value ?? element.text).trim();
    const [value, isFraction] = [parseDecimal(text), element.name === 'restitution'];
    if (value >= 0 && value <= (isFraction ? 1 : Number.MAX_VALUE)) return value;
    const message = `Link "${link.attributes.name}": a <${element.name}> of ${show(text)} is left out.`;
    this.#warnings.add(
      'ELEMENT_UNREADABLE',
      element,
      message,
      `Give a number${isFraction ? ' from 0 to 1' : ', 0 or more'}.`,
    );
    return undefined;
  }
}

/** PyBullet's mark for a mesh that collides as its triangles. */
export function isConcave(link: XmlElement, collision: XmlElement): boolean {
  return /^\s*(yes|true|1)\s*$/i.test(collision.attributes.concave ?? link.attributes.concave ?? '');
}
