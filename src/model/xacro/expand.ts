import { listNames } from '../../base/checks.ts';
import { refusal, type WarningList } from '../diagnostics.ts';
import type { FileFinder } from '../files/file-finder.ts';
import { extensionOf } from '../files/paths.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget, checkLimit } from '../limits.ts';
import { ExpressionError, ITEM_COST, isTrue, repr, type Value } from '../python/values.ts';
import { remember } from '../remember.ts';
import { descendants, parseXml, type XmlElement } from '../xml.ts';
import { Arguments } from './arguments.ts';
import { literal, type Macro, parseParameters, Scope } from './scope.ts';
import { type Site, Substituter } from './substitution.ts';
import { expandWildcards } from './wildcards.ts';

const PREFIX = 'xacro:';
const ELEMENT_COST = 4 * ITEM_COST;

interface Output extends XmlElement {
  readonly attributes: Record<string, string>;
}

/** Where an element is expanded, and into what. */
interface Frame extends Site {
  readonly output: Output;
  readonly depth: number;
  readonly calls: number;
}

function attribute({ attributes, name: tag }: XmlElement, name: string): string {
  const text = attributes[name];
  if (text === undefined) throw new ExpressionError(`<${tag}> needs the attribute "${name}"`);
  return text;
}

function emptyCopy(element: XmlElement, name = element.name): Output {
  return { name, attributes: Object.create(null), children: [], text: '', file: element.file, line: element.line };
}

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

class Expander {
  readonly #finder: FileFinder;
  readonly #arguments: Arguments;
  readonly #warnings: WarningList;
  readonly #substituter: Substituter;
  readonly #elements = new Budget('xmlElements');
  readonly #bytes = new Budget('descriptionBytes');
  readonly #included = new Map<string, XmlElement>();

  constructor(finder: FileFinder, args: Arguments, warnings: WarningList) {
    this.#finder = finder;
    this.#arguments = args;
    this.#warnings = warnings;
    this.#substituter = new Substituter(finder, args, warnings);
  }

  async root(element: XmlElement): Promise<XmlElement> {
    const frame = { scope: new Scope(), element, file: element.file, output: emptyCopy(element), depth: 1, calls: 0 };
    // The robot's name comes last, as it may use an argument that is declared inside the robot.
    const naming = {
      ...element,
      name: 'xacro:attribute',
      attributes: { name: 'name', value: element.attributes.name ?? '' },
    };
    await this.#content({ ...element, children: [...element.children, naming] }, frame);
    return frame.output;
  }

  async #children(elements: readonly XmlElement[], outer: Frame): Promise<void> {
    for (const element of elements) {
      const frame = { ...outer, element };
      this.#substituter.meter(frame)(ELEMENT_COST + frame.calls);
      try {
        await (isDirective(frame) ? this.#directive(frame) : this.#copy(frame, element.name));
      } catch (error) {
        throw error instanceof ExpressionError ? refusal('XACRO_ERROR', element, `${error.message}.`) : error;
      }
    }
  }

  /** Text means nothing to URDF, but an expression in it may report a fault or change a list. */
  async #content(element: XmlElement, frame: Frame): Promise<void> {
    // Lets the stack unwind, however deep the macros go.
    await undefined;
    await this.#children(element.children, frame);
    if (element.text.includes('${')) await this.#substituter.value(element.text, { ...frame, element });
  }

  async #copy(frame: Frame, name: string): Promise<void> {
    const { element, depth } = frame;
    const output = emptyCopy(element, name);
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
      case 'element':
        return this.#copy(frame, await this.#text(frame, 'xacro:name'));
      case 'attribute':
        frame.output.attributes[await this.#text(frame, 'name')] = await this.#text(frame, 'value');
        return;
      case 'macro': {
        const macro = { parameters: parseParameters(element.attributes.params ?? ''), body: element };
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
        const block = scope.owner('blocks', name)?.blocks.get(name);
        if (!block) throw new ExpressionError(`there is no block "${name}"; declare the parameter "*${name}"`);
        return this.#children(block, this.#deeper(frame));
      }
      case 'call': {
        const attributes = Object.assign(Object.create(null), element.attributes);
        delete attributes.macro;
        return this.#call(await this.#text(frame, 'macro'), { ...frame, element: { ...element, attributes } });
      }
      default:
        return this.#call(directive, frame);
    }
  }

  #deeper(frame: Frame): Frame {
    checkLimit('macroDepth', frame.calls + 1, frame.element);
    return { ...frame, calls: frame.calls + 1 };
  }

  async #property(frame: Frame): Promise<void> {
    const { element, scope } = frame;
    const name = await this.#text(frame, 'name');
    const { value, default: fallback, scope: reach = 'local' } = element.attributes;
    const target = reach === 'global' ? scope.top() : (reach === 'parent' && scope.caller) || scope;
    if (!['local', 'parent', 'global'].includes(reach)) throw new ExpressionError('a scope is "parent" or "global"');
    const text = value ?? fallback;
    if (await this.#flag(frame, 'remove', 'false')) scope.owner('properties', name)?.properties.delete(name);
    else if (text === undefined) target.blocks.set(name, element.children);
    else if (value !== undefined || !scope.owner('properties', name)) {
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
      scope = new Scope(scope);
      frame.scope.namespaces.set(await this.#text(frame, 'ns'), scope);
    }
    const references = await expandWildcards(pattern, frame.file, this.#finder);
    if (references.length === 0 && !isOptional) {
      this.#warnings.add('NOTHING_INCLUDED', frame.element, `No file matches "${pattern}".`, 'Correct the pattern.');
    }
    for (const reference of references) {
      if (isOptional && 'missing' in (await this.#substituter.find(reference, frame))) continue;
      const file = await this.#substituter.require(reference, frame);
      const root = remember(this.#included, file.key, () => this.#parse(file));
      await this.#content(root, { ...this.#deeper(frame), scope, file: file.key });
    }
  }

  #parse(file: RobotFile): XmlElement {
    this.#bytes.spend(file.bytes.length, { file: file.key });
    return parseXml(file, this.#warnings);
  }

  /** A macro of a namespace sees that namespace's names. */
  #findMacro(fullName: string, caller: Scope): { macro: Macro; scope: Scope } {
    const path = fullName.split('.');
    const name = path.pop() ?? '';
    let home: Scope | undefined = caller;
    for (const part of path) home = home?.owner('namespaces', part)?.namespaces.get(part);
    const macro = home?.owner('macros', name)?.macros.get(name);
    if (!home || !macro) {
      const known = listNames([...caller.top().macros.keys()]);
      throw new ExpressionError(
        `there is no macro "${fullName}". Include the file that defines it, or use one of: ${known}`,
      );
    }
    if (home === caller) return { macro, scope: new Scope(caller) };
    return { macro, scope: new Scope(home.seenFrom(caller), caller) };
  }

  async #call(name: string, frame: Frame): Promise<void> {
    const { macro, scope } = this.#findMacro(name, frame.scope);
    const { attributes } = frame.element;
    const names = macro.parameters.map((parameter) => parameter.name);
    const unknown = Object.keys(attributes).find((key) => !names.includes(key) && !key.startsWith('xmlns:'));
    if (unknown)
      throw new ExpressionError(`the macro "${name}" has no parameter "${unknown}". It has: ${listNames(names)}`);
    const given = emptyCopy(frame.element);
    await this.#content(frame.element, { ...frame, output: given });
    for (const { name: parameter, inherits, fallback } of macro.parameters) {
      const missing = (): Error => new ExpressionError(`the macro "${name}" needs a value for "${parameter}"`);
      if (parameter.startsWith('*')) {
        const block = given.children.shift();
        if (!block) throw missing();
        scope.blocks.set(parameter.replace(/^\*+/, ''), parameter.startsWith('**') ? block.children : [block]);
        continue;
      }
      const isInherited = inherits && attributes[parameter] === undefined;
      let value = isInherited ? await this.#substituter.property(parameter, frame) : undefined;
      const text = attributes[parameter] ?? fallback;
      if (value === undefined && text !== undefined) value = literal(await this.#substituter.value(text, frame));
      if (value === undefined) throw missing();
      scope.properties.set(parameter, { value });
    }
    if (given.children.length > 0)
      throw new ExpressionError(`the macro "${name}" has no block for <${given.children[0].name}>`);
    await this.#content(macro.body, { ...this.#deeper(frame), scope });
  }
}

function isXacro(root: XmlElement): boolean {
  const substitutes = ({ attributes, text }: XmlElement): boolean =>
    'xmlns:xacro' in root.attributes &&
    [text, ...Object.values(attributes)].some((value = '') => /\$(\{|\((?!find))/.test(value));
  return (
    extensionOf(root.file) === 'xacro' ||
    descendants(root).some((element) => element.name.startsWith(PREFIX) || substitutes(element))
  );
}

/** The URDF that `root` stands for; a plain URDF stands for itself. */
export async function expandXacro(
  root: XmlElement,
  given: Readonly<Record<string, string>>,
  finder: FileFinder,
  warnings: WarningList,
): Promise<XmlElement> {
  const args = new Arguments(given);
  const robot = isXacro(root) ? await new Expander(finder, args, warnings).root(root) : root;
  for (const name of args.unused()) {
    const remedy = `Leave it out, or use one of: ${listNames(args.names())}.`;
    warnings.add('UNUSED_XACRO_ARGUMENT', root, `The file has no xacro argument "${name}".`, remedy);
  }
  return robot;
}
