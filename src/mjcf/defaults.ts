import { childrenNamed, type XmlElement } from '../model/xml.ts';
import { invalidMjcf, Names, Spec } from './spec.ts';

export const ACTUATOR_TAGS = 'general motor position velocity intvelocity damper cylinder muscle adhesion'.split(' ');
export const MAIN_CLASS = 'main';

interface DefaultClass {
  readonly parent?: DefaultClass;
  /** How many of its parent's elements it has. A later section, such as a scene's, does not reach back into it. */
  readonly inherited: number;
  readonly elements: XmlElement[];
}

/** All kinds of actuator share one default, as do all tendons. */
const kindOf = (tag: string): string => (ACTUATOR_TAGS.includes(tag) ? 'general' : tag === 'fixed' ? 'tendon' : tag);

/** The tree of default classes. */
export class Defaults {
  readonly #classes = new Names<DefaultClass>('default class');

  constructor(root: XmlElement) {
    const main: DefaultClass = { inherited: 0, elements: [] };
    this.#classes.add(MAIN_CLASS, main, root);
    for (const section of childrenNamed(root, 'default')) {
      const name = section.attributes.class || MAIN_CLASS;
      if (name !== MAIN_CLASS) throw invalidMjcf(section, `the class "${name}" must stand inside a plain <default>.`);
      this.#fill(main, section);
    }
  }

  #fill(own: DefaultClass, section: XmlElement): void {
    for (const element of section.children) if (element.name !== 'default') own.elements.push(element);
    for (const element of childrenNamed(section, 'default')) {
      const inner = { parent: own, inherited: own.elements.length, elements: [] };
      this.#classes.add(new Spec([element]).require('class'), inner, element);
      this.#fill(inner, element);
    }
  }

  /** The class that a body or frame hands down. */
  childClass(element: XmlElement, inherited: string): string {
    const name = element.attributes.childclass || inherited;
    this.#classes.get(name, element);
    return name;
  }

  /** What each class above an element says of its kind, from the outermost. */
  classesOf(element: XmlElement, inherited = MAIN_CLASS, kind = kindOf(element.name)): XmlElement[][] {
    const classes: XmlElement[][] = [];
    let at: DefaultClass | undefined = this.#classes.get(element.attributes.class || inherited, element);
    for (let count = Infinity; at; count = at.inherited, at = at.parent)
      classes.unshift(at.elements.filter(({ name }, i) => i < count && kindOf(name) === kind));
    return classes;
  }

  specOf(element: XmlElement, inherited?: string, kind?: string): Spec {
    return new Spec([...this.classesOf(element, inherited, kind).flat(), element]);
  }
}
