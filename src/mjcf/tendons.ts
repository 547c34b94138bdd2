import { type Interval, type TendonModel, type Transmission, UNBOUNDED } from '../model/machinery.ts';
import { childrenNamed, type XmlElement } from '../model/xml.ts';
import type { BodyTree } from './bodies.ts';
import type { Context } from './context.ts';
import { isScalar, type Joint } from './joints.ts';
import { entriesOf, invalidMjcf, Names, Spec, unsupported } from './spec.ts';

/** What an actuator or an equality works on: one joint, or a fixed tendon. */
export interface Target {
  readonly terms: readonly { readonly joint: Joint; readonly coefficient: number }[];
  readonly range: Interval;
  readonly actuatorRange: Interval;
}

export const transmissionOf = ({ terms }: Pick<Target, 'terms'>, gear = 1): Transmission =>
  terms.map(({ joint, coefficient }) => ({ joint: joint.name, coefficient: gear * coefficient }));

export const referenceOf = ({ terms }: Pick<Target, 'terms'>): number =>
  terms.reduce((sum, { joint, coefficient }) => sum + coefficient * joint.reference, 0);

export class Tendons {
  /** Those that exert a force of their own. */
  readonly passive: TendonModel[] = [];
  readonly #tree: BodyTree;
  readonly #named = new Names<Target | undefined>('tendon');

  constructor(context: Context, tree: BodyTree) {
    this.#tree = tree;
    for (const element of entriesOf(context.root, 'tendon')) {
      this.#named.add(
        element.attributes.name,
        element.name === 'fixed' ? this.#read(context, element) : undefined,
        element,
      );
    }
  }

  /** The joint or tendon that an attribute names. */
  targetOf(spec: Spec, attribute: string): Target {
    if (attribute.startsWith('tendon')) {
      const tendon = this.#named.of(spec, attribute);
      if (tendon) return tendon;
      throw unsupported(spec.element, `the spatial tendon "${spec.text(attribute)}"`, 'Use a fixed tendon.');
    }
    const joint = this.#tree.joints.of(spec, attribute);
    if (isScalar(joint)) return { terms: [{ joint, coefficient: 1 }], range: joint.range, actuatorRange: UNBOUNDED };
    throw unsupported(
      spec.element,
      `<${spec.element.name}> on the ${joint.type} joint "${joint.name}"`,
      'Use hinges or slides.',
    );
  }

  #read({ defaults, isOn }: Context, element: XmlElement): Target {
    const spec = defaults.specOf(element);
    const terms = childrenNamed(element, 'joint').map((entry) => {
      const term = new Spec([entry]);
      term.require('coef');
      return { joint: this.targetOf(term, 'joint').terms[0].joint, coefficient: term.number('coef') };
    });
    if (terms.length === 0) throw invalidMjcf(element, 'a fixed tendon needs a <joint>.');
    if (spec.number('armature') > 0) throw unsupported(element, "a tendon's armature", 'Give it to the joints.');
    const range = spec.range('range', 'limited');
    const [shortest = -1, longest = shortest] = spec.list('springlength');
    const rest = terms.reduce((sum, { joint, coefficient }) => sum + coefficient * joint.springPosition, 0);
    const tendon: TendonModel = {
      transmission: transmissionOf({ terms }),
      stiffness: isOn('spring') && isOn('passive') ? spec.linear('stiffness') : 0,
      slack: shortest === -1 && longest === -1 ? [rest, rest] : [shortest, longest],
      damping: isOn('damper') && isOn('passive') ? spec.linear('damping') : 0,
      friction: isOn('frictionloss') && isOn('constraint') ? spec.nonNegative('frictionloss') : 0,
      range: isOn('limit') && isOn('constraint') ? range : UNBOUNDED,
    };
    if (tendon.stiffness + tendon.damping + tendon.friction > 0 || tendon.range !== UNBOUNDED)
      this.passive.push(tendon);
    return { terms, range, actuatorRange: spec.range('actuatorfrcrange', 'actuatorfrclimited') };
  }
}
