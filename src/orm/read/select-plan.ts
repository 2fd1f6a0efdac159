import type { Entity } from '../../domain/shape/property-bags';
import { MAX_DEPTH } from '../../domain/shape/shape';
import { type Column, columnName, type Link, type PartLink, type Table, typeOf } from '../../schema/table';
import type { TextParser } from '../typeorm/pg-values';

export type Cells = readonly (string | null)[];
/** What can be asked for by name. */
export type Loadable = Link | PartLink;

/** How to select an entity with what it owns as one JSON value, and how to read that back. */
export interface Plan {
  readonly table: Table;
  /** The table's alias in `sql`. */
  readonly alias: string;
  /** A text array of the columns; with `nested`, a JSON array of that and one value for each of those. */
  readonly sql: string;
  readonly columns: readonly ColumnReader[];
  /** Foreign keys that no property shows. */
  readonly foreignKeys: readonly ColumnReader[];
  readonly nested: readonly Nested[];
}

export interface Nested {
  readonly link: Loadable;
  readonly plan: Plan;
  /** The rows are all the descendants, each as `[key, parent key, depth, row]`. */
  readonly tree: boolean;
}

export interface ColumnReader {
  readonly column: Column;
  /** Returns what TypeORM's own `find` would put in the property. */
  readonly read: (cells: Cells, parse: TextParser) => unknown;
  readonly set: (entity: Entity, value: unknown) => void;
}

const TEXT_TYPES = ['text', 'character varying', 'uuid', 'enum'];
const plans = new WeakMap<Table, Map<string, Plan>>();
const linkIds = new WeakMap<Loadable, number>();
let linkCount = 0;

/** Plans a load of `wanted` and what leads there; with `eager`, of every eager collection too. */
export function planFor(table: Table, wanted: ReadonlySet<Loadable>, eager: boolean): Plan {
  const ids = [...wanted].map((link) => linkIds.get(link) ?? (linkIds.set(link, ++linkCount), linkCount));
  const key = `${eager} ${ids.sort().join()}`;
  let known = plans.get(table);
  if (!known) plans.set(table, (known = new Map<string, Plan>()));
  let plan = known.get(key);
  if (!plan) known.set(key, (plan = buildPlan(table, wanted, eager, 0, undefined)));
  return plan;
}

/** The select list for a root: its JSON, as text. */
export function rowOf({ sql, nested }: Plan): string {
  return `${nested.length ? sql : `to_json(${sql})`}::text AS row`;
}

export function targetOf(link: Loadable): Table {
  return 'item' in link ? link.item : link.part;
}

function buildPlan(
  table: Table,
  wanted: ReadonlySet<Loadable>,
  eager: boolean,
  depth: number,
  within: Link | undefined,
): Plan {
  const alias = `t${depth}`;
  const cells: string[] = [];
  const links = [...table.owners, ...table.parts].map((link) => link.column);
  const readers = table.metadata.columns
    .filter((column) => column.isSelect && !(column.isVirtual && links.includes(column)))
    .map((column) => readerFor(column, alias, cells));

  const nested = [...table.collections, ...table.parts]
    .filter((link) => link !== within)
    .filter((link) => leadsTo(link, wanted) || (eager && (!('item' in link) || link.shape.eager)))
    .map((link): Nested => {
      const tree = 'item' in link && link.item === table;
      const plan = buildPlan(
        targetOf(link),
        wanted,
        eager || wanted.has(link),
        depth + 1,
        tree ? link : undefined,
      );
      return { link, plan, tree };
    });
  const row = `ARRAY[${cells.join(', ')}]`;
  const values = nested.map((below) => nestedSql(below, `${alias}.${columnName(table.key)}`, alias));
  return {
    table,
    alias,
    sql: nested.length ? `json_build_array(${[row, ...values].join(', ')})` : row,
    columns: readers.filter(({ column }) => !column.isVirtual),
    foreignKeys: readers.filter(({ column }) => column.isVirtual),
    nested,
  };
}

function leadsTo(link: Loadable, wanted: ReadonlySet<Loadable>, seen = new Set<Loadable>()): boolean {
  if (wanted.has(link)) return true;
  if (wanted.size === 0 || seen.has(link)) return false;
  const { collections, parts } = targetOf(link);
  return [...collections, ...parts].some((next) => leadsTo(next, wanted, seen.add(link)));
}

function nestedSql({ link, plan, tree }: Nested, ownerKey: string, ownerAlias: string): string {
  const { alias, table } = plan;
  const [key, column] = [`${alias}.${columnName(table.key)}`, columnName(link.column)];
  const from = `${table.name} ${alias}`;
  if (!('item' in link)) return `(SELECT ${plan.sql} FROM ${from} WHERE ${key} = ${ownerAlias}.${column})`;
  // ARRAY() takes less time to plan than json_agg(), and gives the same JSON.
  if (!tree) return `ARRAY(SELECT ${plan.sql} FROM ${from} WHERE ${alias}.${column} = ${ownerKey})`;

  const row = `${key}, ${alias}.${column}`;
  const value = `to_json(${plan.sql})`;
  // OFFSET 0 keeps the planner from scanning the whole table once per level.
  return (
    `ARRAY(WITH RECURSIVE below(id, parent, depth, value) AS (` +
    `SELECT ${row}, 1, ${value} FROM ${from} WHERE ${alias}.${column} = ${ownerKey} UNION ALL ` +
    `SELECT ${row}, below.depth + 1, ${value} FROM below, ` +
    `LATERAL (SELECT * FROM ${table.name} WHERE ${column} = below.id OFFSET 0) ${alias} ` +
    `WHERE below.depth <= ${MAX_DEPTH}) ` +
    `SELECT json_build_array(id::text, parent::text, depth, value) FROM below)`
  );
}

/**
 * JSON would change bigints, numerics, dates and bytes, so every value travels as text. All but the simplest
 * travel with their type's id, and go through the parser that pg would have used.
 */
function readerFor(column: Column, alias: string, cells: string[]): ColumnReader {
  const value = column.query ? `(${column.query(alias)})` : `${alias}.${columnName(column)}`;
  const type = column.isArray || column.query ? 'other' : typeOf(column);
  const at = cells.length;
  let parsed: ColumnReader['read'];
  let isFinal = !column.transformer;

  if (TEXT_TYPES.includes(type)) {
    parsed = (row) => row[at];
    isFinal &&= type !== 'enum' && !String(column.type).startsWith('simple-');
  } else if (type === 'integer' || type === 'smallint') {
    parsed = (row) => (row[at] === null ? null : Number(row[at]));
  } else if (type === 'boolean') {
    parsed = (row) => (row[at] === null ? null : row[at] === 'true');
  } else {
    // concat() uses the type's output function, which a cast to text does not always do.
    cells.push(`CASE WHEN ${value} IS NOT NULL THEN concat(${value}) END`, `pg_typeof(${value})::oid::text`);
    parsed = (row, parse) => (row[at] === null ? null : parse(Number(row[at + 1]), row[at]));
    isFinal = false;
  }
  if (cells.length === at) cells.push(`${value}::text`);

  const { driver } = column.entityMetadata.dataSource;
  const { propertyName } = column;
  return {
    column,
    read: isFinal ? parsed : (row, parse): unknown => driver.prepareHydratedValue(parsed(row, parse), column),
    set: column.embeddedMetadata
      ? (entity, cell): void => column.setEntityValue(entity, cell)
      : (entity, cell): void => void (entity[propertyName] = cell),
  };
}
