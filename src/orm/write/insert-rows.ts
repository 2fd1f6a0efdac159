import { NotLoadedError, RuleViolationError } from '../../domain/errors';
import type { RowChange } from '../../domain/pending/unsaved-rows';
import { valueAt } from '../../domain/shape/property-bags';
import { typeOf, type Column, type Table } from '../../schema/table';
import { isLeftToDatabase } from './generated-values';
import { skippedError } from './missed-rows';
import { valueReader, type ValueSource } from './row-values';
import type { Write } from './save-call';
import { resultOf, send } from './send';
import { insertSql, MAX_PARAMETERS, type Row } from './statements';
import { duplicateChecks } from './unseen-duplicates';

/** Inserts rows of one table in their order, which gives serial keys theirs. */
export async function insertRows(
  write: Write,
  table: Table,
  changes: readonly RowChange[],
  source: ValueSource,
): Promise<void> {
  const writable = table.columns.filter(
    (column) => column.isInsert && !column.asExpression && !column.isVirtualProperty,
  );
  const readers = writable.map((column) => valueReader(table, column, source));
  const size = Math.ceil(MAX_PARAMETERS / (writable.length + 1));

  for (let start = 0; start < changes.length; start += size) {
    const batch = changes.slice(start, start + size);
    for (const change of batch) refuseUnread(change);
    const all = batch.map((change) => readers.map((read) => read(change)));
    const isSet = writable.map((_column, at) => all.some((row) => row[at] !== undefined));
    const columns = writable.filter((_column, at) => isSet[at]);
    const rows =
      columns.length === writable.length ? all : all.map((row) => row.filter((_value, at) => isSet[at]));
    const sent = (column: Column): ((row: Row) => unknown) => {
      const at = columns.indexOf(column);
      return (row) => row[at];
    };

    // No more than is needed, since a role may have the right to insert a column and not to read it.
    const returning = table.columns.filter((column) => {
      if (column.isVirtual || column.isVirtualProperty) return false;
      const [valueOf, mayRespell] = [sent(column), respeller(column)];
      const isReadable = column.isSelect || column.default !== undefined || column.isGenerated;
      return isReadable && rows.some((row) => isLeftToDatabase(valueOf(row)) || mayRespell(valueOf(row)));
    });
    const checks = duplicateChecks(table, batch);
    const { records, affected } = await send(
      write,
      insertSql(table, columns, rows, returning, checks),
      batch.map(({ state }) => state),
    );
    if (affected !== batch.length) throw skippedError(table);
    const violations = checks.flatMap((check, at) =>
      batch.filter((_row, index) => records[index][`broken${at}`]).map((row) => check.violationOf(row)),
    );
    if (violations.length > 0) throw new RuleViolationError(violations);

    returning.forEach((column, at) => {
      const valueOf = sent(column);
      batch.forEach((change, index) =>
        source.generated.putResult(
          change,
          column,
          valueOf(rows[index]),
          resultOf(records[index], returning, at),
        ),
      );
    });
    // An absent part must be known to be absent. Other relations stay as TypeORM leaves them.
    const isPart = (column: Column): boolean => table.parts.some((part) => part.column === column);
    for (const column of writable.filter(
      (own) => own.isNullable && !returning.includes(own) && (!own.isVirtual || isPart(own)),
    )) {
      const valueOf = sent(column);
      batch.forEach(
        (change, index) => valueOf(rows[index]) === undefined && source.generated.put(change, column, null),
      );
    }
  }
}

function refuseUnread({ state, values }: RowChange): void {
  const missing = state.unread.find(
    ({ path }) =>
      valueAt(values, path) === undefined && !state.shape.fieldsByProperty.get(path[0])?.generated,
  );
  if (!missing) return;
  throw new NotLoadedError(
    `This ${state.shape.name} copies one that was loaded without "${missing.path.join('.')}". Give it a value there, or select that column.`,
  );
}

/** Tells whether the database may keep a value otherwise than it was sent. */
function respeller(column: Column): (value: unknown) => boolean {
  const type = typeOf(column);
  if (/^(text|citext|boolean|enum|jsonb?|bytea)$/.test(type)) return () => false;
  if (type === 'character varying') return (value) => typeof value === 'string' && value.endsWith(' ');
  if (type === 'uuid')
    return (value) => typeof value === 'string' && (value.length !== 36 || value !== value.toLowerCase());
  if (/^(smallint|integer|double precision)$/.test(type)) return (value) => typeof value === 'string';
  if (type.startsWith('timestamp')) return (value) => value !== null && (column.precision ?? 6) < 3;
  return (value) => value !== null;
}
