import { decodeText, forEachLine, peek, words } from '../text.ts';
import { countUp, type MeshContext, type MeshPiece, malformedMesh } from './mesh.ts';

const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;

function pieceOf(positions: Float32Array): MeshPiece {
  return [{ positions, indices: countUp(positions.length / 3) }];
}

function readBinary(view: DataView, count: number): MeshPiece {
  const positions = new Float32Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    const afterNormal = HEADER_BYTES + TRIANGLE_BYTES * triangle + 12;
    for (let i = 0; i < 9; i++) positions[9 * triangle + i] = view.getFloat32(afterNormal + 4 * i, true);
  }
  return pieceOf(positions);
}

function readAscii({ file, triangles }: MeshContext): MeshPiece[] {
  const pieces: MeshPiece[] = [];
  let coordinates: number[] = [];
  forEachLine(decodeText(file.bytes).text, (text, line) => {
    const fields = words(text.toLowerCase());
    if (fields[0] === 'solid' && !fields.includes('facet')) return;
    for (let at = 0; at < fields.length; at++) {
      if (fields[at] === 'vertex') {
        coordinates.push(Number(fields[++at]), Number(fields[++at]), Number(fields[++at]));
        if (coordinates.length % 9 === 0) triangles.spend(1, { file: file.key, line });
      } else if (fields[at] === 'endsolid' && coordinates.length % 9 === 0) {
        if (coordinates.length > 0) pieces.push(pieceOf(Float32Array.from(coordinates)));
        coordinates = [];
        return;
      }
    }
  });
  if (coordinates.length > 0) throw malformedMesh({ file: file.key }, 'the STL ends in the middle of a solid.');
  return pieces;
}

/** Binary files may start with "solid" too, so the length decides. */
export function readStl(context: MeshContext): MeshPiece[] {
  const { bytes, key } = context.file;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = bytes.length < HEADER_BYTES ? 0 : view.getUint32(HEADER_BYTES - 4, true);
  const needed = HEADER_BYTES + TRIANGLE_BYTES * count;
  if (needed !== bytes.length && /^\W*solid[^\0]*$/i.test(peek(bytes, 512).replace('\xef\xbb\xbf', ''))) {
    return readAscii(context);
  }
  if (needed > bytes.length) {
    throw malformedMesh({ file: key }, `a binary STL of ${count} triangles has ${needed} bytes, not ${bytes.length}.`);
  }
  context.triangles.spend(count, { file: key });
  return [readBinary(view, count)];
}
