// A file that is not called .xacro may be one all the same, or a URDF in which some xacro was left behind.
import { LinkworkError } from '../../base/errors.ts';
import type { WarningList } from '../diagnostics.ts';
import type { FileFinder } from '../files/file-finder.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { isLimitError } from '../limits.ts';
import { descendants, type XmlElement } from '../xml.ts';

const REMEDY = 'Remove what is left of the xacro. If the file is meant to be expanded, end its name in .xacro.';

function firstWith(root: XmlElement, pattern: RegExp): XmlElement | undefined {
  return descendants(root).find(({ attributes, text }) =>
    [text, ...Object.values(attributes)].some((value = '') => pattern.test(value)),
  );
}

function firstXacro(root: XmlElement): XmlElement | undefined {
  const tag = descendants(root).find(({ name }) => name.startsWith('xacro:'));
  return tag ?? ('xmlns:xacro' in root.attributes ? firstWith(root, /\$(\{|\((?!find))/) : undefined);
}

export const holdsXacro = (root: XmlElement): boolean => firstXacro(root) !== undefined;

/** Expands the file if that gives a robot. If not, reads it as ROS's URDF parser would, which knows nothing of xacro. */
export async function readWithLeftovers<Robot>(
  file: RobotFile,
  root: XmlElement,
  read: (isExpanded: boolean) => Promise<Robot>,
  finder: FileFinder,
  warnings: WarningList,
): Promise<Robot> {
  const place = firstXacro(root);
  if (!place) {
    const stray = firstWith(root, /\$\{/);
    if (stray) warnings.add('XACRO_LEFT_OVER', stray, `The \${…} in <${stray.name}> is not expanded.`, REMEDY);
    return read(false);
  }
  try {
    return await finder.use(file, 'xacro', () => read(true));
  } catch (error) {
    if (!(error instanceof LinkworkError) || isLimitError(error)) throw error;
    const message = `The file is read as plain URDF, with no xacro expanded, because that fails: ${error.message}`;
    warnings.add('XACRO_LEFT_OVER', place, message, REMEDY);
    return read(false).catch(() => Promise.reject(error));
  }
}
