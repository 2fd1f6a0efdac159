import { createHash } from 'node:crypto';
import type { CollectionRule } from '../domain/shape/shape';
import { ruleSql } from './rule-sql';
import { type Column, columnName, columnsOf, type Link, quote, type Table, tableName, typeOf } from './table';
import type { Tables } from './tables';
import { functionSql, triggersSql } from './trigger-sql';

/** Matches the names of the objects that this library creates, and so may drop. */
export const GUARD_NAME = '^guard_.*_[0-9a-f]{8}(_[a-z]+)?$';

/** A constraint, index, trigger or trigger function in the database. */
export interface DatabaseObject {
  readonly kind: 'constraint' | 'index' | 'trigger' | 'function';
  readonly name: string;
  /** The table that it is on; for a function, the table whose schema it is in. */
  readonly table: Pick<Table['metadata'], 'schema' | 'tableName'>;
  readonly create: string;
}

/** An object that a collection's declaration calls for. */
export interface GuardObject extends DatabaseObject {
  readonly link: Link;
  readonly rule: CollectionRule | undefined;
}

/** Leaves room in PostgreSQL's 63 bytes for the hash and a suffix. */
const NAME_BYTES = 48;

export function guardObjects(tables: Tables): GuardObject[] {
  const objects = [...tables.values()].flatMap((table) => table.collections).flatMap(objectsOf);
  // A rule that is declared twice gives the same objects twice.
  return [...new Map(objects.map((object) => [identify(object), object])).values()];
}

/** The object that a refusal names. A database that has not been migrated has it under an older hash. */
export function guardNamed(guards: readonly GuardObject[], constraintName: string): GuardObject | undefined {
  const stemOf = (name: string): string | undefined => /^(guard_.*)_[0-9a-f]{8}(_[a-z]+)?$/.exec(name)?.[1];
  const stem = stemOf(constraintName);
  if (!stem) return undefined;
  return (
    guards.find(({ name }) => name === constraintName) ?? guards.find(({ name }) => stemOf(name) === stem)
  );
}

export function identify({ kind, name, table }: DatabaseObject): string {
  return `${kind} ${qualified(table, name)}`;
}

export function dropSql({ kind, name, table }: DatabaseObject): string {
  if (kind === 'constraint') return `ALTER TABLE ${tableName(table)} DROP CONSTRAINT ${quote(name)}`;
  if (kind === 'trigger') return `DROP TRIGGER ${quote(name)} ON ${tableName(table)}`;
  return `DROP ${kind.toUpperCase()} ${qualified(table, name)}${kind === 'function' ? '()' : ''}`;
}

function qualified({ schema }: DatabaseObject['table'], name: string): string {
  return tableName({ schema, tableName: name });
}

function objectsOf(link: Link): GuardObject[] {
  const { item, owner } = link;
  const table = item.metadata;
  const objects: GuardObject[] = [];
  let indexed = hasIndexOn(item, link.column);

  for (const rule of link.shape.rules) {
    const { constraint, check, indexesOwner } = ruleSql(link, rule.spec);
    const columns = rule.properties.flatMap((property) => columnsOf(item, property));
    indexed ||= indexesOwner === true;
    if (constraint) {
      const name = nameFor(link, rule.name, constraint, columns);
      const create = `ALTER TABLE ${item.name} ADD CONSTRAINT ${quote(name)} ${constraint}`;
      objects.push({ kind: 'constraint', name, table, create, link, rule });
    }
    if (!check) continue;
    const triggers = triggersSql(link, check);
    const definition = [functionSql('', link, check), ...triggers.map((trigger) => trigger.create('', ''))];
    const name = nameFor(link, rule.name, definition.join(), columns);
    const functionName = qualified(table, name);
    objects.push({
      kind: 'function',
      name,
      table,
      create: functionSql(functionName, link, check),
      link,
      rule,
    });
    for (const trigger of triggers) {
      const triggerName = `${name}_${trigger.suffix}`;
      const create = trigger.create(triggerName, functionName);
      const on = trigger.onOwner ? owner.metadata : table;
      objects.push({ kind: 'trigger', name: triggerName, table: on, create, link, rule });
    }
  }

  if (indexed) return objects;
  // PostgreSQL does not index a foreign key, and every load and check looks items up by it.
  const name = nameFor(link, 'owner', 'index', []);
  const create = `CREATE INDEX ${quote(name)} ON ${item.name} (${columnName(link.column)})`;
  return [{ kind: 'index', name, table, create, link, rule: undefined }, ...objects];
}

function hasIndexOn({ metadata }: Table, column: Column): boolean {
  const whole = [...metadata.indices.filter((index) => !index.where), ...metadata.uniques];
  return whole.some(({ columns }) => columns[0] === column);
}

/**
 * The name carries a hash of the definition and of its columns' types, so a change to either shows as one object
 * going and another coming. It leaves out the schema, so one migration can serve several.
 */
function nameFor(link: Link, label: string, definition: string, columns: readonly Column[]): string {
  const { item, owner } = link;
  const unqualified = [item, owner].reduce(
    (sql, table) => sql.replaceAll(table.name, quote(table.metadata.tableName)),
    definition,
  );
  const types = [link.column, ...columns].map((column) => [
    column.databaseName,
    typeOf(column),
    column.isArray,
    column.length,
    column.precision,
    column.scale,
    column.enum,
    column.asExpression,
  ]);
  const digest = createHash('sha256').update(JSON.stringify([item.metadata.tableName, unqualified, types]));
  const ending = `_${label.replaceAll('-', '_')}`;
  const start = `guard_${item.metadata.tableName.replace(/\W/g, '')}`.slice(0, NAME_BYTES - ending.length);
  return `${start}${ending}_${digest.digest('hex').slice(0, 8)}`;
}
