import { childrenNamed, type XmlElement } from '../model/xml.ts';
import { invalidMjcf, Names, Spec } from './spec.ts';

export const ACTUATOR_TAGS = 'general motor position velocity intvelocity damper cylinder muscle adhesion'.split(' ');
export const MAIN_CLASS = 'main';

interface DefaultClass {
  readonly parent?: DefaultClass;
  readonly elements: XmlElement[];
}

/** All kinds of actuator share one default, as do all tendons. */
const kindOf = (tag: string): string => (ACTUATOR_TAGS.includes(tag) ? 'general' : tag === 'fixed' ? 'tendon' : tag);

/** The tree of default classes. */
export class Defaults {
  readonly #classes = new Names<DefaultClass>('default class');

  constructor(root: XmlElement) {
    const main: DefaultClass = { elements: [] };
    this.#classes.add(MAIN_CLASS, main, root);
    for (const section of childrenNamed(root, 'default')) {
      const name = section.attributes.class || MAIN_CLASS;
      if (name !== MAIN_CLASS) throw invalidMjcf(section, `the class "${name}" must stand inside a plain <default>.`);
      this.#fill(main, section);
    }
  }

  #fill(own: DefaultClass, section: XmlElement): void {
    for (const element of section.children) {
      if (element.name !== 'default') own.elements.push(element);
      else {
        const inner = { parent: own, elements: [] };
        this.#classes.add(new Spec([element]).require('class'), inner, element);
        this.#fill(inner, element);
      }
    }
  }

  /** The class that a body or frame hands down. */
  childClass(element: XmlElement, inherited: string): string {
    const name = element.attributes.childclass || inherited;
    this.#classes.get(name, element);
    return name;
  }

  specOf(element: XmlElement, inherited = MAIN_CLASS, kind = kindOf(element.name)): Spec {
    const layers = [element];
    let at: DefaultClass | undefined = this.#classes.get(element.attributes.class || inherited, element);
    for (; at; at = at.parent) layers.unshift(...at.elements.filter(({ name }) => kindOf(name) === kind));
    return new Spec(layers);
  }
}
