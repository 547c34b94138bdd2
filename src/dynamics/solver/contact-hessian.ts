// The contacts' linear models as terms of the joint solver's problem. A patch's rows are first summed into one 6×6
// stiffness and one wrench about its reference point, so that its Jacobian is gone through once.
import { ARM, AXES, type ContactRows, GRIP, OFFSET, PRESSING, ROW_SIZE, STIFFNESS, TARGET } from './contact-rows.ts';

/** The stiffness's lower triangle, six to a row, and the wrench. Both are angular, then linear. */
const k = new Float64Array(36);
const wrench = new Float64Array(6);

/** Adds Jᵀ·stiffness·J to `hessian`, and Jᵀ·offset to `rhs`. */
export function addModels(contacts: ContactRows, hessian: Float64Array, rhs: Float64Array, size: number): void {
  const { rows, rowEnds, entryEnds } = contacts;
  for (let patch = 0; patch < contacts.patchCount; patch++) {
    let any = false;
    for (let at = ROW_SIZE * rowEnds[patch], end = ROW_SIZE * rowEnds[patch + 1]; at < end; at += ROW_SIZE) {
      if (!rows[at + PRESSING] && rows[at + GRIP] === 0) continue;
      if (!any) clearSums();
      any = true;
      addRow(rows, at);
    }
    if (any) addPatch(contacts, entryEnds[patch], entryEnds[patch + 1], hessian, rhs, size);
  }
}

function clearSums(): void {
  k.fill(0);
  for (let i = 0; i < 6; i++) wrench[i] = 0;
}

/** For a stiffness S and a push p in world axes, at the arm r: [r×·S·r×ᵀ, r×·S; ·, S] and [r × p, p]. */
function addRow(rows: Float64Array, at: number): void {
  const nn = rows[at + STIFFNESS];
  const ss = rows[at + STIFFNESS + 1];
  const st = rows[at + STIFFNESS + 2];
  const tt = rows[at + STIFFNESS + 3];
  const nx = rows[at + AXES];
  const ny = rows[at + AXES + 1];
  const nz = rows[at + AXES + 2];
  const sx = rows[at + AXES + 3];
  const sy = rows[at + AXES + 4];
  const sz = rows[at + AXES + 5];
  const tx = rows[at + AXES + 6];
  const ty = rows[at + AXES + 7];
  const tz = rows[at + AXES + 8];
  const x = rows[at + ARM];
  const y = rows[at + ARM + 1];
  const z = rows[at + ARM + 2];

  const pushN = rows[at + OFFSET] + nn * rows[at + TARGET];
  const pushS = rows[at + OFFSET + 1] + ss * rows[at + TARGET + 1] + st * rows[at + TARGET + 2];
  const pushT = rows[at + OFFSET + 2] + st * rows[at + TARGET + 1] + tt * rows[at + TARGET + 2];
  const px = nx * pushN + sx * pushS + tx * pushT;
  const py = ny * pushN + sy * pushS + ty * pushT;
  const pz = nz * pushN + sz * pushS + tz * pushT;
  wrench[0] += y * pz - z * py;
  wrench[1] += z * px - x * pz;
  wrench[2] += x * py - y * px;
  wrench[3] += px;
  wrench[4] += py;
  wrench[5] += pz;

  const xx = nn * nx * nx + (ss * sx + st * tx) * sx + (st * sx + tt * tx) * tx;
  const xy = nn * nx * ny + (ss * sx + st * tx) * sy + (st * sx + tt * tx) * ty;
  const xz = nn * nx * nz + (ss * sx + st * tx) * sz + (st * sx + tt * tx) * tz;
  const yy = nn * ny * ny + (ss * sy + st * ty) * sy + (st * sy + tt * ty) * ty;
  const yz = nn * ny * nz + (ss * sy + st * ty) * sz + (st * sy + tt * ty) * tz;
  const zz = nn * nz * nz + (ss * sz + st * tz) * sz + (st * sz + tt * tz) * tz;
  k[21] += xx;
  k[27] += xy;
  k[28] += yy;
  k[33] += xz;
  k[34] += yz;
  k[35] += zz;

  // r × each column of S, which are a, b and c.
  const ax = y * xz - z * xy;
  const ay = z * xx - x * xz;
  const az = x * xy - y * xx;
  const bx = y * yz - z * yy;
  const by = z * xy - x * yz;
  const bz = x * yy - y * xy;
  const cx = y * zz - z * yz;
  const cy = z * xz - x * zz;
  const cz = x * yz - y * xz;
  k[18] += ax;
  k[19] += ay;
  k[20] += az;
  k[24] += bx;
  k[25] += by;
  k[26] += bz;
  k[30] += cx;
  k[31] += cy;
  k[32] += cz;

  k[0] += y * cx - z * bx;
  k[6] += y * cy - z * by;
  k[7] += z * ay - x * cy;
  k[12] += y * cz - z * bz;
  k[13] += z * az - x * cz;
  k[14] += x * bz - y * az;
}

function addPatch(
  { twists: t, dofs }: ContactRows,
  first: number,
  end: number,
  hessian: Float64Array,
  rhs: Float64Array,
  size: number,
): void {
  const w = wrench;
  for (let a = first; a < end; a++) {
    const t0 = t[6 * a];
    const t1 = t[6 * a + 1];
    const t2 = t[6 * a + 2];
    const t3 = t[6 * a + 3];
    const t4 = t[6 * a + 4];
    const t5 = t[6 * a + 5];
    // The wrench that resists this entry's twist.
    const f0 = k[0] * t0 + k[6] * t1 + k[12] * t2 + k[18] * t3 + k[24] * t4 + k[30] * t5;
    const f1 = k[6] * t0 + k[7] * t1 + k[13] * t2 + k[19] * t3 + k[25] * t4 + k[31] * t5;
    const f2 = k[12] * t0 + k[13] * t1 + k[14] * t2 + k[20] * t3 + k[26] * t4 + k[32] * t5;
    const f3 = k[18] * t0 + k[19] * t1 + k[20] * t2 + k[21] * t3 + k[27] * t4 + k[33] * t5;
    const f4 = k[24] * t0 + k[25] * t1 + k[26] * t2 + k[27] * t3 + k[28] * t4 + k[34] * t5;
    const f5 = k[30] * t0 + k[31] * t1 + k[32] * t2 + k[33] * t3 + k[34] * t4 + k[35] * t5;
    const row = dofs[a];
    rhs[row] += w[0] * t0 + w[1] * t1 + w[2] * t2 + w[3] * t3 + w[4] * t4 + w[5] * t5;
    hessian[row * size + row] += f0 * t0 + f1 * t1 + f2 * t2 + f3 * t3 + f4 * t4 + f5 * t5;
    for (let b = first, at = 6 * first; b < a; b++, at += 6) {
      const value = f0 * t[at] + f1 * t[at + 1] + f2 * t[at + 2] + f3 * t[at + 3] + f4 * t[at + 4] + f5 * t[at + 5];
      const column = dofs[b];
      hessian[row * size + column] += value;
      hessian[column * size + row] += value;
    }
  }
}
