import { withRoom } from '../../math/buffers.ts';
import { arena, Routine } from '../kernel/routine.ts';
import { eliminate, factorBody, finishBody, substitute, subtractProduct } from './block-algebra.ts';
import { BODY, type ContactProblem, ROW, SPARE_BLOCK, STILL_BODY } from './contact-rows.ts';

const BLOCK = 36;

const clearBlocks = new Routine((_v, _, block) => block.set(0, new Array(BLOCK).fill(0)), BLOCK);

/** For a row whose bodies have changed places. */
const turnRow = new Routine((v, _, row) => {
  row.set(ROW.armA, row.many(ROW.armB, 3));
  row.set(ROW.armB, row.many(ROW.armA, 3));
  row.set(ROW.axes, v.scale(row.many(ROW.axes, 9), -1));
  row.set(ROW.sense, v.trace.neg(row.get(ROW.sense)));
});

/**
 * A sparse Cholesky factorisation of the props' part of the Hessian. It takes them by least degree, which keeps the
 * factor sparse, and leaves the links' blocks as the Schur complement. Bodies go by their number here.
 */
export class BlockFactor {
  /** The products of blocks in one factorisation. */
  work = 0;
  #count = 0;
  #props = 0;
  #firstBody = 0;
  #firstBlock = 0;
  /** A row of bits for each body: those that it is still joined to. */
  #joined = new Int32Array(0);
  #degrees = new Int32Array(0);
  #order = new Int32Array(0);
  #ranks = new Int32Array(0);
  /** The body in place k of the order has the blocks starts[k] to starts[k + 1], and `later` names their other bodies. */
  #starts = new Int32Array(1);
  #later = new Int32Array(0);
  /** For a later body and an earlier one that are joined: their block's place. */
  #blocks = new Int32Array(0);

  /** Chooses the order, and gives each row its block. */
  plan(problem: ContactProblem): void {
    const count = problem.propCount + problem.linkCount;
    this.#count = count;
    this.#props = problem.propCount;
    this.#firstBody = problem.firstBody;
    this.#firstBlock = problem.end;
    const words = (count + 31) >> 5;
    this.#joined = withRoom(this.#joined, count * words);
    this.#blocks = withRoom(this.#blocks, count * count);
    this.#degrees = withRoom(this.#degrees, count);
    this.#order = withRoom(this.#order, count);
    this.#ranks = withRoom(this.#ranks, count);
    this.#starts = withRoom(this.#starts, count + 1);
    const joined = this.#joined;
    for (let i = 0; i < count * words; i++) joined[i] = 0;
    for (let row = problem.firstRow; row < problem.firstTurning; row += ROW.size) {
      const a = this.#numberAt(row + ROW.bodyA);
      const b = this.#numberAt(row + ROW.bodyB);
      if (a < 0 || b < 0) continue;
      joined[a * words + (b >> 5)] |= 1 << b;
      joined[b * words + (a >> 5)] |= 1 << a;
    }
    this.#chooseOrder(words);
    arena.reserve(this.#firstBlock + BLOCK * this.#starts[count]);
    for (let row = problem.firstRow; row < problem.rowEnd; row += ROW.size) this.#place(row);
  }

  clear(): void {
    clearBlocks.over(this.#firstBlock, this.#firstBlock + BLOCK * this.#starts[this.#count]);
  }

  /** Eliminates the props, from the Hessian and from the right-hand sides. */
  factor(): void {
    const later = this.#later;
    const ranks = this.#ranks;
    const first = this.#firstBlock;
    for (let k = 0; k < this.#props; k++) {
      const body = this.#bodyAt(this.#order[k]);
      factorBody.on(body);
      for (let p = this.#starts[k]; p < this.#starts[k + 1]; p++) {
        eliminate.on(first + BLOCK * p, body, this.#bodyAt(later[p]));
        for (let q = this.#starts[k]; q < p; q++) {
          const high = ranks[later[p]] > ranks[later[q]] ? p : q;
          const low = p + q - high;
          subtractProduct.on(
            this.#blocks[later[high] * this.#count + later[low]],
            first + BLOCK * high,
            first + BLOCK * low,
          );
        }
      }
    }
  }

  /** From the links' trial velocities to the props'. */
  substitute(): void {
    for (let k = this.#props - 1; k >= 0; k--) {
      const body = this.#bodyAt(this.#order[k]);
      for (let p = this.#starts[k]; p < this.#starts[k + 1]; p++) {
        substitute.on(this.#firstBlock + BLOCK * p, body, this.#bodyAt(this.#later[p]));
      }
      finishBody.on(body);
    }
  }

  /** The place of the block of a later link with an earlier one, or 0 if nothing joins them. */
  blockOfLinks(later: number, earlier: number): number {
    const k = this.#props + earlier;
    for (let p = this.#starts[k]; p < this.#starts[k + 1]; p++) {
      if (this.#later[p] === this.#props + later) return this.#firstBlock + BLOCK * p;
    }
    return 0;
  }

  #bodyAt(number: number): number {
    return this.#firstBody + BODY.size * number;
  }

  #numberAt(field: number): number {
    const body = arena.target(field);
    return body === STILL_BODY ? -1 : ((body - this.#firstBody) / BODY.size) | 0;
  }

  #chooseOrder(words: number): void {
    const count = this.#count;
    const joined = this.#joined;
    const degrees = this.#degrees;
    for (let i = 0; i < count; i++) degrees[i] = countBits(joined, i * words, words);
    this.work = 0;
    let end = 0;
    for (let k = 0; k < count; k++) {
      let next = k < this.#props ? 0 : k;
      if (k < this.#props) for (let i = 1; i < this.#props; i++) if (degrees[i] < degrees[next]) next = i;
      this.#order[k] = next;
      this.#ranks[next] = k;
      this.#later = withRoom(this.#later, end + degrees[next]);
      if (k < this.#props) this.work += ((degrees[next] + 1) * (degrees[next] + 2)) >> 1;
      for (let word = 0; word < words; word++) {
        for (let bits = joined[next * words + word]; bits !== 0; bits &= bits - 1) {
          const other = 32 * word + 31 - Math.clz32(bits & -bits);
          this.#blocks[other * count + next] = this.#firstBlock + BLOCK * end;
          this.#later[end++] = other;
          // Taking a prop out joins all its neighbours.
          if (k < this.#props) for (let i = 0; i < words; i++) joined[other * words + i] |= joined[next * words + i];
          joined[other * words + (other >> 5)] &= ~(1 << other);
          joined[other * words + (next >> 5)] &= ~(1 << next);
          degrees[other] = countBits(joined, other * words, words);
        }
      }
      degrees[next] = count;
      this.#starts[k + 1] = end;
    }
  }

  #place(row: number): void {
    const a = this.#numberAt(row + ROW.bodyA);
    const b = this.#numberAt(row + ROW.bodyB);
    if (a < 0 || b < 0) {
      arena.point(row + ROW.coupling, SPARE_BLOCK);
    } else if (this.#ranks[b] > this.#ranks[a]) {
      arena.point(row + ROW.coupling, this.#blocks[b * this.#count + a]);
    } else {
      arena.point(row + ROW.coupling, this.#blocks[a * this.#count + b]);
      arena.point(row + ROW.bodyA, this.#bodyAt(b));
      arena.point(row + ROW.bodyB, this.#bodyAt(a));
      turnRow.on(row);
    }
  }
}

function countBits(words: Int32Array, start: number, count: number): number {
  let sum = 0;
  for (let i = start; i < start + count; i++) for (let bits = words[i]; bits !== 0; bits &= bits - 1) sum++;
  return sum;
}
