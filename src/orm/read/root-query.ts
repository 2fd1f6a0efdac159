import type { SelectQueryBuilder } from 'typeorm';
import { UsageError } from '../../domain/errors';
import { isObject } from '../../domain/shape/values';
import { columnName, type Table } from '../../schema/table';
import type { Tables } from '../../schema/tables';
import { keyParameter } from './keys';
import type { Place } from './names';
import { sortKeys } from './order-by';
import type { FindOptions } from './query-types';
import { type Plan, rowOf } from './select-plan';
import { Statement } from './statement';
import { whereSql } from './where';

export interface Sql {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** Puts together the statements that pick roots. The root's alias is `t0`, as in a plan. */
export class RootQuery {
  private readonly statement: Statement;
  private readonly place: Place;
  private readonly key: string;
  private readonly conditions: string[];
  private readonly source: string;

  constructor(
    tables: Tables,
    private readonly table: Table,
    private readonly options: FindOptions<object>,
  ) {
    const { from, withDeleted } = options;
    // The builder numbers its parameters from 1, so it goes first.
    const [picked, parameters] = from ? keysOf(table, from) : [undefined, []];
    this.statement = new Statement(tables, parameters);
    this.place = { metadata: table.metadata, alias: 't0', path: table.shape.name };
    this.key = `t0.${columnName(table.key)}`;
    this.source = `${table.name} t0`;
    if (picked) {
      const ranked = `SELECT id, min(rank) AS rank FROM unnest(ARRAY(${picked})) WITH ORDINALITY p(id, rank) GROUP BY id`;
      this.source += ` JOIN (${ranked}) picked ON picked.id = ${this.key}`;
    }

    // A node of a tree is in the same table as its root.
    const nulls = table.owners.map(({ column }) => column);
    if (table.metadata.deleteDateColumn && !withDeleted) nulls.push(table.metadata.deleteDateColumn);
    this.conditions = nulls.map((column) => `t0.${columnName(column)} IS NULL`);
    if ('where' in options) this.conditions.push(whereSql(this.statement, this.place, options.where));
  }

  withKey(operator: '=' | '>', id: unknown): this {
    this.conditions.push(`${this.key} ${operator} ${this.statement.bind(keyParameter(this.table, id))}`);
    return this;
  }

  count(): Sql {
    return this.finish(`SELECT count(*) FROM ${this.source}${this.where()}`);
  }

  /** For a query that matches one root at most. */
  one(plan: Plan): Sql {
    return this.finish(`SELECT ${rowOf(plan)} FROM ${this.source}${this.where()}`);
  }

  page(plan: Plan, { order, skip, take }: FindOptions<object> = this.options): Sql {
    const { statement } = this;
    const keys = order === undefined ? [] : sortKeys(statement, this.place, order);
    const sorted = keys.map(({ expression, direction }) => `${expression} ${direction}`);
    const byBuilder = this.options.from && order === undefined;
    const orderBy = (rank: string): string =>
      `ORDER BY ${byBuilder ? rank : [...sorted, this.key].join(', ')}`;
    const limit = take === undefined ? '' : ` LIMIT ${statement.bind(wholeNumber('take', take))}`;
    const rows = `FROM ${this.source}${this.where()} ${orderBy('picked.rank')}${limit}`;
    if (skip === undefined) return this.finish(`SELECT ${rowOf(plan)} ${rows}`);

    // Paged in a subquery, or PostgreSQL would build the aggregates of the skipped rows too.
    const rank = byBuilder ? ', picked.rank AS guarded_rank' : '';
    const paged = `SELECT t0.*${rank} ${rows} OFFSET ${statement.bind(wholeNumber('skip', skip))}`;
    return this.finish(`SELECT ${rowOf(plan)} FROM (${paged}) t0 ${orderBy('t0.guarded_rank')}`);
  }

  private where(): string {
    return this.conditions.length ? ` WHERE ${this.conditions.join(' AND ')}` : '';
  }

  private finish(sql: string): Sql {
    return { sql, parameters: this.statement.parameters };
  }
}

export function wholeNumber(name: string, value: unknown, least = 0): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw new UsageError(`\`${name}\` must be a whole number, ${least} or more.`);
}

/** A misspelt option would otherwise read as "no filter". */
export function checkOptions(method: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options) || Array.isArray(options))
    throw new UsageError(`${method}() takes an object of options.`);
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`${method}() has no option "${unknown}". It has ${known.join(', ')}.`);
}

function keysOf({ metadata, shape }: Table, builder: SelectQueryBuilder<object>): [string, unknown[]] {
  const { mainAlias, take, skip } = builder.expressionMap;
  if (!mainAlias?.hasMetadata || mainAlias.metadata !== metadata) {
    throw new UsageError(`\`from\` takes a query builder that selects from ${shape.name}.`);
  }
  if (take !== undefined || skip !== undefined) {
    throw new UsageError(
      'Give take and skip to find(), not to the query builder, so that pages count whole roots.',
    );
  }
  return builder.clone().select(`${builder.alias}.${shape.key.property}`).getQueryAndParameters();
}
