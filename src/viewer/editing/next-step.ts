import { keysOf } from '../document/draft.ts';
import { element, region } from '../ui/dom.ts';
import type { Editor } from './editor.ts';

const BRING = ['Bring your own robot', 'Drop its folder, zip, URDF, xacro or MJCF on this page, or use Open.'];

function adviceFor({ doc, sim }: Editor): string[] | undefined {
  const { robots, props = [], program } = doc.cell;
  if (!doc.isShown || doc.isSample) return BRING;
  if (program?.steps.length) return keysOf(doc.cell).length === 0 ? BRING : undefined;
  if (props.some(({ fixed }) => !fixed)) return ['Next: teach it', 'Under Teach, choose the part and press Pick it.'];
  if (robots.some(({ tools }) => tools) || sim.jointNames.some((name) => /finger|grip/i.test(name)))
    return ['Next: a part', 'Drop an STL, OBJ or GLB, or add a box under Build.'];
  if (keysOf(doc.cell).length === 0) return BRING;
  return ['Next: a tool', 'Drop a gripper’s folder, or add the bundled one under Build.'];
}

/** A lasting hint at the foot of the sidebar, which leads from the first screen to a taught pick. */
export function nextStep(editor: Editor): void {
  editor.onUpdate.add(() => {
    const [title = '', text = ''] = adviceFor(editor) ?? [];
    region('next-step').hidden = !title;
    region('next-step').replaceChildren(element('strong', {}, title), element('p', { className: 'hint' }, text));
  });
}
