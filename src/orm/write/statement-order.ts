import type { PendingChanges, RowChange } from '../../domain/pending/unsaved-rows';
import type { EntityState } from '../../domain/state/entity-state';
import type { Relation, Table } from '../../schema/table';
import { tableOf } from '../context/context';
import { deleteRows } from './delete-rows';
import { Generated } from './generated-values';
import { NewRows } from './new-rows';
import type { Write } from './save-call';
import { TableBatches } from './table-batches';

/**
 * Writes captured changes. Roots go first, which checks their versions and locks out other writers. Then come
 * deletes, updates and inserts, in that order, so that users' own unique indexes see a value freed before it is
 * taken. Only a row that depends on a later step waits for it.
 */
export async function writeRows(write: Write, changes: readonly PendingChanges[]): Promise<Generated> {
  const generated = new Generated();
  const tableFor = ({ shape }: EntityState): Table => tableOf(write.context, shape.type);
  let inserts = changes.flatMap((own) => own.inserts);
  const newRows = new NewRows(inserts);
  const waitingRelations = (row: RowChange): Relation[] => newRows.waitingRelations(tableFor(row.state), row);
  const isReady = (row: RowChange): boolean =>
    !newRows.waitsForOwner(row) && waitingRelations(row).length === 0;

  async function eachTable<Row extends { readonly state: EntityState }>(
    rows: readonly Row[],
    work: (writer: TableBatches, rows: Row[]) => Promise<void>,
  ): Promise<void> {
    for (const table of rows.length > 0 ? write.context.tables.values() : []) {
      const own = rows.filter(({ state }) => state.shape === table.shape);
      if (own.length > 0) await work(new TableBatches(write, table, generated, newRows), own);
    }
  }
  const update = (rows: readonly RowChange[], asRoots: boolean): Promise<void> =>
    eachTable(
      rows.filter(({ holder }) => !holder === asRoots),
      (writer, own) => writer.update(own, asRoots),
    );

  const [updates, lateUpdates] = split(
    changes.flatMap((own) => own.updates),
    isReady,
  );
  const deletes = changes.flatMap((own) => own.deletes);
  const deleteLast = deletes.length > 0 && mustDeleteLast([...updates, ...lateUpdates], deletes, tableFor);
  const stored = changes.flatMap(({ root }) => (root.stored ? { state: root } : []));
  if (stored.length > 1 || write.mode === 'remove' || lateUpdates.some(({ holder }) => !holder)) {
    await eachTable(stored, (writer, roots) => writer.lock(roots.map(({ state }) => state)));
  }
  await update(updates, true);
  if (!deleteLast) await deleteRows(write, deletes);
  await update(updates, false);

  const unlinked: (RowChange & { relation: Relation })[] = [];
  while (inserts.length > 0) {
    let [wave, rest] = split(inserts, isReady);
    if (wave.length === 0) {
      // The rows refer to one another in a circle. Some go in with a null key, which is set afterwards.
      const canWait = (row: RowChange): boolean =>
        waitingRelations(row).every(({ isNullable }) => isNullable);
      [wave, rest] = split(inserts, (row) => !newRows.waitsForOwner(row) && canWait(row));
      if (wave.length === 0) [wave, rest] = split(inserts, (row) => !newRows.waitsForOwner(row));
      for (const row of wave)
        for (const relation of waitingRelations(row)) unlinked.push({ ...row, relation });
    }
    await eachTable(wave, (writer, rows) => writer.insert(rows));
    newRows.inserted(wave);
    inserts = rest;
  }
  await eachTable(unlinked, (writer, rows) => writer.link(rows));
  await update(lateUpdates, true);
  await update(lateUpdates, false);
  if (deleteLast) await deleteRows(write, deletes);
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

function split<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  const [yes, no]: [T[], T[]] = [[], []];
  for (const item of items) (test(item) ? yes : no).push(item);
  return [yes, no];
}
