// Names a file that the page cannot open for what it is.
import { extensionOf } from '../../model/files/paths.ts';

const MESHES = 'Export it as STL, OBJ or GLB.';
const KINDS: readonly (readonly [extensions: string, kind: string, remedy?: string])[] = [
  [
    'png jpg jpeg gif bmp webp svg tif tiff heic ico',
    'a picture',
    'A texture comes along with its mesh: drop their folder.',
  ],
  ['mp4 mov avi webm mkv', 'a video'],
  ['mp3 wav ogg flac', 'a sound file'],
  ['pdf', 'a PDF document'],
  ['doc docx odt rtf ppt pptx', 'an office document'],
  ['xls xlsx ods', 'a spreadsheet', 'Save a trajectory as CSV.'],
  ['txt md log', 'a text file'],
  ['htm html', 'a web page', 'On a code host, download the raw file.'],
  ['rar 7z tar gz tgz bz2 xz', 'an archive, but no zip', 'Unpack it, and drop the folder.'],
  ['step stp iges igs sldprt sldasm ipt iam f3d fcstd catpart prt x_t dwg dxf', 'a CAD file', MESHES],
  ['ply off fbx 3ds 3mf usd usda usdz blend', 'a mesh of a kind that Linkwork does not read', MESHES],
  ['mtl', 'the materials of an OBJ mesh', 'Drop it together with that mesh.'],
  ['sdf world', 'a Gazebo model', 'Use the robot’s URDF or MJCF.'],
  ['srdf', 'MoveIt’s notes on a robot', 'Drop the robot’s URDF or its folder.'],
  ['yaml yml launch rviz', 'a configuration file', 'Drop the robot’s whole folder.'],
  ['py', 'a Python program', 'The page runs scenarios in TypeScript or JavaScript.'],
  ['exe dll so dmg', 'a program'],
];
/** How files begin, whatever their names say. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^.PNG/, 'png'],
  [/^ÿØÿ/, 'jpg'],
  [/^%PDF-/, 'pdf'],
  [/^Rar!|^7z¼¯/, 'rar'],
  [/^ISO-10303/, 'step'],
  [/^\s*<(!doctype html|html[\s>])/i, 'html'],
];
export const WHAT_OPENS =
  'The page opens robots (URDF, xacro, MJCF), meshes (STL, OBJ, DAE, glTF), cells, scenarios, recordings and trajectories.';

/** A message, if the file is of a kind that is known and not read. */
export async function wrongKindOf(file: File): Promise<string | undefined> {
  if (file.size === 0) return `${file.name} is empty. Download or export it again.`;
  const head = new TextDecoder('latin1').decode(await file.slice(0, 64).arrayBuffer());
  const extension = SIGNATURES.find(([signature]) => signature.test(head))?.[1] ?? extensionOf(file.name);
  const [, kind, remedy = WHAT_OPENS] = KINDS.find(([extensions]) => extensions.split(' ').includes(extension)) ?? [];
  return kind && `${file.name} is ${kind}. ${remedy}`;
}
