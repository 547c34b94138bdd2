import { listNames } from '../../base/checks.ts';
import { ExpressionError, type Value } from '../../expressions/values.ts';
import { FIRST_DIALECT } from '../dialect.ts';
import type { XmlElement } from '../xml.ts';
import { literal, type Macro, Scope, type Site } from './scope.ts';
import type { Substituter } from './substitution.ts';

/** The macro, and the scope for one call of it. A macro of a namespace sees that namespace's names first. */
function findMacro(fullName: string, caller: Scope): { macro: Macro; scope: Scope } {
  const path = fullName.split('.');
  const name = path.pop() ?? '';
  let home: Scope | undefined = caller;
  for (const part of path) home = home?.owner('namespaces', part)?.namespaces.get(part);
  const macro = home?.owner('macros', name)?.macros.get(name);
  if (home && macro) return { macro, scope: new Scope(home, { otherwise: home === caller ? undefined : caller }) };
  const known = listNames([...caller.top().macros.keys()]);
  throw new ExpressionError(
    `there is no macro "${fullName}". Include the file that defines it, or use one of: ${known}`,
  );
}

/** Gives a macro's parameters their values in ROS's order: the attributes, then the blocks, then the defaults. */
export async function prepareCall(
  name: string,
  site: Site,
  substituter: Substituter,
  expandBlocks: () => Promise<XmlElement[]>,
): Promise<{ body: XmlElement; scope: Scope }> {
  const { macro, scope } = findMacro(name, site.scope);
  const names = macro.parameters.map((parameter) => parameter.name);
  const missing = (parameter: string): Error =>
    new ExpressionError(`the macro "${name}" needs a value for "${parameter}"`);
  const give = (parameter: string, value: Value): void => void scope.properties.set(parameter, { value });
  for (const [key, text = ''] of Object.entries(site.element.attributes)) {
    if (key.startsWith('xmlns:')) continue;
    if (!names.includes(key))
      throw new ExpressionError(`the macro "${name}" has no parameter "${key}". It has: ${listNames(names)}`);
    give(key, literal(await substituter.value(text, site)));
  }
  const blocks = await expandBlocks();
  for (const { name: parameter, inherits, fallback } of macro.parameters) {
    if (parameter.startsWith('*')) {
      const block = blocks.shift();
      if (!block) throw missing(parameter);
      scope.blocks.set(parameter, parameter.startsWith('**') ? block : { ...block, children: [block] });
    } else if (!scope.properties.has(parameter)) {
      const inherited = inherits ? await substituter.defined(parameter, site) : undefined;
      if (inherited !== undefined)
        give(parameter, substituter.dialect === FIRST_DIALECT ? inherited : literal(inherited));
      else if (fallback === undefined) throw missing(parameter);
      else give(parameter, literal(await substituter.value(fallback, site)));
    }
  }
  if (blocks.length > 0) throw new ExpressionError(`the macro "${name}" has no block for <${blocks[0].name}>`);
  return { body: macro.body, scope };
}
