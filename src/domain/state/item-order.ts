import { types } from 'node:util';
import type { CollectionShape } from '../shape/shape';
import { identityOf } from '../shape/values';
import type { EntityState } from './entity-state';

/** The property that an `ordered` rule keeps, where the collection has one. */
export function positionProperty({ rules }: CollectionShape): string | undefined {
  for (const { spec } of rules) if (spec.kind === 'ordered') return spec.property;
  return undefined;
}

/** The order that items load in: by position, else by key. It does not depend on the database's collation. */
export function comparator(collection: CollectionShape): (a: EntityState, b: EntityState) => number {
  const position = positionProperty(collection);
  const numeric = collection.item.key.kind === 'increment';
  const { properties } = collection.item.key;
  return (a, b) =>
    (position === undefined ? 0 : compare(a.current[position], b.current[position], true)) ||
    properties.reduce((found, part) => found || compare(a.current[part], b.current[part], numeric), 0);
}

/** The item that was created first, as far as the columns tell; else the first. */
export function oldest(members: readonly EntityState[]): EntityState {
  const { age } = members[0].shape;
  if (age === undefined) return members[0];
  return members.reduce((a, b) => (compare(a.current[age], b.current[age], true) <= 0 ? a : b));
}

/** Missing values sort last. `numeric` is for bigint columns, which arrive as text. */
function compare(a: unknown, b: unknown, numeric: boolean): number {
  if (a === null || a === undefined) return b === null || b === undefined ? 0 : 1;
  if (b === null || b === undefined) return -1;
  if (typeof a === 'number' || typeof a === 'bigint' || types.isDate(a)) {
    return (a as number) < (b as number) ? -1 : Number((a as number) > (b as number));
  }
  const [x, y] = [identityOf(a), identityOf(b)];
  return (numeric && x.length - y.length) || (x < y ? -1 : Number(x > y));
}
