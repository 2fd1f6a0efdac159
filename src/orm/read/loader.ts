import type { QueryRunner } from 'typeorm';
import { UsageError } from '../../domain/errors';
import type { Entity } from '../../domain/shape/property-bags';
import { StateLink } from '../../domain/state/entity-state';
import { trackLoaded } from '../../domain/state/tracking';
import { walk, withParts } from '../../domain/state/walk';
import type { Table } from '../../schema/table';
import { databaseError } from '../refusals/database-errors';
import { logOf } from '../transactions/transaction-log';
import { queryEach, textParserOf } from '../typeorm/pg-values';
import { Hydrator } from './hydrator';
import { loadReferences, referencesToLoad } from './references';
import type { Plan } from './select-plan';

/** Runs a statement that selects `rowOf(plan)`, and makes whole aggregates of the result. */
export async function loadRoots(
  runner: QueryRunner,
  plan: Plan,
  sql: string,
  parameters: readonly unknown[],
): Promise<Entity[]> {
  const { shape, metadata } = plan.table;
  const hasListeners =
    runner.dataSource.subscribers.some((subscriber) => 'afterLoad' in subscriber) ||
    anyTable(plan, (table) => table.metadata.listeners.some(({ type }) => type === 'after-load'));
  // Then nothing looks at an entity before it is tracked.
  const isPlain = !hasListeners && !anyTable(plan, (table) => referencesToLoad(table).length > 0);
  const hydrator = new Hydrator(await textParserOf(runner), isPlain);

  const roots = await select(runner, sql, parameters, (json) => {
    const root = hydrator.root(plan, json);
    if (isPlain) trackLoaded(shape, root, true);
    return root;
  });
  for (const [table, entities] of hydrator.withReferences) await loadReferences(runner, table, entities);
  // The load event starts the tracking, as it does for TypeORM's own find, before the entity's listeners run.
  if (!isPlain) await runner.broadcaster.broadcast('Load', metadata, roots);

  const log = logOf(runner);
  for (const root of isPlain && !log ? [] : roots) {
    for (const top of withParts(trackLoaded(shape, root, true))) {
      log?.noteLoaded(top.entity);
      walk(top, ({ collections }) => collections.forEach((collection) => (collection.whole = true)));
    }
  }
  for (const [entity, foreignKeys] of hydrator.foreignKeys) {
    const state = StateLink.get(entity);
    if (state) state.foreignKeys = foreignKeys;
  }
  return roots;
}

/** Runs a query with one text column, and reads each row. */
export async function select<T>(
  runner: QueryRunner,
  sql: string,
  parameters: readonly unknown[],
  read: (text: string) => T,
): Promise<T[]> {
  try {
    return await queryEach(runner, sql, parameters, read);
  } catch (error) {
    const code = databaseError(error)?.code;
    if (!code?.startsWith('22')) throw error;
    throw new UsageError(`A value in the filter does not fit its column (SQLSTATE ${code}).`, {
      cause: error,
    });
  }
}

function anyTable({ table, nested }: Plan, test: (table: Table) => boolean): boolean {
  return test(table) || nested.some(({ plan }) => anyTable(plan, test));
}
