import { ExpressionError, ITEM_COST, isTrue, repr, type Value } from '../../expressions/values.ts';
import { refusal, type WarningList } from '../diagnostics.ts';
import { FIRST_DIALECT } from '../dialect.ts';
import type { FileFinder } from '../files/file-finder.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget, checkLimit } from '../limits.ts';
import { remember } from '../remember.ts';
import { parseXml, type XmlElement } from '../xml.ts';
import type { Arguments } from './arguments.ts';
import type { Context } from './functions.ts';
import { prepareCall } from './macro-call.ts';
import { literal, parseParameters, Scope, type Site } from './scope.ts';
import { Substituter } from './substitution.ts';
import { expandWildcards } from './wildcards.ts';

const PREFIX = 'xacro:';
const ELEMENT_COST = 4 * ITEM_COST;

interface Output extends XmlElement {
  readonly attributes: Record<string, string>;
}

/** Where an element is expanded, and into what. */
interface Frame extends Site {
  readonly output: Output;
  /** The name of the element that holds this one. */
  readonly container: string;
  readonly depth: number;
  readonly calls: number;
}

function attribute({ attributes, name: tag }: XmlElement, name: string): string {
  const text = attributes[name];
  if (text === undefined) throw new ExpressionError(`<${tag}> needs the attribute "${name}"`);
  return text;
}

function emptyCopy({ name, file, line }: XmlElement): Output {
  return { name, attributes: Object.create(null), children: [], text: '', file, line };
}

function without(element: XmlElement, name: string): XmlElement {
  const attributes = Object.assign(Object.create(null), element.attributes);
  delete attributes[name];
  return { ...element, attributes };
}

const placedAt =
  (element: XmlElement) =>
  (error: unknown): never => {
    throw error instanceof ExpressionError ? refusal('XACRO_ERROR', element, `${error.message}.`) : error;
  };

/** Before ROS Noetic the prefix could be left out. That is followed where no tag of URDF or Gazebo can be meant. */
function isDirective({ element: { name }, scope, depth }: Frame): boolean {
  if (name.startsWith(PREFIX) || name === 'insert_block') return true;
  if (depth > 1 || /^(link|joint|material|gazebo|transmission|sensor|ros2_control)$/.test(name)) return false;
  return /^(property|macro|include|if|unless)$/.test(name) || scope.owner('macros', name) !== undefined;
}

function truthOf(value: Value): boolean {
  const typed = literal(value);
  if (typeof typed !== 'string') return isTrue(typed);
  throw new ExpressionError(`the condition is ${repr(typed.slice(0, 60))}; give true, false, a number or a \${…} test`);
}

export class Expander {
  readonly #finder: FileFinder;
  readonly #arguments: Arguments;
  readonly #warnings: WarningList;
  readonly #substituter: Substituter;
  readonly #elements = new Budget('xmlElements');
  readonly #bytes = new Budget('descriptionBytes');
  readonly #included = new Map<string, XmlElement>();
  readonly #isFirstDialect: boolean;

  constructor(finder: FileFinder, context: Context) {
    this.#finder = finder;
    this.#arguments = context.args;
    this.#warnings = context.warnings;
    this.#substituter = new Substituter(finder, context);
    this.#isFirstDialect = context.dialect === FIRST_DIALECT;
  }

  async root(element: XmlElement): Promise<XmlElement> {
    const output = emptyCopy(element);
    const frame = { scope: new Scope(), element, file: element.file, output, container: '', depth: 1, calls: 0 };
    await this.#content(element, frame);
    // The robot's name comes last, as it may use an argument that is declared inside the robot.
    output.attributes.name ??= await this.#substituter
      .text(element.attributes.name ?? '', frame)
      .catch(placedAt(element));
    return frame.output;
  }

  async #child(frame: Frame): Promise<void> {
    this.#substituter.meter(frame)(ELEMENT_COST + frame.calls);
    await (isDirective(frame) ? this.#directive(frame) : this.#copy(frame)).catch(placedAt(frame.element));
  }

  /** Text means nothing to URDF, but an expression in it may report a fault or change a list. */
  async #content(element: XmlElement, frame: Frame): Promise<void> {
    // Lets the stack unwind, however deep the macros go.
    await undefined;
    const inside = { ...frame, container: element.name };
    for (let at = 0; at <= element.children.length; at++) {
      for (const text of element.expressions?.get(at) ?? [])
        await this.#substituter.value(text, { ...frame, element }).catch(placedAt(element));
      if (at < element.children.length) await this.#child({ ...inside, element: element.children[at] });
    }
  }

  async #copy(frame: Frame): Promise<void> {
    const { element, depth } = frame;
    const output = emptyCopy(element);
    this.#elements.spend(1, element);
    checkLimit('depth', depth, element);
    for (const [key, text = ''] of Object.entries(element.attributes)) {
      if (!key.startsWith(PREFIX)) output.attributes[key] = await this.#substituter.text(text, frame);
    }
    frame.output.children.push(output);
    await this.#content(element, { ...frame, output, depth: depth + 1 });
  }

  #text(frame: Frame, name: string): Promise<string> {
    return this.#substituter.text(attribute(frame.element, name), frame);
  }

  async #flag(frame: Frame, name: string, fallback: string): Promise<boolean> {
    return truthOf(await this.#substituter.value(frame.element.attributes[name] ?? fallback, frame));
  }

  async #directive(frame: Frame): Promise<void> {
    const { element, scope } = frame;
    const directive = element.name.replace(PREFIX, '');
    switch (directive) {
      case 'property':
        return this.#property(frame);
      case 'include':
        return this.#include(frame);
      case 'element': {
        const name = await this.#text(frame, 'xacro:name');
        return this.#child({ ...frame, element: { ...without(element, 'xacro:name'), name } });
      }
      case 'attribute':
        return this.#attribute(frame);
      case 'macro': {
        const macro = {
          parameters: parseParameters(element.attributes.params ?? '', this.#substituter.dialect),
          body: element,
        };
        scope.macros.set(attribute(element, 'name').replace(PREFIX, ''), macro);
        return;
      }
      case 'arg': {
        const expand = (text: string): Promise<string> => this.#substituter.text(text, frame);
        return this.#arguments.declare(await this.#text(frame, 'name'), element.attributes.default, expand);
      }
      case 'if':
      case 'unless': {
        const holds = await this.#flag(frame, 'value', attribute(element, 'value'));
        return holds === (directive === 'if') ? this.#content(element, frame) : undefined;
      }
      case 'insert_block': {
        const name = await this.#text(frame, 'name');
        const [whole, single] = [`**${name}`, `*${name}`].map((key) => scope.owner('blocks', key)?.blocks.get(key));
        const block = this.#isFirstDialect ? (single ?? whole) : (whole ?? single);
        if (!block) throw new ExpressionError(`there is no block "${name}"; declare the parameter "*${name}"`);
        return this.#content(block, this.#deeper(frame));
      }
      case 'call':
        return this.#call(await this.#text(frame, 'macro'), { ...frame, element: without(element, 'macro') });
      default:
        return this.#call(directive, frame);
    }
  }

  async #attribute(frame: Frame): Promise<void> {
    const [name, value] = [await this.#text(frame, 'name'), await this.#text(frame, 'value')];
    if (frame.container.startsWith(PREFIX) && !this.#isFirstDialect) {
      const message = `As in ROS, the attribute "${name}" goes to the <${frame.container}> around it, and so is lost.`;
      this.#warnings.add(
        'XACRO_ATTRIBUTE_LOST',
        frame.element,
        message,
        'Put it directly inside the element that it is for.',
      );
    } else frame.output.attributes[name] = value;
  }

  #deeper(frame: Frame): Frame {
    checkLimit('macroDepth', frame.calls + 1, frame.element);
    return { ...frame, calls: frame.calls + 1 };
  }

  async #property(frame: Frame): Promise<void> {
    const { element, scope } = frame;
    const name = await this.#text(frame, 'name');
    const { value, default: fallback, scope: reach = 'local' } = element.attributes;
    const target = reach === 'global' ? scope.top() : reach === 'parent' ? scope.outer() : scope;
    if (!['local', 'parent', 'global'].includes(reach)) throw new ExpressionError('a scope is "parent" or "global"');
    const text = value ?? fallback;
    if (await this.#flag(frame, 'remove', 'false')) {
      if (this.#isFirstDialect) scope.owner('properties', name)?.properties.delete(name);
      else scope.remove(name);
    } else if (text === undefined) target.blocks.set(`**${name}`, element);
    else if (value !== undefined || !this.#substituter.isDefined(name, frame)) {
      const isLazy = reach === 'local' && (await this.#flag(frame, 'lazy_eval', 'true'));
      const typed = literal(isLazy ? text : await this.#substituter.value(text, frame));
      target.properties.set(
        name,
        isLazy && typeof typed === 'string' ? { text: typed, place: element } : { value: typed },
      );
    }
  }

  async #include(frame: Frame): Promise<void> {
    const pattern = await this.#text(frame, 'filename');
    const isOptional = await this.#flag(frame, 'optional', 'false');
    let { scope } = frame;
    if (frame.element.attributes.ns) {
      scope = new Scope(scope, { isNamespace: true });
      frame.scope.namespaces.set(await this.#text(frame, 'ns'), scope);
    }
    const references = await expandWildcards(pattern, frame.file, this.#finder);
    if (references.length === 0 && !isOptional) {
      this.#warnings.add('NOTHING_INCLUDED', frame.element, `No file matches "${pattern}".`, 'Correct the pattern.');
    }
    for (const reference of references) {
      if (isOptional && !(await this.#substituter.exists(reference, frame))) continue;
      const file = await this.#substituter.require(reference, frame);
      const root = remember(this.#included, file.key, () => this.#parse(file));
      await this.#content(root, { ...this.#deeper(frame), scope, file: file.key });
    }
  }

  #parse(file: RobotFile): XmlElement {
    this.#bytes.spend(file.bytes.length, { file: file.key });
    return parseXml(file, this.#warnings);
  }

  async #call(name: string, frame: Frame): Promise<void> {
    const { body, scope } = await prepareCall(name, frame, this.#substituter, async () => {
      const output = emptyCopy(frame.element);
      await this.#content(frame.element, { ...frame, output });
      return output.children;
    });
    await this.#content(body, { ...this.#deeper(frame), scope });
  }
}
