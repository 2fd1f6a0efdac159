import type { EntityManager, QueryRunner, SaveOptions } from 'typeorm';
import { pendingChanges } from '../../domain/pending/unsaved-rows';
import type { EntityState } from '../../domain/state/entity-state';
import { withParts, withStoredParts } from '../../domain/state/walk';
import { stateOf } from '../../mapping/shape-of';
import { contextOf, withRunner } from '../context/context';
import { explainRace } from '../refusals/database-errors';
import { inTurn } from '../transactions/turns';
import { notifyInTransaction } from './change-events';
import { Listeners } from './entity-events';
import { cascadeBefore, hasCascades, saveRelationsAfter } from './plain-relations';
import { assertWritable } from './preconditions';
import { prepare } from './prepare';
import { remember } from './remember';
import type { Write, WriteMode } from './save-call';
import { writeRows } from './statement-order';

export type { WriteMode };

/** The one way that roots are written, whether the call came through `aggregates()` or TypeORM. */
export async function persist(
  manager: EntityManager,
  mode: WriteMode,
  entities: readonly object[],
  options: SaveOptions = {},
): Promise<void> {
  const context = contextOf(manager);
  const given = entities.map(stateOf);
  const withOwned =
    { save: withParts, remove: withStoredParts }[mode as string] ??
    ((root: EntityState): EntityState[] => [root]);
  const allRoots = (): EntityState[] => [...new Set(given.flatMap(withOwned))];

  await inTurn(manager.queryRunner, allRoots(), async (turn) => {
    const roots = allRoots();
    for (const root of roots) assertWritable(context, root, mode, manager.queryRunner);
    if (!roots.some((root) => mode !== 'save' || hasCascades(context, root) || pendingChanges(root))) return;

    await inTransaction(manager, options, async (runner) => {
      const write: Write = { context, runner, mode, turn };
      const listeners = new Listeners(write, options.listeners !== false);
      if (mode === 'save') await cascadeBefore(write, roots);
      const changes = await prepare(write, listeners, allRoots);

      const written = await writeRows(write, changes);
      const events = remember(write, changes, written);
      if (mode === 'save') await saveRelationsAfter(write, roots, changes);
      await listeners.after(changes);
      await notifyInTransaction(write, events);
    });
  });
}

/** Always a transaction, even with `transaction: false`; inside the caller's it is a savepoint. */
function inTransaction(
  manager: EntityManager,
  { data }: SaveOptions,
  work: (runner: QueryRunner) => Promise<void>,
): Promise<void> {
  return withRunner(manager, 'write', async (runner) => {
    const outerData = runner.data;
    if (data) runner.data = data as QueryRunner['data'];
    try {
      await runner.manager.transaction(() => work(runner));
    } catch (error) {
      throw explainRace(error);
    } finally {
      runner.data = outerData;
    }
  });
}
