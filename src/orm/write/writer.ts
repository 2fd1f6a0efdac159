import type { EntityManager, QueryRunner, SaveOptions } from 'typeorm';
import { violationsOf } from '../../domain/check-changes';
import type { EntityState } from '../../domain/entity-state';
import { RuleViolationError } from '../../domain/errors';
import { type PendingChanges, pendingChanges, removalOf } from '../../domain/pending-changes';
import { withParts } from '../../domain/walk';
import { stateOf } from '../../mapping/shape-of';
import { contextOf, withRunner } from '../context';
import { explainRace } from '../database-errors';
import { completeAggregates } from './completion';
import { Listeners } from './listeners';
import { cascadeBefore, hasCascades, saveRelationsAfter } from './plain-relations';
import { assertWritable, missingParts } from './preconditions';
import { remember } from './remember';
import { writeRows } from './row-writer';
import { softRemoval } from './soft-removal';
import { inTurn } from './turns';
import type { Write, WriteMode } from './write';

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
  const allRoots = (): EntityState[] => [...new Set(given.flatMap(withParts))];
  const keys = manager.queryRunner ? [...allRoots(), manager.queryRunner] : allRoots();

  await inTurn(keys, async (turn) => {
    const roots = allRoots();
    for (const root of roots) assertWritable(context, root, mode, manager.queryRunner);
    if (!roots.some((root) => mode !== 'save' || hasCascades(context, root) || pendingChanges(root))) return;

    await inTransaction(manager, options, async (runner) => {
      const write: Write = { context, runner, mode, turn };
      const listeners = new Listeners(write, options.listeners !== false);
      if (mode === 'save') await cascadeBefore(write, roots);
      const changes = await prepare(write, listeners, () =>
        mode === 'softRemove' || mode === 'recover' ? given : allRoots(),
      );

      const written = await writeRows(write, changes);
      const events = remember(write, changes, written);
      if (mode === 'save') await saveRelationsAfter(write, roots, changes);
      await listeners.after(changes);
      await context.listeners.notifyInTransaction(events, runner.manager, turn);
    });
  });
}

/**
 * Captures the changes once nothing more needs loading and every listener has had its say. Both can alter what
 * there is to write, as can the caller meanwhile, so the last capture and the check happen with no wait between.
 */
async function prepare(
  write: Write,
  listeners: Listeners,
  roots: () => EntityState[],
): Promise<PendingChanges[]> {
  const { context, mode } = write;
  const capture = (root: EntityState): PendingChanges | undefined => {
    assertWritable(context, root, mode, write.runner);
    if (mode === 'save') return pendingChanges(root);
    return mode === 'remove' ? removalOf(root) : softRemoval(write, root);
  };

  for (;;) {
    const changes = roots().flatMap((root) => capture(root) ?? []);
    const unfinished = completeAggregates(write, changes) ?? listeners.before(changes);
    if (unfinished) {
      await unfinished;
      continue;
    }
    const violations =
      mode === 'save' ? changes.flatMap((own) => [...missingParts(own), ...violationsOf(own)]) : [];
    if (violations.length > 0) throw new RuleViolationError(violations);
    return changes;
  }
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
