const EMPTY = -1;

/**
 * A map between short digests, for tables with an entry for every row of a file. It lies outside the JavaScript
 * heap, which grows by several times what is kept in it.
 */
export class DigestMap {
  /** Each key, followed by its value. */
  private slots = new Float64Array(2048).fill(EMPTY);
  private size = 0;

  get(key: number): number | undefined {
    const at = this.placeOf(key);
    return this.slots[at] === EMPTY ? undefined : this.slots[at + 1];
  }

  /** Stores the value unless the key has one, and returns the one that it then has. */
  keepFirst(key: number, value: number): number {
    const known = this.get(key);
    if (known !== undefined) return known;
    if (++this.size > this.slots.length / 4) this.grow();
    this.slots.set([key, value], this.placeOf(key));
    return value;
  }

  /** Where the key is, or else the empty slot for it. Digests are evenly spread, and so need no hashing. */
  private placeOf(key: number): number {
    const { slots } = this;
    let at = 2 * (key % (slots.length / 2));
    while (slots[at] !== EMPTY && slots[at] !== key) at = (at + 2) % slots.length;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Float64Array(2 * old.length).fill(EMPTY);
    for (let at = 0; at < old.length; at += 2)
      if (old[at] !== EMPTY) this.slots.set(old.subarray(at, at + 2), this.placeOf(old[at]));
  }
}
