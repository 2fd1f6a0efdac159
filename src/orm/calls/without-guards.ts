import type { EntityManager, QueryRunner } from 'typeorm';
import { managerOf, type Source } from '../context/context';
import { allOrNone } from '../transactions/all-or-none';
import { aloneUnderLock } from '../transactions/under-lock';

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
  const manager = managerOf(source);
  const run = async (runner: QueryRunner): Promise<Result> => {
    const step = (by: number): unknown => unguarded.set(runner, (unguarded.get(runner) ?? 0) + by);
    step(1);
    try {
      return await work(runner.manager);
    } finally {
      step(-1);
    }
  };
  return aloneUnderLock(manager.queryRunner, () => allOrNone(manager, run));
}

export function isUnguarded(runner: QueryRunner | undefined): boolean {
  return runner !== undefined && (unguarded.get(runner) ?? 0) > 0;
}
