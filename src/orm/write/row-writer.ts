import type { EntityState } from '../../domain/entity-state';
import { UsageError } from '../../domain/errors';
import type { PendingChanges, RowChange } from '../../domain/pending-changes';
import type { Table } from '../../schema/table';
import { tableOf } from '../context';
import { Generated, referencesOf } from './row-values';
import { TableWriter } from './table-writer';
import type { Write } from './write';

/**
 * Writes captured changes. Roots go first, which checks their versions and locks out other writers. Then come
 * deletes, updates and inserts, in that order, so that users' own unique indexes see a value freed before it is
 * taken. Only a row that depends on a later step waits for it.
 */
export async function writeRows(write: Write, changes: readonly PendingChanges[]): Promise<Generated> {
  const generated = new Generated();
  const tableFor = (state: EntityState): Table => tableOf(write.context, state.shape.type);
  const eachTable = async <T>(
    items: readonly T[],
    stateOf: (item: T) => EntityState,
    work: (writer: TableWriter, items: T[]) => Promise<void>,
  ): Promise<void> => {
    if (items.length === 0) return;
    for (const table of write.context.tables.values()) {
      const own = items.filter((item) => stateOf(item).shape === table.shape);
      if (own.length > 0) await work(new TableWriter(write, table, generated), own);
    }
  };
  const update = async (rows: readonly RowChange[], asRoots: boolean): Promise<void> =>
    eachTable(
      rows.filter(({ holder }) => !holder === asRoots),
      stateOfRow,
      (writer, own) => writer.update(own, asRoots),
    );
  const remove = (states: readonly EntityState[]): Promise<void> =>
    eachTable(
      states,
      (state) => state,
      (writer, own) => writer.delete(own),
    );

  let inserts = changes.flatMap((own) => own.inserts);
  const unwritten = new Set(inserts.map(stateOfRow));
  const isReady = (row: RowChange): boolean =>
    referencesOf(tableFor(row.state), row).every((other) => other === row.state || !unwritten.has(other));
  const [updates, lateUpdates] = split(
    changes.flatMap((own) => own.updates),
    isReady,
  );
  const deletes = changes.flatMap((own) => own.deletes);
  const deleteLast = deletes.length > 0 && mustDeleteLast([...updates, ...lateUpdates], deletes, tableFor);

  const stored = changes.map(({ root }) => root).filter((root) => root.stored);
  if (stored.length > 1 || write.mode === 'remove' || lateUpdates.some(({ holder }) => !holder)) {
    await eachTable(
      stored,
      (root) => root,
      (writer, roots) => writer.lock(roots),
    );
  }
  await update(updates, true);
  if (!deleteLast) await remove(deletes);
  await update(updates, false);

  while (inserts.length > 0) {
    const [wave, rest] = split(inserts, isReady);
    if (wave.length === 0)
      throw new UsageError('New rows refer to one another in a circle. Save one of them first.');
    await eachTable(wave, stateOfRow, (writer, rows) => writer.insert(rows));
    for (const { state } of wave) unwritten.delete(state);
    inserts = rest;
  }
  await update(lateUpdates, true);
  await update(lateUpdates, false);
  if (deleteLast) await remove(deletes);
  return generated;
}

/** Whether an update takes a row out from under a deleted one, or changes a foreign key to the deleted rows' table. */
function mustDeleteLast(
  updates: readonly RowChange[],
  deletes: readonly EntityState[],
  tableFor: (state: EntityState) => Table,
): boolean {
  const deleted = new Set(deletes);
  const deletedTables = new Set(deletes.map((state) => tableFor(state).metadata));
  return updates.some(({ state, changed }) => {
    const owner = state.stored?.holder?.owner;
    if (owner && deleted.has(owner)) return true;
    return tableFor(state).metadata.relationsWithJoinColumns.some(
      ({ inverseEntityMetadata, propertyName, joinColumns }) =>
        deletedTables.has(inverseEntityMetadata) &&
        changed.some(({ property }) => property === propertyName || property === joinColumns[0].propertyName),
    );
  });
}

function stateOfRow({ state }: RowChange): EntityState {
  return state;
}

function split<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  const [yes, no]: [T[], T[]] = [[], []];
  for (const item of items) (test(item) ? yes : no).push(item);
  return [yes, no];
}
