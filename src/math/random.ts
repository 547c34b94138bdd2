/** A seeded generator: a Weyl sequence through MurmurHash3's finaliser. `state` is all that there is to save. */
export class Random {
  state: number;

  constructor(seed: number) {
    this.state = mix(seed >>> 0);
  }

  /** Uniform in [0, 1). */
  next(): number {
    this.state = (this.state + 0x9e3779b9) >>> 0;
    return mix(this.state) / 0x100000000;
  }

  between(lower: number, upper: number): number {
    return lower + (upper - lower) * this.next();
  }
}

function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}
