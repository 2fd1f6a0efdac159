import type { QueryRunner } from 'typeorm';
import { refusal, UsageError } from '../../domain/errors';
import { type Entity, MAX_DEPTH, type Values } from '../../domain/shape';
import { StateLink } from '../../domain/state-link';
import { clearOwned, trackLoaded } from '../../domain/tracking';
import { walk, withParts } from '../../domain/walk';
import type { Table } from '../../schema/table';
import { databaseError } from '../database-errors';
import { logOf } from '../transaction-log';
import { blankEntity, type TextParser, textParserOf } from '../typeorm-internals';
import { loadReferences, referencesToLoad } from './references';
import type { Cells, Nested, Plan } from './select-plan';

type Row = Cells | readonly [Cells, ...unknown[]];
type TreeRow = readonly [key: string, parent: string, depth: number, row: Row];

/** Runs a statement that selects `plan.sql` as `row`, and makes whole aggregates of the result. */
export async function loadRoots(
  runner: QueryRunner,
  plan: Plan,
  sql: string,
  parameters: readonly unknown[],
): Promise<Entity[]> {
  const rows = await select<{ row: Row }>(runner, sql, parameters);
  const hydrator = new Hydrator(await textParserOf(runner));
  const roots = rows.map(({ row }) => hydrator.entity(plan, row));
  for (const [table, entities] of hydrator.withReferences) await loadReferences(runner, table, entities);

  const { shape, metadata } = plan.table;
  const hasListeners =
    runner.dataSource.subscribers.some((subscriber) => 'afterLoad' in subscriber) || hasAfterLoad(plan);
  // The load event starts the tracking, as it does for TypeORM's own find, before the entity's listeners run.
  if (hasListeners) await runner.broadcaster.broadcast('Load', metadata, roots);

  const log = logOf(runner);
  for (const root of roots) {
    const state = trackLoaded(shape, root, true);
    if (!hasListeners && !log) continue;
    for (const top of withParts(state)) {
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

export async function select<T>(
  runner: QueryRunner,
  sql: string,
  parameters: readonly unknown[],
): Promise<T[]> {
  try {
    return (await runner.query(sql, parameters as unknown[])) as T[];
  } catch (error) {
    const code = databaseError(error)?.code;
    if (!code?.startsWith('22')) throw error;
    throw new UsageError(`A value in the filter does not fit its column (SQLSTATE ${code}).`, {
      cause: error,
    });
  }
}

function hasAfterLoad({ table, nested }: Plan): boolean {
  return (
    table.metadata.listeners.some(({ type }) => type === 'after-load') ||
    nested.some(({ plan }) => hasAfterLoad(plan))
  );
}

class Hydrator {
  readonly withReferences = new Map<Table, Entity[]>();
  readonly foreignKeys = new Map<Entity, Values>();

  constructor(private readonly parse: TextParser) {}

  entity({ table, columns, foreignKeys, nested }: Plan, row: Row): Entity {
    const entity = blankEntity(table.metadata);
    const cells = (nested.length ? row[0] : row) as Cells;
    clearOwned(table.shape, entity);
    for (const { read, set } of columns) set(entity, read(cells, this.parse));
    for (let i = 0; i < nested.length; i++) {
      entity[nested[i].link.shape.property] = this.nested(nested[i], row[i + 1]);
    }

    if (foreignKeys.length) {
      const keys = foreignKeys.map(
        ({ column, read }) => [column.databaseName, read(cells, this.parse)] as const,
      );
      this.foreignKeys.set(entity, Object.fromEntries(keys));
    }
    if (referencesToLoad(table).length && !this.withReferences.get(table)?.push(entity)) {
      this.withReferences.set(table, [entity]);
    }
    return entity;
  }

  private nested({ link, plan, tree }: Nested, value: unknown): Entity | Entity[] | null {
    if (!('item' in link)) return value === null ? null : this.entity(plan, value as Row);
    if (value === null) return [];
    if (!tree) return (value as Row[]).map((row) => this.entity(plan, row));

    const top: Entity[] = [];
    const childrenOf = new Map<string, Entity[]>();
    for (const [key, parent, depth, row] of (value as TreeRow[]).sort((a, b) => a[2] - b[2])) {
      if (depth > MAX_DEPTH) {
        throw refusal(
          'max-depth',
          link.shape.name,
          `is stored more than ${MAX_DEPTH} levels deep, or as a cycle`,
        );
      }
      const node = this.entity(plan, row);
      childrenOf.set(key, (node[link.shape.property] = []));
      (depth === 1 ? top : childrenOf.get(parent))?.push(node);
    }
    return top;
  }
}
