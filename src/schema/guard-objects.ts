import type { CollectionRule } from '../domain/shape/shape';
import { format1Names } from './format-1-names';
import { pinSql, revokeSql } from './function-rights';
import { nameFor, stemOf } from './guard-names';
import { largeRuleSql, orderIndexes, type IndexKeys, type LargeRuleSql } from './large-rule-sql';
import { ownerTable, type Place } from './owner-rows';
import { isItemSql, scopeColumns } from './row-scope';
import { ruleSql, type RuleConstraint, type TriggerCheck } from './rule-sql';
import {
  columnName,
  columnsOf,
  placeOf,
  quote,
  tableEntityOf,
  tableName,
  type Column,
  type Link,
  type Table,
} from './table';
import type { Tables } from './tables';
import { functionSql, turnsName, turnsSql } from './trigger-function';
import { triggersSql } from './trigger-sql';

export { GUARD_NAME } from './guard-names';

/** A constraint, index, trigger, trigger function or table of turns in the database. */
export interface DatabaseObject {
  readonly kind: 'constraint' | 'index' | 'trigger' | 'function' | 'table';
  readonly name: string;
  /** The table that it is on; for a function or a table, the table whose schema it is in. */
  readonly table: Place;
  readonly create: string;
}

/** An object that a collection's declaration calls for. */
export interface GuardObject extends DatabaseObject {
  readonly link: Link;
  readonly rule: CollectionRule | undefined;
  /** For a constraint, the columns that its table may be partitioned by. */
  readonly partitionKeys?: readonly Column[];
  /** It is called for only where the table's partitioning rules out all of these constraints. */
  readonly insteadOf?: readonly GuardObject[];
}

export function guardObjects(tables: Tables): GuardObject[] {
  const objects = [...tables.values()].flatMap((table) => table.collections).flatMap(objectsOf);
  // A rule that is declared twice gives the same objects twice.
  return [...new Map(objects.map((object) => [identify(object), object])).values()];
}

/** The object that a refusal names. A database that has not been migrated has it under an older hash. */
export function guardNamed(guards: readonly GuardObject[], constraintName: string): GuardObject | undefined {
  const stem = stemOf(constraintName);
  const alike = stem ? guards.filter(({ name }) => stemOf(name) === stem) : [];
  const hadName = ({ link, rule }: GuardObject): boolean =>
    rule !== undefined && format1Names(link, rule).some((name) => constraintName.startsWith(name));
  return alike.find(({ name }) => name === constraintName) ?? alike.find(hadName) ?? alike[0];
}

export function identify({ kind, name, table }: DatabaseObject): string {
  return `${kind} ${qualified(table, name)}`;
}

export function dropSql({ kind, name, table }: DatabaseObject): string {
  if (kind === 'constraint') return `ALTER TABLE ${tableName(table)} DROP CONSTRAINT ${quote(name)}`;
  if (kind === 'trigger') return `DROP TRIGGER ${quote(name)} ON ${tableName(table)}`;
  return `DROP ${kind.toUpperCase()} ${qualified(table, name)}${kind === 'function' ? '()' : ''}`;
}

export function qualified(table: Place, name: string): string {
  return tableName({ schema: placeOf(table).schema, tableName: name });
}

function objectsOf(link: Link): GuardObject[] {
  const { isLarge, rules } = link.shape;
  const objects: GuardObject[] = [];
  const indexing: GuardObject[] = [];
  const lookup = (keys: IndexKeys): GuardObject => indexObject(link, 'lookup', keys);
  for (const rule of rules) {
    const {
      constraint,
      check,
      indexes = [],
      standInIndex,
    }: LargeRuleSql = (isLarge ? largeRuleSql : ruleSql)(link, rule.spec);
    if (constraint) {
      const object = constraintObject(link, rule, constraint);
      const standIns = constraint.standIn ? checkObjects(link, rule, constraint.standIn) : [];
      if (standInIndex) standIns.push(indexObject(link, 'stand-in', standInIndex));
      objects.push(object, ...standIns.map((standIn) => ({ ...standIn, insteadOf: [object] })));
      if (constraint.indexesOwner) indexing.push(object);
    }
    if (check) objects.push(...checkObjects(link, rule, check));
    objects.push(...indexes.map(lookup));
  }
  if (isLarge) objects.unshift(...orderIndexes(link).map(lookup));
  const hasWholeLookup = isLarge && isItemSql(link.item, '').length === 0;
  // PostgreSQL does not index a foreign key, and every load and check looks items up by it.
  return hasWholeLookup || hasIndexOn(link.item, link.column)
    ? objects
    : [{ ...indexObject(link, 'owner'), insteadOf: indexing }, ...objects];
}

/** An index on the owner's key, and then on `keys`. That one leaves out the rows that a lookup would have to pass over. */
function indexObject(link: Link, label: string, keys?: IndexKeys): GuardObject {
  const scope = keys ? isItemSql(link.item, '') : [];
  const rest = `${keys ? `, ${keys.sql}` : ''})${scope.length > 0 ? ` WHERE ${scope.join(' AND ')}` : ''}`;
  const name = keys
    ? nameFor(link, label, rest, [...keys.columns, ...scopeColumns(link.item)])
    : nameFor(link, label, 'index', []);
  const create = `CREATE INDEX ${quote(name)} ON ${link.item.name} (${columnName(link.column)}${rest}`;
  return { kind: 'index', name, table: tableEntityOf(link.item.metadata), create, link, rule: undefined };
}

function constraintObject(
  link: Link,
  rule: CollectionRule,
  { sql, partitionKeys }: RuleConstraint,
): GuardObject {
  const name = nameFor(link, rule.name, sql, ruledColumns(link, rule));
  const create = `ALTER TABLE ${link.item.name} ADD CONSTRAINT ${quote(name)} ${sql}`;
  return {
    kind: 'constraint',
    name,
    table: tableEntityOf(link.item.metadata),
    create,
    link,
    rule,
    partitionKeys,
  };
}

function checkObjects(link: Link, rule: CollectionRule, check: TriggerCheck): GuardObject[] {
  const table = tableEntityOf(link.item.metadata);
  const triggers = triggersSql(link, check);
  const definition = [
    turnsSql(''),
    functionSql('', '', link, check),
    // The hash leaves out schemas, but the function names an owner that is in another.
    ownerTable(link).replaceAll('"', ''),
    ...triggers.map((trigger) => trigger.create('', '')),
  ];
  const name = nameFor(link, rule.name, definition.join(), [link.owner.key, ...ruledColumns(link, rule)]);
  const [functionName, turns] = [qualified(table, name), turnsName(name)];
  const create = [
    functionSql(name, functionName, link, check),
    pinSql(functionName, link),
    revokeSql(functionName),
  ];
  return [
    { kind: 'table', name: turns, table, create: turnsSql(qualified(table, turns)), link, rule },
    { kind: 'function', name, table, create: create.join(';\n'), link, rule },
    ...triggers.map((trigger): GuardObject => {
      const triggerName = `${name}_${trigger.suffix}`;
      const sql = trigger.create(triggerName, functionName);
      return {
        kind: 'trigger',
        name: triggerName,
        table: tableEntityOf(trigger.table.metadata),
        create: sql,
        link,
        rule,
      };
    }),
  ];
}

function ruledColumns({ item }: Link, { properties }: CollectionRule): Column[] {
  return [...properties.flatMap((property) => columnsOf(item, property)), ...scopeColumns(item)];
}

function hasIndexOn({ metadata }: Table, column: Column): boolean {
  const whole = [...metadata.indices.filter((index) => !index.where), ...metadata.uniques];
  return whole.some(({ columns }) => columns[0] === column) || metadata.primaryColumns[0] === column;
}
