// Dropped meshes become parts.
import { subtract } from '../../math/vector.ts';
import { extentOf } from '../../model/extent.ts';
import { extensionOf } from '../../model/files/paths.ts';
import { isMeshFile } from '../../model/mesh-model.ts';
import { rigidPartOf } from '../../model/rigid-part.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { addPart } from '../editing/actions.ts';
import type { Editor } from '../editing/editor.ts';
import { stemOf } from '../editing/items.ts';
import { choose } from '../ui/choose.ts';
import { showDialog } from '../ui/dialog.ts';
import { element, field, select } from '../ui/dom.ts';
import { askForMeshes } from './missing-meshes.ts';

const UNITS = { Millimetres: 0.001, Centimetres: 0.01, Inches: 0.0254, Metres: 1 };
/** In metres. A part that is longer or shorter is likely in other units. */
const [SHORTEST, LONGEST] = [0.002, 1.5];
/** In kg/m³: water, and most plastics. */
const DENSITY = 1000;
/** In metres. What is longer is taken for furniture. */
const LONGEST_LOOSE = 0.6;
const ALL = 'All of them';

export const isReadMesh = (path: string): boolean => ['stl', 'obj', 'dae', 'gltf', 'glb'].includes(extensionOf(path));

function inWords(size: readonly number[]): string {
  const isSmall = Math.max(...size) < 1;
  return `${size.map((length) => Number((length * (isSmall ? 1000 : 1)).toPrecision(3))).join(' × ')} ${isSmall ? 'mm' : 'm'}`;
}

async function askForScale(file: string, size: readonly number[]): Promise<number | undefined> {
  const longest = Math.max(...size);
  if (longest >= SHORTEST && longest <= LONGEST) return 1;
  let chosen: number | undefined;
  const units = longest > LONGEST ? UNITS : { 'A thousand times larger': 1000, Metres: 1 };
  const choices = Object.entries(units).map(([name, scale]) => ({
    name,
    summary: inWords(size.map((length) => length * scale)),
    run: () => {
      chosen = scale;
    },
  }));
  await choose('Which unit is this file in?', choices, `In metres, ${file} would be ${inWords([longest])} long.`);
  return chosen;
}

export async function addModelAsPart(editor: Editor, given: RobotModel): Promise<void> {
  const model = await askForMeshes(given);
  if (!model) return;
  const { visuals, collisions, stated } = rigidPartOf(model, [1, 1, 1]);
  const { low, high } = extentOf([...visuals, ...collisions]);
  const { entry } = model.bundle;
  const size = subtract(high, low);
  const scale = isMeshFile(entry) ? await askForScale(entry, size) : 1;
  if (scale === undefined) return;
  const fixed = scale * Math.max(...size) > LONGEST_LOOSE || undefined;
  await addPart(editor, () => {
    editor.doc.shelf.know(model);
    const density = stated.mass > 0 ? undefined : DENSITY;
    return {
      name: stemOf(entry),
      ...editor.doc.shelf.add(model.bundle),
      scale: scale === 1 ? undefined : scale,
      density,
      fixed,
    };
  });
}

/** Files that were picked one by one are all meant. A folder often holds one thing in several forms. */
export async function chooseMeshes(paths: readonly string[]): Promise<readonly string[]> {
  if (paths.length === 1 || paths.every((path) => !path.includes('/'))) return paths;
  const byName = paths.toSorted((a, b) => a.length - b.length);
  const choice = select([...byName, ALL]);
  const content = [
    element('p', {}, 'There are several meshes here, and no robot’s description.'),
    field('Mesh', choice),
  ];
  if (!(await showDialog('Add a part', content, 'Add'))) return [];
  return choice.value === ALL ? paths : [choice.value];
}
