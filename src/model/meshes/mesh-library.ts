import { LinkworkError } from '../../base/errors.ts';
import type { Vec3 } from '../../math/vector.ts';
import { type Place, refusal, type WarningList } from '../diagnostics.ts';
import type { FileFinder } from '../files/file-finder.ts';
import { extensionOf } from '../files/paths.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget, isLimitError } from '../limits.ts';
import { remember } from '../remember.ts';
import type { Material, MeshPart } from '../robot-model.ts';
import { isLfsPointer } from '../text.ts';
import { toTexture } from './image.ts';
import { loadImageDecoders } from './image-decoders.ts';
import {
  type Affine,
  composeAffine,
  type MeshContext,
  type MeshPiece,
  malformedMesh,
  mergeParts,
  scaling,
  transformPart,
} from './mesh.ts';
import { readObj } from './obj.ts';
import { readStl } from './stl.ts';

type MeshReader = (context: MeshContext) => MeshPiece[] | Promise<MeshPiece[]>;

// The larger readers are loaded when a file needs them.
const readCollada: MeshReader = async (context) => (await import('./collada.ts')).readCollada(context);
const readGltf: MeshReader = async (context) => (await import('./gltf.ts')).readGltf(context);

const READERS = new Map<string, MeshReader>([
  ['stl', readStl],
  ['obj', readObj],
  ['dae', readCollada],
  ['gltf', readGltf],
  ['glb', readGltf],
]);
const Y_UP_TO_Z_UP: Affine = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0];
const FIND_REMEDY = 'Correct the path, add the file, or name its package with --package NAME=DIR.';
const REMEDIES: Readonly<Record<string, string>> = {
  MESH_UNREADABLE: 'Download or export the mesh again.',
  UNSUPPORTED_TEXTURE: 'Save it as PNG or JPEG.',
  LFS_POINTER: 'Run "git lfs install" and "git lfs pull" in the repository.',
};

/** Where the URDF names a file, and for what, as in 'Link "hand"'. */
interface FileUse {
  readonly reference: string;
  /** MJCF looks beside this file first, and only then beside the included file that has the reference. */
  readonly mainFile?: string;
  readonly place: Place;
  readonly owner: string;
}

export interface MeshUse extends FileUse {
  readonly scale: Vec3;
  readonly role: 'visual' | 'collision';
  /** As in `MeshContext`. */
  readonly isBare?: boolean;
}

export function isGltf(reference: string): boolean {
  return ['gltf', 'glb'].includes(extensionOf(reference.trim()));
}

function checked(pieces: MeshPiece[], file: string): MeshPiece[] {
  const filled = pieces.map((piece) => piece.filter((part) => part.indices.length > 0)).filter(({ length }) => length);
  if (filled.length === 0) throw malformedMesh({ file }, 'it holds no triangles.');
  const usable = (values?: Float32Array): Float32Array | undefined =>
    values && allFinite(values) ? values : undefined;
  return filled.map((piece) =>
    piece.map((part) => {
      if (!allFinite(part.positions)) throw malformedMesh({ file }, 'a vertex is not three finite numbers.');
      return { ...part, normals: usable(part.normals), uvs: usable(part.uvs) };
    }),
  );
}

function allFinite(values: Float32Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

/** Reads each mesh once. A mesh or texture that cannot be had is a warning, and the robot loads without it. */
export class MeshLibrary {
  readonly #finder: FileFinder;
  readonly #warnings: WarningList;
  readonly #dialect: number;
  readonly #triangles = new Budget('triangles');
  readonly #placedTriangles = new Budget('placedTriangles');
  readonly #sizes = new Map<string, Set<string>>();
  readonly #pieces = new Map<string, Promise<MeshPiece[]>>();
  readonly #placed = new Map<string, MeshPiece[]>();
  readonly #parts = new Map<string, MeshPart[]>();

  constructor(finder: FileFinder, warnings: WarningList, dialect: number) {
    this.#dialect = dialect;
    this.#finder = finder;
    this.#warnings = warnings;
  }

  async parts(use: MeshUse, up: 'y' | 'z'): Promise<MeshPart[] | undefined> {
    const { reference, place, owner, role } = use;
    const reader = READERS.get(extensionOf(reference.trim()));
    if (!reader) {
      const message = `${owner}: the ${role} mesh "${reference}" is in a format that Linkwork does not read.`;
      this.#warnings.add('UNSUPPORTED_MESH', place, message, 'Export it as STL, OBJ, COLLADA, glTF or GLB.');
      return undefined;
    }
    const file = await this.#find(use, `${role} mesh`, 'MESH_NOT_FOUND');
    if (!file) return undefined;
    try {
      const pieces = remember(this.#pieces, file.key, () => this.#read(reader, file, use));
      const parts = this.#place(await pieces, file.key, use, up === 'y' && isGltf(reference));
      if (parts.some(({ material }) => material?.texture)) await loadImageDecoders();
      return parts;
    } catch (error) {
      return this.#warn(error, use, `${role} mesh`);
    }
  }

  /** `from` is the mesh or material file that holds the reference, where the URDF does not. */
  async texture(use: FileUse, from?: string): Promise<Material['texture']> {
    const file = await this.#find(use, 'texture', 'TEXTURE_NOT_FOUND', from);
    if (file) await loadImageDecoders();
    const read = ({ key, bytes }: RobotFile): Material['texture'] => {
      const texture = toTexture(bytes);
      if (!texture) throw refusal('UNSUPPORTED_TEXTURE', { file: key }, 'it is not an image that browsers show.');
      return texture;
    };
    return file && this.#use(file, 'texture', read).catch((error) => this.#warn(error, use, 'texture'));
  }

  async #find(use: FileUse, what: string, code: string, from?: string): Promise<RobotFile | undefined> {
    const { reference, place, owner } = use;
    const isImage = /\.(png|jpe?g|webp|gif|bmp)$/i.test(reference);
    const reach = isImage || code === 'MESH_NOT_FOUND' ? 'anywhere' : 'beside';
    const { mainFile = place.file } = use;
    const first = mainFile === place.file ? undefined : await this.#finder.resolve(reference, mainFile, reach, place);
    const start = first && 'key' in first && !first.guessed ? mainFile : place.file;
    const file = await this.#finder.find(reference, from ?? start, reach, place);
    if ('key' in file) return file;
    const message = `${owner}: the ${what} "${reference}"${from ? ` of ${from}` : ''} ${file.missing}.`;
    this.#warnings.add(code, place, message, FIND_REMEDY);
    return undefined;
  }

  #use<T>(file: RobotFile, kind: string, read: (file: RobotFile) => T | Promise<T>): Promise<T> {
    return this.#finder.use(file, kind, () => {
      if (!isLfsPointer(file.bytes)) return read(file);
      throw refusal('LFS_POINTER', { file: file.key }, 'it is a Git LFS pointer, not the file itself.');
    });
  }

  #warn(error: unknown, { owner, place }: FileUse, what: string): undefined {
    if (!(error instanceof LinkworkError) || isLimitError(error)) throw error;
    const code = Object.hasOwn(REMEDIES, error.code) ? error.code : 'MESH_UNREADABLE';
    this.#warnings.add(code, place, `${owner}: the ${what} is left out. ${error.message}`, REMEDIES[code]);
  }

  #read(reader: MeshReader, file: RobotFile, use: MeshUse): Promise<MeshPiece[]> {
    const context: MeshContext = {
      file,
      dialect: this.#dialect,
      triangles: this.#triangles,
      isBare: use.isBare,
      sideFile: async (reference, kind, read) => {
        const side = await this.#find({ ...use, reference }, 'file', 'MESH_FILE_NOT_FOUND', file.key);
        return side && this.#use(side, kind, read).catch((error) => this.#warn(error, use, kind));
      },
      texture: (reference, from = file.key) => this.texture({ ...use, reference }, from),
    };
    return this.#use(file, 'mesh', async () => checked(await reader(context), file.key));
  }

  #place(pieces: MeshPiece[], file: string, { scale, role, place }: MeshUse, isYUp: boolean): MeshPart[] {
    const triangles = pieces.flat().reduce((sum, part) => sum + part.indices.length / 3, 0);
    this.#placedTriangles.spend(triangles, place);
    const sizes = remember(this.#sizes, file, () => new Set());
    // The file's own triangles are paid for; each further size of them is a copy.
    if (sizes.size > 0 && !sizes.has(`${scale}`)) this.#triangles.spend(triangles, place);
    sizes.add(`${scale}`);
    const transform = isYUp ? composeAffine(scaling(scale), Y_UP_TO_Z_UP) : scaling(scale);
    const move = (piece: MeshPiece): MeshPiece => piece.map((part) => transformPart(part, transform));
    const placed = remember(this.#placed, `${file}|${transform}`, () => checked(pieces.map(move), file));
    const arrange = (): MeshPart[] => (role === 'visual' ? placed.flat() : placed.map(mergeParts));
    return remember(this.#parts, `${file}|${transform}|${role}`, arrange);
  }
}
