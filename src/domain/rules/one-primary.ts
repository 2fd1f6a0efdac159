import { refusal } from '../errors';
import type { Values } from '../shape/property-bags';
import type { RuleSpec } from '../shape/rule-shape';
import type { CollectionShape } from '../shape/shape';
import { identityIn } from '../shape/values';
import type { CollectionState } from '../state/collection-state';
import type { EntityState } from '../state/entity-state';
import { oldest } from '../state/item-order';
import { collectionPath, join, pathOf } from '../state/path';
import { defineRule } from './define-rule';
import { Groups } from './groups';
import type { Breach, Edit, ItemEdit, Keeper } from './rule-definition';
import type { FieldName, Rule } from './rule-type';

export type PrimarySpec = Extract<RuleSpec, { kind: 'one-primary' }>;

/** Options of `onePrimary`. */
export interface OnePrimaryOptions<Item> {
  /** Keeps one primary for each value of this field, such as an address's purpose. */
  readonly per?: FieldName<Item>;
  /** Refuses to remove the primary unless a successor is named, in place of promoting the oldest item. */
  readonly requireSuccessor?: boolean;
  /** Keeps at most one. Nothing is promoted unasked, and `update(item, { [field]: false })` unsets it. */
  readonly optional?: boolean;
}

/**
 * An empty collection has no primary and any other has exactly one, marked by this boolean field. The first
 * item becomes primary, and a new primary demotes the old one.
 */
export function onePrimary<Item>(
  field: FieldName<Item, boolean>,
  options: OnePrimaryOptions<Item> = {},
): Rule<Item> {
  const spec: PrimarySpec = {
    kind: 'one-primary',
    property: field,
    per: options.per,
    optional: options.optional === true,
  };
  return defineRule({
    name: 'one-primary',
    spec,
    message: `must have ${spec.optional ? 'at most' : 'exactly'} one primary${spec.per ? ` per ${spec.per}` : ''} under ${field}`,
    properties: spec.per ? [field, spec.per] : [field],
    keep: (collection) => new PrimaryKeeper(collection, spec, options.requireSuccessor === true),
  });
}

/** The collection's `onePrimary` rule for this flag, or else its first. */
export function primarySpec({ rules }: CollectionShape, flag?: string): PrimarySpec | undefined {
  for (const { spec } of rules)
    if (spec.kind === 'one-primary' && (flag ?? spec.property) === spec.property) return spec;
  return undefined;
}

/** The properties that mark the collection's primaries. */
export function flagsIn({ rules }: CollectionShape): string[] {
  return rules.flatMap(({ spec }) => (spec.kind === 'one-primary' ? spec.property : []));
}

/** What tells a rule's violations from those of the collection's other flags, where it has any. */
export function flagOf(collection: CollectionShape, spec: RuleSpec): { flag: string } | undefined {
  return spec.kind === 'one-primary' && flagsIn(collection).length > 1 ? { flag: spec.property } : undefined;
}

class PrimaryKeeper implements Keeper {
  /** The items in the collection's order. It is built when needed, and lasts for one edit. */
  private byScope: Groups | undefined;
  private readonly sizes = new Map<string, number>();
  private readonly primaries = new Groups((values) =>
    this.isPrimary(values) ? this.scopeOf(values) : undefined,
  );

  constructor(
    private readonly collection: CollectionState,
    private readonly spec: PrimarySpec,
    private readonly requireSuccessor: boolean,
  ) {}

  enter(item: EntityState): void {
    this.count(item, 1);
    this.primaries.enter(item);
  }

  leave(item: EntityState): void {
    this.count(item, -1);
    this.primaries.leave(item);
  }

  settle({ items = [], removed = [], successor, whole, isAdopted }: Edit): void {
    this.byScope = undefined;
    for (const edit of items) this.readFlag(edit);
    this.demote(items, isAdopted);

    const arrivals = items.filter(
      ({ item, before }) => !before || this.scopeOf(before) !== this.scopeOf(item.current),
    );
    for (const { item, before } of whole && !this.spec.optional ? items : []) {
      // A list that names no primary keeps the one it had.
      const scope = this.scopeOf(item.current);
      if (before && this.isPrimary(before) && this.scopeOf(before) === scope) this.fill(scope, item);
    }
    const departures = [
      ...removed.map((item) => item.current),
      ...arrivals.flatMap(({ before }) => (before ? [before] : [])),
    ];
    for (const values of departures)
      if (this.isPrimary(values)) this.succeed(this.scopeOf(values), successor);
    if (this.spec.optional) return;
    // Stored data may have had no primary to begin with.
    for (const values of departures) this.fill(this.scopeOf(values));
    for (const { item } of arrivals) this.fill(this.scopeOf(item.current), whole ? undefined : item);
  }

  breaches(): readonly Breach[] {
    const breaches: Breach[] = [];
    const { per, property, optional } = this.spec;
    const where = `${per ? ` for one ${per}` : ''} under ${property}`;
    for (const scope of this.sizes.keys()) {
      const degree = this.primaries.size(scope);
      if (degree === 0 && !optional)
        breaches.push({ key: `none ${scope}`, message: `has no primary${where}` });
      if (degree > 1)
        breaches.push({ key: `many ${scope}`, degree, message: `has ${degree} primaries${where}` });
    }
    return breaches;
  }

  /** Of several primaries the oldest stays; where one is needed and there is none, the oldest item becomes it. */
  mend(): void {
    this.byScope = undefined;
    for (const scope of [...this.sizes.keys()]) {
      const marked = this.inScope(scope).filter((item) => this.isPrimary(item.current));
      const kept = marked.length ? oldest(marked) : undefined;
      for (const item of marked) if (item !== kept) this.mark(item, false);
      if (!this.spec.optional) this.fill(scope);
    }
  }

  private readFlag({ item, before, stated }: ItemEdit): void {
    const { property } = this.spec;
    const flag = stated[property];
    const isUnset = flag === undefined || (flag === null && item.shape.fieldsByName.get(property)?.optional);
    if (isUnset && !before) this.mark(item, false);
    if (isUnset || typeof flag === 'boolean') return;
    throw refusal('isBoolean', join(pathOf(item), property), 'must be true or false');
  }

  /** An item that asks to be primary wins. One that only carried its flag to another scope or owner does not. */
  private demote(items: readonly ItemEdit[], isAdopted = false): void {
    const claims = new Set(
      items.filter(({ stated }) => !isAdopted && this.isPrimary(stated)).map(({ item }) => item),
    );
    for (const scope of new Set([...claims].map((item) => this.scopeOf(item.current)))) {
      for (const rival of this.primaries.members(scope)) if (!claims.has(rival)) this.mark(rival, false);
    }
    for (const { item, before } of items) {
      const scope = this.scopeOf(item.current);
      if (!isAdopted && (!before || claims.has(item) || this.scopeOf(before) === scope)) continue;
      if (this.isPrimary(item.current) && this.primaries.size(scope) > 1) this.mark(item, false);
    }
  }

  private succeed(scope: string, successor: EntityState | undefined): void {
    if (!this.isVacant(scope)) return;
    const problem = successor
      ? this.scopeOf(successor.current) !== scope && `needs a successor with the same ${this.spec.per}`
      : this.requireSuccessor && `would lose its primary under ${this.spec.property}; name a successor`;
    if (problem) throw refusal('one-primary', collectionPath(this.collection), problem);
    if (successor || !this.spec.optional) this.fill(scope, successor);
  }

  private fill(scope: string, candidate?: EntityState): void {
    if (this.isVacant(scope)) this.mark(candidate ?? oldest(this.inScope(scope)), true);
  }

  private isVacant(scope: string): boolean {
    return this.sizes.has(scope) && this.primaries.size(scope) === 0;
  }

  private inScope(scope: string): readonly EntityState[] {
    const { members } = this.collection;
    if (this.spec.per === undefined) return members;
    if (!this.byScope) {
      this.byScope = new Groups((values) => this.scopeOf(values));
      for (const item of members) this.byScope.enter(item);
    }
    return this.byScope.members(scope);
  }

  private count(item: EntityState, step: number): void {
    const scope = this.scopeOf(item.current);
    const size = (this.sizes.get(scope) ?? 0) + step;
    if (size > 0) this.sizes.set(scope, size);
    else this.sizes.delete(scope);
  }

  private mark(item: EntityState, flag: boolean): void {
    item.write({ [this.spec.property]: flag });
  }

  private isPrimary(values: Values): boolean {
    return values[this.spec.property] === true;
  }

  private scopeOf(values: Values): string {
    const { per } = this.spec;
    return per === undefined ? '' : identityIn(this.collection.shape.item, per, values[per]);
  }
}
