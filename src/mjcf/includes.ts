import { refusal } from '../model/diagnostics.ts';
import type { FileFinder } from '../model/files/file-finder.ts';
import { Budget, checkLimit } from '../model/limits.ts';
import { parseXml, type XmlElement } from '../model/xml.ts';

/** The model with each <include> replaced by what its file holds. Elements keep their own file and line. */
export function expandIncludes(root: XmlElement, finder: FileFinder): Promise<XmlElement> {
  const seen = new Set([root.file]);
  const [bytes, elements] = [new Budget('descriptionBytes'), new Budget('xmlElements')];

  async function open(include: XmlElement): Promise<XmlElement> {
    const { file: reference } = include.attributes;
    if (!reference) throw refusal('INVALID_MJCF', include, '<include> needs a file.');
    // As in MuJoCo, the main file's folder comes first.
    const beside = await finder.find(reference, root.file, 'robot', include);
    const file = 'key' in beside ? beside : await finder.find(reference, include.file, 'robot', include);
    if ('missing' in file) {
      throw refusal('FILE_NOT_FOUND', include, `the included file "${reference}" ${file.missing}. Correct the path.`);
    }
    if (seen.has(file.key)) {
      throw refusal('INVALID_MJCF', include, `${file.key} is already part of the model. Include each file once.`);
    }
    seen.add(file.key);
    bytes.spend(file.bytes.length, include);
    const included = parseXml(file);
    finder.keep(file);
    return included;
  }

  async function childrenOf(element: XmlElement, depth: number): Promise<XmlElement[]> {
    checkLimit('depth', depth, element);
    const children: XmlElement[] = [];
    for (const inner of element.children) {
      elements.spend(1, inner);
      if (inner.name === 'include')
        for (const each of await childrenOf(await open(inner), depth + 1)) children.push(each);
      else
        children.push(inner.children.length > 0 ? { ...inner, children: await childrenOf(inner, depth + 1) } : inner);
    }
    return children;
  }

  return childrenOf(root, 1).then((children) => ({ ...root, children }));
}
