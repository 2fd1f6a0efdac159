import { tidy } from '../../entities/fields/tidy';
import type { Entry } from './entry';

import { type Details, type ItemList, type Missing, missingFrom } from './item-lists';
import type { Match } from './matcher';
import { Rereading } from './rereading';

type Stored = ItemList['stored'][number];

/** Adds the items that a collection lacks, or completes the ones that are earlier readings of them. */
export function completeList(list: ItemList, match: Match, entry: Entry): void {
  const missing = missingFrom(list);
  // In an export, two items that are nearly the same are two items.
  if (entry.reading.uuid || list.fields.length === 0) {
    for (const item of missing) add(list, item, entry);
  } else if (missing.length > 0 || (match.isReread && match.isUntouched)) {
    new Completion(list, missing, match, entry).run();
  }
}

function add(list: ItemList, { input, origin }: Missing, entry: Entry): void {
  entry.blame(origin, () => list.add(input));
}

class Completion {
  private readonly inputs: Map<string, Details>;
  private readonly rereading: Rereading;
  /** The stored items that are no input's duplicate, and so may be an earlier form of one. */
  private readonly spare: Set<Stored>;
  private readonly keys: Set<string>;

  constructor(
    private readonly list: ItemList,
    private readonly missing: readonly Missing[],
    private readonly match: Match,
    private readonly entry: Entry,
  ) {
    const inputs = list.inputs.map(tidy);
    this.inputs = new Map(inputs.map((input) => [list.keyOf(input), input] as const).reverse());
    this.rereading = new Rereading(list.fields, inputs, entry.rows);
    this.spare = new Set(list.stored.filter(({ duplicateKey }) => !this.inputs.has(duplicateKey)));
    this.keys = new Set(list.stored.map(({ duplicateKey }) => duplicateKey));
  }

  run(): void {
    // A phone number that its country could not place has the same key with another.
    for (const item of this.match.isUntouched ? this.list.stored : []) {
      const input = this.inputs.get(item.duplicateKey);
      const country = input ? this.countryOf(item, input) : item.country;
      if (country !== item.country && this.list.keyOf({ ...item, country }) === item.duplicateKey)
        this.list.change(item.id, { country });
    }
    for (const item of this.missing) this.place(item);
  }

  private place(missing: Missing): void {
    const { input, origin } = missing;
    const candidates = [...this.spare].filter(
      (item) => this.rereading.mayRelate(item, input) && !this.isAbroad(item, missing),
    );
    const remapped = this.match.isUntouched
      ? candidates.find((item) => this.rereading.isRemapped(item, input))
      : undefined;
    const [earlier = remapped, ...halves] = this.rereading.earlierFormsOf(input, candidates);
    if (!earlier) {
      if (!candidates.some((item) => this.rereading.isFullerForm(item, input)))
        add(this.list, missing, this.entry);
      return;
    }

    const better = {
      ...Object.fromEntries(this.list.fields.map((field) => [field, Reflect.get(input, field) ?? null])),
      country: this.countryOf(earlier, input),
      label: earlier.label ?? input.label,
    };
    this.spare.delete(earlier);
    if (this.keys.has(this.list.keyOf(better))) return;
    this.keys.add(this.list.keyOf(better));
    this.entry.blame(origin, () => this.list.change(earlier.id, better));

    for (const half of this.match.isUntouched ? halves : []) {
      const holders = this.missing.filter((other) => this.rereading.isWithin(half, other.input));
      if (holders.length !== 1 || holders[0] !== missing) continue;
      this.spare.delete(half);
      this.list.remove(half.id, half.isPrimary ? { successor: earlier.id } : undefined);
    }
  }

  /** A stored country is replaced only where it can be nothing but an earlier reading's mistake. */
  private countryOf({ country }: Details, input: Details): string | null {
    if (!this.match.isUntouched) return country ?? input.country ?? null;
    return input.country ?? (this.rereading.isFromPlaceholder(country) ? null : (country ?? null));
  }

  /** Another row's street in another country is another address. A phone's country is only inferred. */
  private isAbroad({ country }: Stored, { input, origin }: Missing): boolean {
    const isStated = this.entry.reading.sources.get(origin)?.country[0] !== undefined;
    return (
      !this.match.isReread &&
      this.list.fields.includes('line1') &&
      isStated &&
      Boolean(country) &&
      country !== input.country
    );
  }
}
