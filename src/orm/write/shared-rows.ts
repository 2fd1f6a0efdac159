import { refusal } from '../../domain/errors';
import type { PendingChanges } from '../../domain/pending/unsaved-rows';
import type { EntityState } from '../../domain/state/entity-state';
import { commonPath } from '../../domain/state/path';
import { isSharedSql } from '../../schema/row-scope';
import { byTable } from '../context/context';
import { readRows } from './missed-rows';
import type { Write } from './save-call';

/**
 * Refuses a change to, or below, a row that two guarded owners both hold. The other owner's rules would go unchecked,
 * and its version would not rise.
 */
export async function refuseSharedRows(write: Write, changes: readonly PendingChanges[]): Promise<void> {
  if (![...write.context.tables.values()].some(({ owners }) => owners.length > 1)) return;
  const touched = new Set<EntityState>();
  const touch = (state: EntityState | undefined): void => {
    if (!state?.stored?.holder || touched.has(state)) return;
    touched.add(state);
    touch(state.stored.holder.owner);
  };
  for (const { inserts, updates, deletes, softDeletes } of changes) {
    for (const { state, holder } of [...inserts, ...updates, ...softDeletes])
      [state, holder?.owner].forEach(touch);
    deletes.forEach(touch);
  }

  for (const [table, states] of byTable(write.context, [...touched], (state) => state)) {
    if (table.owners.length < 2) continue;
    const records = await readRows(write, table, states, [
      `CASE WHEN ${isSharedSql(table)} THEN 'yes' END AS shared`,
    ]);
    const shared = states.find((_state, index) => records.get(index)?.shared);
    if (!shared) continue;
    const owners = table.owners.map(({ owner, shape }) => `${owner.shape.name}.${shape.name}`).join(' and ');
    throw refusal(
      'one-owner',
      commonPath([shared]),
      `is held by more than one of ${owners}; clear one link, or guard only one of them`,
    );
  }
}
