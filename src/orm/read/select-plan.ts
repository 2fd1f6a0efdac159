import type { Values } from '../../domain/shape/property-bags';
import { MAX_DEPTH } from '../../domain/shape/shape';
import type { Hydration } from '../../domain/state/hydration';
import { isItemSql, leadsToSql } from '../../schema/row-scope';
import {
  isCollection,
  columnName,
  isJunction,
  linksOf,
  pathOfColumn,
  propertyOf,
  type Link,
  type PartLink,
  type Table,
} from '../../schema/table';
import { hasRowType } from '../context/row-types';
import { readerFor, valueSql, type ColumnReader } from './column-reader';

/** What can be asked for by name. */
export type Loadable = Link | PartLink;

/** How to select an entity with what it owns as one JSON value, and how to read that back. */
export interface Plan {
  readonly table: Table;
  /** The table's alias in `sql`. */
  readonly alias: string;
  /** The columns as the text of a row value; with `nested`, a JSON array of that and one value for each of those. */
  readonly sql: string;
  readonly columns: readonly ColumnReader[];
  /** How to read a row of the table's own class, and of each subclass by its discriminator. */
  readonly variant: Variant;
  readonly subclasses: ReadonlyMap<string, Variant>;
  readonly nested: readonly Nested[];
}

/** One class's part of a plan, by the indexes of the plan's columns and nested values. */
export interface Variant extends Hydration {
  readonly origin: Table;
  /** The properties that its cells fill. A copy of this is smaller and quicker to make than an object that grows. */
  readonly blank: Values;
  readonly cells: readonly number[];
  readonly nested: readonly number[];
}

export interface Nested {
  readonly link: Loadable;
  readonly plan: Plan;
  /** The rows are all the descendants, each as `[key, parent key, depth, row]`. */
  readonly tree: boolean;
}

/** A root's plan, with the parts of its statement. */
export interface RootPlan extends Plan {
  /** The root's JSON, as text. */
  readonly text: string;
  /** A null of the type of each column in it. */
  readonly types: string;
  /** The two together. */
  readonly selectList: string;
  /** To go after the root's table. It gives types to those of the nulls that need it. */
  readonly typesJoin: string;
  /** Where each plan's columns start among the nulls. */
  readonly offsets: ReadonlyMap<Plan['columns'], number>;
}

const plans = new WeakMap<Table, Map<string, RootPlan>>();
const linkIds = new WeakMap<Loadable, number>();
let linkCount = 0;

/** Plans a load of `wanted` and what leads there; with `eager`, of every eager collection too. */
export function planFor(table: Table, wanted: ReadonlySet<Loadable>, eager: boolean): RootPlan {
  const ids = [...wanted].map((link) => linkIds.get(link) ?? (linkIds.set(link, ++linkCount), linkCount));
  const key = `${eager} ${ids.sort().join()}`;
  let known = plans.get(table);
  if (!known) plans.set(table, (known = new Map<string, RootPlan>()));
  let plan = known.get(key);
  if (!plan) known.set(key, (plan = forRoot(buildPlan(table, wanted, eager, 0, () => true))));
  return plan;
}

/**
 * Values travel as text, since JSON would change bigints, numerics, dates and bytes. To parse them as pg would takes
 * the types that the columns really have, which the result's description gives at no cost per row.
 */
function forRoot(root: Plan): RootPlan {
  const offsets = new Map<Plan['columns'], number>();
  const [nulls, joined, tables]: string[][] = [[], [], []];
  const visit = (plan: Plan): void => {
    const { table, columns } = plan;
    const alias = `y${tables.length}`;
    offsets.set(columns, nulls.length);
    // A null of the table's row type is planned in a third of the time that a join to no rows takes.
    const needsJoin = !hasRowType(table) || columns.some(({ column }) => column.query);
    if (needsJoin) tables.push(`${table.name} ${alias}`);
    for (const { column } of columns) {
      if (needsJoin) joined.push(`${valueSql(column, alias)} AS c${nulls.length}`);
      nulls.push(`${needsJoin ? `types.c${nulls.length}` : valueSql(column, `(NULL::${table.name})`)} AS _`);
    }
    for (const below of plan.nested) visit(below.plan);
  };
  visit(root);
  const text = `${root.nested.length ? root.sql : `to_json(${root.sql})`}::text`;
  return {
    ...root,
    text,
    types: nulls.join(', '),
    selectList: `${text} AS row, ${nulls.join(', ')}`,
    typesJoin:
      tables.length > 0
        ? `LEFT JOIN (SELECT ${joined.join(', ')} FROM ${tables.join(', ')} WHERE false) types ON true`
        : '',
    offsets,
  };
}

export function targetOf(link: Loadable): Table {
  return isCollection(link) ? link.item : link.part;
}

function buildPlan(
  table: Table,
  wanted: ReadonlySet<Loadable>,
  eager: boolean,
  depth: number,
  follows: (link: Loadable) => boolean,
): Plan {
  const alias = `t${depth}`;
  const links = table.variants
    .flatMap(({ owners, parts }) => [...owners, ...parts])
    .map((link) => link.column);
  const readers = [...new Set(table.variants.flatMap(({ columns }) => columns))]
    .filter((column) => column.isSelect && !(column.isVirtual && links.includes(column)))
    .map((column) => readerFor(table, column));

  const nested = linksOf(table)
    .filter(follows)
    .filter((link) => leadsTo(link, wanted) || (eager && (!isCollection(link) || link.shape.eager)))
    .map((link): Nested => {
      // A linked root comes as `get` would give it, less its own links, which could lead round for ever.
      if (isJunction(link))
        return {
          link,
          plan: buildPlan(link.linked.table, new Set(), true, depth + 1, (next) => !isJunction(next)),
          tree: false,
        };
      const tree = isCollection(link) && link.item === table;
      const below = (next: Loadable): boolean => follows(next) && !(tree && next === link);
      return {
        link,
        plan: buildPlan(targetOf(link), wanted, eager || wanted.has(link), depth + 1, below),
        tree,
      };
    });

  const row = `ROW(${readers.map(({ column }) => valueSql(column, alias)).join(', ')})::text`;
  const [variant, ...subclasses] = table.variants.map((origin): Variant => ({
    origin,
    blank: blankOf(origin),
    unread: origin.columns.filter(({ isSelect, isVirtual }) => !isSelect && !isVirtual).map(pathOfColumn),
    cells: readers.flatMap(({ column }, index) =>
      origin.columns.includes(column) && !(column.isDiscriminator && column.isVirtual) ? index : [],
    ),
    nested: nested.flatMap(({ link }, index) =>
      [...origin.collections, ...origin.parts].includes(link) ? index : [],
    ),
  }));
  const values = nested.map((below) => nestedSql(below, `${alias}.${columnName(table.key)}`, alias));
  return {
    table,
    alias,
    sql: nested.length ? `json_build_array(${[row, ...values].join(', ')})` : row,
    columns: readers,
    variant,
    subclasses: new Map(subclasses.map((own) => [String(own.origin.metadata.discriminatorValue), own])),
    nested,
  };
}

function blankOf({ columns }: Table): Values {
  const properties = columns
    .filter(({ isSelect, isVirtual, embeddedMetadata }) => isSelect && !isVirtual && !embeddedMetadata)
    .map(propertyOf);
  // Parsed, since that gives an object with room for all its properties in itself.
  return JSON.parse(
    JSON.stringify(Object.fromEntries(properties.map((property) => [property, null]))),
  ) as Values;
}

function leadsTo(link: Loadable, wanted: ReadonlySet<Loadable>, seen = new Set<Loadable>()): boolean {
  if (wanted.has(link)) return true;
  if (wanted.size === 0 || seen.has(link)) return false;
  return linksOf(targetOf(link)).some((next) => leadsTo(next, wanted, seen.add(link)));
}

function nestedSql({ link, plan, tree }: Nested, ownerKey: string, ownerAlias: string): string {
  const { alias, table } = plan;
  const [key, column] = [`${alias}.${columnName(table.key)}`, columnName(link.column)];
  const from = `${table.name} ${alias}`;
  if (!isCollection(link)) return `(SELECT ${plan.sql} FROM ${from} WHERE ${key} = ${ownerAlias}.${column})`;
  const counts = (at: string): string =>
    isItemSql(table, at)
      .map((condition) => ` AND ${condition}`)
      .join('');
  if (isJunction(link)) {
    const via = `${alias}j`;
    const joined = `${link.item.name} ${via} JOIN ${from} ON ${leadsToSql(link, via, alias).join(' AND ')}`;
    return `ARRAY(SELECT ${plan.sql} FROM ${joined} WHERE ${via}.${column} = ${ownerKey}${counts(`${alias}.`)})`;
  }
  const own = `${from} WHERE ${alias}.${column} = ${ownerKey}${counts(`${alias}.`)}`;
  // ARRAY() takes less time to plan than json_agg(), and gives the same JSON.
  if (!tree) return `ARRAY(SELECT ${plan.sql} FROM ${own})`;

  const row = `${key}, ${alias}.${column}`;
  const value = `to_json(${plan.sql})`;
  // OFFSET 0 keeps the planner from scanning the whole table once per level.
  return (
    `ARRAY(WITH RECURSIVE below(id, parent, depth, value) AS (` +
    `SELECT ${row}, 1, ${value} FROM ${own} UNION ALL ` +
    `SELECT ${row}, below.depth + 1, ${value} FROM below, ` +
    `LATERAL (SELECT * FROM ${table.name} WHERE ${column} = below.id${counts('')} OFFSET 0) ${alias} ` +
    `WHERE below.depth <= ${MAX_DEPTH}) ` +
    `SELECT json_build_array(id::text, parent::text, depth, value) FROM below)`
  );
}
