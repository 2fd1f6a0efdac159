import type {} from '../../domain/changes/admission';
import { ReadOnlyError } from '../../domain/errors';
import type { RowChange } from '../../domain/pending/unsaved-rows';
import { equalValues } from '../../domain/shape/values';
import type { EntityState } from '../../domain/state/entity-state';
import { homeOf } from '../../domain/state/home';
import type { Column, Table } from '../../schema/table';
import { rowKey } from '../read/keys';
import { staleError } from '../read/late-load';
import type { Write } from './save-call';
import { resultOf, type DatabaseRow } from './send';
import { isRootSql, resultColumns, ROW_INDEX, selectSql } from './statements';

/**
 * Explains why a statement passed over stored rows. It is another writer's doing only if a row has gone or its
 * version has moved. Otherwise the database chose not to write it, and trying again would not help.
 */
export async function explainMissed(
  write: Write,
  table: Table,
  states: readonly EntityState[],
): Promise<Error> {
  const { version } = table;
  const guard = version
    ? [...resultColumns([version], 't.'), `${['true', ...isRootSql(table)].join(' AND ')} AS root`]
    : [];
  const records = await readRows(write, table, states, guard);
  const stale = states.find((state, index) => {
    const record = records.get(index);
    if (!record || !version || state.isItem) return !record;
    return !record.root || resultOf(record, [version], 0) !== state.storedVersion;
  });
  return stale ? staleError(homeOf(stale) ?? stale) : skippedError(table);
}

export function skippedError({ shape }: Table): ReadOnlyError {
  return new ReadOnlyError(
    `The database skipped a row of ${shape.name} without an error, so the save was rolled back. ` +
      `Look for a trigger that returns NULL, a rule, or a row-level security policy on its table.`,
  );
}

/** Whether the rows hold these values already, so that a trigger which drops redundant updates has lost nothing. */
export async function holdAlready(
  write: Write,
  table: Table,
  changes: readonly RowChange[],
  columns: readonly Column[],
): Promise<boolean> {
  const records = await readRows(
    write,
    table,
    changes.map(({ state }) => state),
    resultColumns(columns, 't.'),
  );
  return changes.every(({ values }, index) => {
    const record = records.get(index);
    return (
      record &&
      columns.every((column, at) => equalValues(resultOf(record, columns, at), column.getEntityValue(values)))
    );
  });
}

/** Evaluates expressions on the stored rows of entities. Gives the records by the entities' indexes. */
export async function readRows(
  write: Pick<Write, 'runner'>,
  table: Table,
  states: readonly EntityState[],
  expressions: readonly string[],
): Promise<Map<number, DatabaseRow>> {
  const { sql, parameters } = selectSql(
    table,
    states.map((state) => rowKey(table, state)),
    expressions,
  );
  const records = (await write.runner.query(sql, parameters as unknown[])) as DatabaseRow[];
  return new Map(records.map((record) => [Number(record[ROW_INDEX]), record]));
}
