import { UsageError } from '../../domain/errors';
import { primarySpec } from '../../domain/rules/one-primary';
import { isObject } from '../../domain/shape/values';
import { type Member, type Place, resolve } from './names';
import { type Related, rowsOf, type Statement } from './statement';

export interface SortKey {
  readonly expression: string;
  readonly direction: string;
}

export function sortKeys(statement: Statement, place: Place, order: unknown): SortKey[] {
  if (!isObject(order) || Array.isArray(order)) {
    throw new UsageError(`The order of ${place.path} must be an object that names fields.`);
  }
  return Object.entries(order).flatMap(([name, value]) => {
    const member = resolve(statement.tables, place, name);
    const path = `${place.path}.${name}`;
    if (member.kind === 'column') {
      return [{ expression: statement.column(place, member.column), direction: directionOf(value, path) }];
    }
    if (member.kind === 'embedded')
      return sortKeys(statement, { ...place, embedded: member.embedded, path }, value);

    const row = singleRow(statement, place, member, value, path);
    return statement
      .nested(() => sortKeys(statement, row.place, row.order))
      .map(({ expression, direction }) => ({
        // min() would not take every type, and stored data may have several primaries.
        expression: `(SELECT ${expression} ${rowsOf(row)} ORDER BY 1 LIMIT 1)`,
        direction,
      }));
  });
}

function singleRow(
  statement: Statement,
  place: Place,
  { kind, relation, link }: Extract<Member, { relation: unknown }>,
  order: unknown,
  path: string,
): Related & { order: unknown } {
  if (!relation.isOneToMany && !relation.isManyToMany)
    return { ...statement.related(place, relation, path), order };
  const isByPrimary = isObject(order) && Object.keys(order).join() === 'primary';
  if ((kind !== 'primary' && !isByPrimary) || (link && primarySpec(link.shape)?.per)) {
    throw new UsageError(
      `${path} is a collection, and sorts only by its one primary item: { primary: { … } }.`,
    );
  }
  const inner = kind !== 'primary' && isByPrimary ? order.primary : order;
  return { ...statement.primary(place, relation, link, path), order: inner };
}

function directionOf(value: unknown, path: string): string {
  const { direction, nulls } = isObject(value) ? value : { direction: value, nulls: undefined };
  const matches = (text: unknown, pattern: RegExp): text is string =>
    typeof text === 'string' && pattern.test(text);
  if (matches(direction, /^(ASC|DESC)$/i)) {
    if (nulls === undefined) return direction;
    if (matches(nulls, /^(FIRST|LAST)$/i)) return `${direction} NULLS ${nulls}`;
  }
  throw new UsageError(
    `The order of ${path} must be 'ASC', 'DESC' or { direction, nulls: 'FIRST' | 'LAST' }.`,
  );
}
