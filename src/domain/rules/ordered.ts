import type { CollectionState } from '../state/collection-state';
import type { EntityState } from '../state/entity-state';
import { defineRule } from './define-rule';
import { type Breach, type Edit, type Keeper, NO_BREACHES } from './rule-definition';
import type { FieldName, Rule } from './rule-type';

/** Options of `ordered`. */
export interface OrderedOptions {
  /** Lets a removal leave a gap, so that it rewrites no other row. The field is then left out of JSON. */
  readonly gaps?: boolean;
}

const MESSAGE = 'must have positions that count up from 0 without gaps';

/** Items keep their order, which this integer field records as 0, 1, 2 and so on. Only the rule sets it. */
export function ordered<Item>(field: FieldName<Item, number>, options: OrderedOptions = {}): Rule<Item> {
  const gaps = options.gaps === true;
  return defineRule({
    name: 'ordered',
    spec: { kind: 'ordered', property: field, gaps },
    message: MESSAGE,
    properties: [field],
    manages: [field],
    hides: gaps ? [field] : [],
    keep: (collection) => (gaps ? keepRising(collection, field) : new GaplessKeeper(collection, field)),
  });
}

function isPosition(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

function isAppend({ items = [], whole }: Edit): boolean {
  return !whole && items.length === 1 && !items[0].before;
}

function keepRising(collection: CollectionState, property: string): Keeper {
  return {
    settle(edit) {
      if (!isAppend(edit) && !edit.whole && !edit.reordered) return;
      const { members } = collection;
      const start = isAppend(edit) && isPosition(members.at(-2)?.current[property]) ? members.length - 1 : 0;
      let last = start > 0 ? (members[start - 1].current[property] as number) : -1;
      for (const item of members.slice(start)) {
        const position = item.current[property];
        if (isPosition(position) && position > last) last = position;
        else item.write({ [property]: ++last });
      }
    },
    breaches: () => NO_BREACHES,
  };
}

/** n distinct positions are 0 to n - 1 exactly when they add up to n(n - 1) / 2. */
class GaplessKeeper implements Keeper {
  private readonly counts = new Map<number, number>();
  private sum = 0;

  constructor(
    private readonly collection: CollectionState,
    private readonly property: string,
  ) {}

  enter(item: EntityState): void {
    this.count(item, 1);
  }

  leave(item: EntityState): void {
    this.count(item, -1);
  }

  settle(edit: Edit): void {
    const { members } = this.collection;
    if (isAppend(edit)) {
      members[members.length - 1].write({ [this.property]: members.length - 1 });
      if (!this.isGapless()) this.mend();
    } else if (edit.whole || edit.reordered || edit.removed?.length) {
      this.mend();
    }
  }

  breaches(): readonly Breach[] {
    return this.isGapless() ? NO_BREACHES : [{ key: '', message: MESSAGE }];
  }

  mend(): void {
    this.collection.members.forEach((item, index) => {
      if (item.current[this.property] !== index) item.write({ [this.property]: index });
    });
  }

  private isGapless(): boolean {
    const { length } = this.collection.members;
    return this.counts.size === length && this.sum === (length * (length - 1)) / 2;
  }

  private count(item: EntityState, step: number): void {
    const position = item.current[this.property];
    if (!isPosition(position)) return;
    const count = (this.counts.get(position) ?? 0) + step;
    if (count > 0) this.counts.set(position, count);
    else this.counts.delete(position);
    this.sum += position * step;
  }
}
