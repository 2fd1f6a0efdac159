import { UsageError } from '../../domain/errors';
import { isObject } from '../../domain/shape/values';
import type { Link, Relation } from '../../schema/table';
import { type Place, resolve } from './names';
import { columnCondition, combine, isOperator, undefinedError } from './operators';
import type { Statement } from './statement';

/** Compiles a filter. Collections become EXISTS subqueries, so a filter never multiplies or trims rows. */
export function whereSql(statement: Statement, place: Place, where: unknown): string {
  if (Array.isArray(where)) {
    return combine(
      Array.from(where, (branch) => whereSql(statement, place, branch)),
      'OR',
    );
  }
  const conditions = entriesOf(where, place.path).map(([name, value]) =>
    fieldSql(statement, place, name, value),
  );
  return combine(conditions, 'AND');
}

function entriesOf(where: unknown, path: string): [string, unknown][] {
  if (where === undefined) throw undefinedError(path);
  if (isObject(where) && !isOperator(where)) return Object.entries(where);
  throw new UsageError(`${path} takes an object of conditions.`);
}

function fieldSql(statement: Statement, place: Place, name: string, value: unknown): string {
  const member = resolve(statement.tables, place, name);
  const path = `${place.path}.${name}`;
  if (value === undefined) throw undefinedError(path);

  switch (member.kind) {
    case 'column':
      return columnCondition(statement, member.column, statement.column(place, member.column), value, path);
    case 'embedded':
      return whereSql(statement, { ...place, embedded: member.embedded, path }, value);
    case 'primary':
      return existsSql(statement, statement.primary(place, member.relation, member.link, path), value);
    case 'relation': {
      const { relation, link } = member;
      if (relation.isOneToMany || relation.isManyToMany)
        return itemsSql(statement, place, relation, link, value, path);
      return existsSql(statement, statement.related(place, relation, path), value);
    }
  }
}

/** `null` and `IsNull()` ask that there be no such row, and `Not(IsNull())` that there be one. */
function existsSql(
  statement: Statement,
  { place, sql }: { place: Place; sql: string },
  where: unknown,
): string {
  if (where === null || (isOperator(where) && where.type === 'isNull')) return `NOT EXISTS (SELECT ${sql})`;
  if (isOperator(where) && where.type === 'not' && where.child?.type === 'isNull')
    return `EXISTS (SELECT ${sql})`;
  return `EXISTS (SELECT ${sql} AND ${whereSql(statement, place, where)})`;
}

function itemsSql(
  statement: Statement,
  owner: Place,
  relation: Relation,
  link: Link | undefined,
  conditions: unknown,
  path: string,
): string {
  const parts = entriesOf(conditions, path).map(([quantifier, where]) => {
    const at = `${path}.${quantifier}`;
    if (quantifier === 'primary')
      return existsSql(statement, statement.primary(owner, relation, link, at), where);
    if (!['some', 'every', 'none'].includes(quantifier)) {
      throw new UsageError(
        `${path} is a collection and takes some, every, none or primary, not "${quantifier}".`,
      );
    }
    const { place, sql } = statement.related(owner, relation, at);
    const matches = whereSql(statement, place, where);
    // A condition on a null is neither true nor false in SQL, and such an item does not match.
    if (quantifier === 'every') return `NOT EXISTS (SELECT ${sql} AND (${matches}) IS NOT TRUE)`;
    return `${quantifier === 'none' ? 'NOT ' : ''}EXISTS (SELECT ${sql} AND ${matches})`;
  });
  return combine(parts, 'AND');
}
