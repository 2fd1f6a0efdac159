import type { EntityManager, EntityMetadata, QueryRunner } from 'typeorm';
import { ReadOnlyError } from '../domain/errors';
import type { Table } from '../schema/table';
import { contextOf, managerOf, type Source } from './context/context';
import { allOrNone } from './transactions/all-or-none';

const unguarded = new WeakMap<QueryRunner, number>();

/**
 * For migration scripts: runs `work` in a transaction whose manager may `insert`, `update`, `upsert` and `delete`
 * guarded rows directly. Only the rules that the database holds are checked, no change event is sent, and
 * a root's version moves only if you update the root.
 */
export async function withoutGuards<Result>(
  source: Source,
  work: (manager: EntityManager) => Promise<Result>,
): Promise<Result> {
  return allOrNone(managerOf(source), async (runner) => {
    const step = (by: number): unknown => unguarded.set(runner, (unguarded.get(runner) ?? 0) + by);
    step(1);
    try {
      return await work(runner.manager);
    } finally {
      step(-1);
    }
  });
}

export function isUnguarded(runner: QueryRunner | undefined): boolean {
  return runner !== undefined && (unguarded.get(runner) ?? 0) > 0;
}

export function refuseDirectWrite(metadata: EntityMetadata, runner: QueryRunner | undefined): void {
  const table = contextOf(metadata.dataSource.manager).tables.get(metadata.target);
  if (table && !isUnguarded(runner)) throw directWriteError(table);
}

export function directWriteError(table: Table): ReadOnlyError {
  const [{ name }, root] = [table.shape, rootOf(table).shape.name];
  const owner = table.owners[0]?.owner.shape.name;
  return new ReadOnlyError(
    `${name} rows cannot be written directly, since that would skip the rules of ${owner ?? name}. ` +
      `Load the ${root}, change it through its methods, and save or remove it. ` +
      `A migration script can use withoutGuards().`,
  );
}

function rootOf(table: Table): Table {
  const link = table.owners.find(({ owner }) => owner !== table);
  return link ? rootOf(link.owner) : table;
}
