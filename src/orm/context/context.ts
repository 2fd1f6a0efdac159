import type { DataSource, EntityManager, EntityMetadata, QueryRunner } from 'typeorm';
import { MappingError, UsageError } from '../../domain/errors';
import type { EntityClass } from '../../domain/shape/shape';
import type { CollectionState } from '../../domain/state/collection-state';
import type { EntityState } from '../../domain/state/entity-state';
import { dataSourceOf } from '../../mapping/typeorm-version';
import type { GuardObject } from '../../schema/guard-objects';
import type { Junction, Link, Table } from '../../schema/table';
import { junctionsOf, type Tables } from '../../schema/tables';
import { ambientManager } from '../typeorm/ambient-transactions';
import type { ChangeListeners } from './change-listeners';
import { lockingRunner } from './modify-scope';

/** A data source, or an entity manager whose transaction the work joins. */
export type Source = DataSource | EntityManager;

/** What becomes of `update`, `insert`, `delete` and the like on a guarded entity. */
export type DirectWrites = 'refuse' | 'roots' | 'warn';

/** What a `GuardedDataSource` knows once it has started. */
export interface Context {
  readonly dataSource: DataSource;
  readonly tables: Tables;
  readonly guards: readonly GuardObject[];
  readonly listeners: ChangeListeners;
  readonly directWrites: DirectWrites;
}

const contexts = new WeakMap<DataSource, Context | undefined>();

export function registerContext(dataSource: DataSource, context: Context | undefined): void {
  contexts.set(dataSource, context);
}

/** The manager to work with now. Where the source has no transaction of its own, that of the call's context counts. */
export function managerOf(source: Source): EntityManager {
  if (!('entityMetadatas' in source) && source.queryRunner) return source;
  const dataSource = 'entityMetadatas' in source ? source : dataSourceOf(source);
  const ambient = ambientManager(dataSource);
  return (!ambient.queryRunner && lockingRunner(dataSource)?.manager) || ambient;
}

/** Takes a manager, a query runner or an entity's metadata. */
export function contextOf(holder: object): Context {
  const dataSource = dataSourceOf(holder);
  const context = contexts.get(dataSource);
  if (context) return context;
  assertGuarded(dataSource);
  throw new UsageError('The data source has not started. Await dataSource.initialize() first.');
}

export function assertGuarded(dataSource: DataSource): void {
  if (contexts.has(dataSource)) return;
  throw new MappingError('This needs a GuardedDataSource. Create it with `new GuardedDataSource(options)`.');
}

export function tableOf({ tables }: Context, type: EntityClass): Table {
  const table = tables.get(type);
  if (table) return table;
  throw new MappingError(`${type.name} is not a guarded entity of this data source. Add it to \`entities\`.`);
}

/** Groups rows by their entities' tables, in the order in which tables are locked. */
export function byTable<Row>(
  { tables }: Context,
  rows: readonly Row[],
  stateOf: (row: Row) => EntityState,
): [Table, Row[]][] {
  const groups = new Map<unknown, Row[]>();
  for (const row of rows) {
    const { type } = stateOf(row).shape;
    if (!groups.get(type)?.push(row)) groups.set(type, [row]);
  }
  return [...tables].flatMap(([type, table]) =>
    groups.has(type) ? [[table, groups.get(type) as Row[]]] : [],
  );
}

/** The same, with the classes of one table together, under the topmost that is guarded. */
export function byFamily<Row>(
  context: Context,
  rows: readonly Row[],
  stateOf: (row: Row) => EntityState,
): [Table, Row[]][] {
  const families = new Map<Table, Row[]>();
  for (const [table, own] of byTable(context, rows, stateOf)) {
    const family = familyOf(context.tables, table);
    families.set(family, families.get(family)?.concat(own) ?? own);
  }
  return [...families];
}

export function familyOf(tables: Tables, table: Table): Table {
  const parent = tables.get((table.metadata.parentEntityMetadata as EntityMetadata | undefined)?.target);
  return parent ? familyOf(tables, parent) : table;
}

/** What reads may do on a standby, and what needs the primary. */
export type Access = 'read' | 'write';

/** Runs `work` on the manager's connection, or on one of its own. */
export async function withRunner<T>(
  manager: EntityManager,
  access: Access,
  work: (runner: QueryRunner) => Promise<T>,
): Promise<T> {
  if (manager.queryRunner) return work(manager.queryRunner);
  const dataSource = dataSourceOf(manager);
  const locking = lockingRunner(dataSource);
  if (locking) return work(locking);
  const mode = access === 'read' ? dataSource.defaultReplicationModeForReads() : 'master';
  const runner = dataSource.createQueryRunner(mode);
  try {
    return await work(runner);
  } finally {
    await runner.release();
  }
}

/** The guarded collection whose links are in this table. */
export function junctionIn({ tables }: Context, { tablePath }: EntityMetadata): Junction | undefined {
  return junctionsOf(tables).find(({ item }) => item.metadata.tablePath === tablePath);
}

export function linkOf(context: Context, { owner, shape }: CollectionState): Link {
  return tableOf(context, owner.shape.type).collections[owner.shape.collections.indexOf(shape)];
}
