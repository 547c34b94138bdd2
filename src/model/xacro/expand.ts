import { listNames } from '../../base/checks.ts';
import type { WarningList } from '../diagnostics.ts';
import type { FileFinder } from '../files/file-finder.ts';
import type { XmlElement } from '../xml.ts';
import { Arguments } from './arguments.ts';

interface Expansion {
  readonly args: Readonly<Record<string, string>>;
  readonly isExpanded: boolean;
  readonly dialect: number;
}

/** The URDF that `root` stands for; one that is not expanded stands for itself. */
export async function expandXacro(
  root: XmlElement,
  { args: given, isExpanded, dialect }: Expansion,
  finder: FileFinder,
  warnings: WarningList,
): Promise<XmlElement> {
  const args = new Arguments(given);
  let robot = root;
  if (isExpanded) {
    // On demand, so that a page that opens no xacro does not fetch a Python.
    const { Expander } = await import('./expander.ts');
    robot = await new Expander(finder, { args, warnings, dialect }).root(root);
  }
  for (const name of args.unused()) {
    const remedy = `Leave it out, or use one of: ${listNames(args.names())}.`;
    warnings.add('UNUSED_XACRO_ARGUMENT', root, `The file has no xacro argument "${name}".`, remedy);
  }
  return robot;
}
