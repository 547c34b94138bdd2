import { listNames } from '../../base/checks.ts';
import { describePlace, refusal, type WarningList } from '../diagnostics.ts';
import { checkLimit } from '../limits.ts';
import { childrenNamed, type XmlElement } from '../xml.ts';
import { requireChild, requireText } from './attributes.ts';

export interface TreeNode {
  readonly link: XmlElement;
  readonly joint?: XmlElement;
  readonly parent: number;
}

export function indexByName(robot: XmlElement, kind: 'link' | 'joint'): Map<string, XmlElement> {
  const index = new Map<string, XmlElement>();
  for (const element of childrenNamed(robot, kind)) {
    const name = requireText(element, 'name');
    const first = index.get(name);
    if (first) {
      const message = `there is already a ${kind} "${name}", at ${describePlace(first)}. Give each its own name.`;
      throw refusal('DUPLICATE_NAME', element, message);
    }
    checkLimit('links', index.set(name, element).size, element);
  }
  return index;
}

function linkOf(joint: XmlElement, end: string, links: Map<string, XmlElement>, warnings: WarningList): XmlElement {
  const tag = requireChild(joint, end);
  const name = requireText(tag, 'link');
  const known = links.get(name);
  if (known) return known;
  const subject = `"${joint.attributes.name}" names the ${end} link "${name}", which the file does not define`;
  if (end !== 'parent' || name !== 'world') {
    throw refusal('UNKNOWN_LINK', tag, `joint ${subject}. Use one of: ${listNames([...links.keys()])}.`);
  }
  warnings.add('WORLD_LINK_ADDED', tag, `Joint ${subject}; it was added.`, 'Add <link name="world"/>.');
  const world = { ...tag, name: 'link', attributes: { name }, children: [] };
  links.set(name, world);
  return world;
}

const namesOf = (links: Iterable<XmlElement>): string =>
  listNames(Array.from(links, (link) => `${link.attributes.name}`));

/** The links depth first, siblings in file order. */
export function orderTree(robot: XmlElement, joints: Iterable<XmlElement>, warnings: WarningList): TreeNode[] {
  const links = indexByName(robot, 'link');
  if (links.size === 0) {
    const message = 'the robot has no <link>. If this file only defines macros, open the one that uses them.';
    throw refusal('NO_LINKS', robot, message);
  }
  const above = new Map<XmlElement, { joint: XmlElement; parent: XmlElement }>();
  const below = new Map<XmlElement, XmlElement[]>();
  for (const joint of joints) {
    const [parent, link] = ['parent', 'child'].map((end) => linkOf(joint, end, links, warnings));
    const rival = above.get(link)?.joint.attributes.name;
    if (rival) {
      const fault = `link "${link.attributes.name}" is the child of both "${rival}" and "${joint.attributes.name}"`;
      throw refusal('KINEMATIC_CYCLE', joint, `${fault}, which closes a cycle. URDF is a tree: remove one of them.`);
    }
    above.set(link, { joint, parent });
    if (!below.get(parent)?.push(link)) below.set(parent, [link]);
  }
  const roots = [...links.values()].filter((link) => !above.has(link));
  if (roots.length > 1) {
    throw refusal('SEVERAL_ROOTS', roots[1], `no joint connects the links ${namesOf(roots)}. Join them into one tree.`);
  }
  const nodes: TreeNode[] = [];
  const unreached = new Set(links.values());
  const pending = roots.map((link) => ({ link, parent: -1 }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const parent = nodes.push({ ...next, joint: above.get(next.link)?.joint }) - 1;
    unreached.delete(next.link);
    for (const link of below.get(next.link)?.toReversed() ?? []) pending.push({ link, parent });
  }
  for (const link of unreached) {
    const message = `joints form a cycle among the links ${namesOf(unreached)}. URDF is a tree: remove one of them.`;
    throw refusal('KINEMATIC_CYCLE', above.get(link)?.joint ?? link, message);
  }
  return nodes;
}
