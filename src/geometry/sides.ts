// A mesh that pushed from both sides would hold a corner that had sunk in a little from both, with any force.
import { dot3 } from '../math/buffers.ts';
import { rotateIntoFrame } from '../math/frame.ts';
import { CONTACT_SIZE, IMPULSE, NORMAL_IN_A, PRIMITIVES } from './contact-patch.ts';
import type { Solid } from './solid.ts';

/** The cosine by which a normal may lean behind a triangle. */
export const GRAZING = 0.01;
/** The cosine from which a contact is plainly on one side of a triangle. */
const PLAIN = 0.3;

/** For a's mesh and b's: 1 if it pushes from its front alone, −1 from its back, and 0 from both. */
export const sides = new Int8Array(2);

const normal = new Float64Array(3);

/**
 * A closed mesh pushes outwards, if the other solid `isOutside`. So do two open ones while their fronts touch, as
 * scans with holes in them must; otherwise they keep to the sides on which they press hardest.
 */
export function chooseSides(
  { a, b }: { readonly a: Solid; readonly b: Solid },
  isOutside: boolean,
  { contacts, end }: { readonly contacts: Float64Array; readonly end: number },
  r: Float64Array,
): void {
  const meshA = a.tree?.mesh;
  const meshB = b.tree?.mesh;
  sides[0] = isOutside && meshA?.isClosed ? 1 : 0;
  sides[1] = isOutside && meshB?.isClosed ? 1 : 0;
  if (!meshA || !meshB || meshA.isClosed || meshB.isClosed) return;
  for (let at = 0, hardest = 0; at < end; at += CONTACT_SIZE) {
    const first = contacts[at + PRIMITIVES] | 0;
    const second = contacts[at + PRIMITIVES + 1] | 0;
    if (first >= 0 || second >= 0) continue;
    rotateIntoFrame(normal, 0, r, 0, contacts, at + NORMAL_IN_A);
    const facingA = meshA.facing(-1 - first, contacts, at + NORMAL_IN_A);
    const facingB = -meshB.facing(-1 - second, normal, 0);
    if (facingA > GRAZING && facingB > GRAZING) {
      sides.fill(1);
      return;
    }
    const load = dot3(contacts, at + IMPULSE, contacts, at + IMPULSE);
    if (load <= hardest || Math.abs(facingA) < PLAIN || Math.abs(facingB) < PLAIN) continue;
    hardest = load;
    sides[0] = Math.sign(facingA);
    sides[1] = Math.sign(facingB);
  }
}
