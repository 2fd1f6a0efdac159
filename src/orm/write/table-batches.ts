import type { QueryResult } from 'typeorm';
import { homeOf } from '../../domain/changes/admission';
import { keyText } from '../../domain/changes/read-input';
import type { RowChange } from '../../domain/pending/unsaved-rows';
import type { EntityState } from '../../domain/state/entity-state';
import type { Column, Relation, Table } from '../../schema/table';
import { keyParameter } from '../read/keys';
import { staleError, storedKey } from '../read/late-load';
import type { Sql } from '../read/root-query';
import { explainWrite, type Written } from '../refusals/database-errors';
import type { Generated } from './generated-values';
import type { NewRows } from './new-rows';
import { changedColumns, valueReader } from './row-values';
import type { Write } from './save-call';
import { insertSql, lockSql, type Row, updateSql } from './statements';

type DatabaseRow = Record<string, unknown>;

interface Batch {
  readonly columns: readonly Column[];
  readonly changes: RowChange[];
  readonly rows: Row[];
}

/** Bounds the size of one statement. */
const BATCH_ROWS = 10_000;

/** Writes rows of one table, with one statement for all the rows that set the same columns. */
export class TableBatches {
  constructor(
    private readonly write: Write,
    private readonly table: Table,
    private readonly generated: Generated,
    private readonly newRows: NewRows,
  ) {}

  async lock(roots: readonly EntityState[]): Promise<void> {
    const { table } = this;
    const keys = roots.map((root) => keyParameter(table, storedKey(root)));
    const { records } = await this.run(lockSql(table, keys, this.write.mode === 'remove'), { states: roots });
    const versions = new Map(
      records.map((record) => [this.keyOf(record), record[table.version?.databaseName ?? '']]),
    );
    const stale = roots.find(
      (root) => versions.get(keyText(table.shape, storedKey(root))) !== root.stored?.values.version,
    );
    if (stale) throw staleError(stale);
  }

  async insert(changes: readonly RowChange[]): Promise<void> {
    const { table, generated } = this;
    const { metadata } = table;
    const writable = metadata.columns.filter((column) => column.isInsert && !column.asExpression);
    const readers = writable.map((column) => valueReader(table, column, generated, this.newRows));
    const nullByDefault = writable.map(
      (column) => column.isNullable && column.default === undefined && !column.isGenerated,
    );
    // An absent part must be known to be absent. Other relations stay as TypeORM leaves them.
    const showsNull = writable.map(
      (column) => !column.isVirtual || table.parts.some((part) => part.column === column),
    );
    const batches: Batch[] = [];
    const open = new Map<string, Batch>();

    for (const change of changes) {
      const row: unknown[] = [];
      let omitted = '';
      for (let i = 0; i < readers.length; i++) {
        const value = readers[i](change);
        if (value === undefined && !nullByDefault[i]) omitted += `,${i},`;
        else row.push(value ?? null);
        if (value === undefined && nullByDefault[i] && showsNull[i]) generated.put(change, writable[i], null);
      }
      // Serial keys give items their order, so rows must not overtake one another.
      if (table.shape.key.kind === 'increment' && !open.has(omitted)) open.clear();
      const columns = (): Column[] => writable.filter((_column, i) => !omitted.includes(`,${i},`));
      addRow(batches, open, omitted, columns, change, row);
    }

    for (const { columns, changes: batch, rows } of batches) {
      const returning = metadata.columns.filter(
        (column) =>
          !columns.includes(column) && !column.isVirtual && !column.isVirtualProperty && column.isSelect,
      );
      const states = batch.map(({ state }) => state);
      const { records } = await this.run(insertSql(table, columns, rows, returning), {
        states,
        columns,
        rows,
      });
      records.forEach((record, index) => this.keep(batch[index], returning, record));
    }
  }

  async update(changes: readonly RowChange[], asRoots: boolean): Promise<void> {
    // A node of a tree has a version column too, but only the root's counts.
    const table = asRoots ? this.table : { ...this.table, version: undefined };
    const batches: Batch[] = [];
    const open = new Map<string, Batch>();
    for (const change of changes) {
      const columns = changedColumns(table, change);
      const { state } = change;
      if (columns.length === 0 && !asRoots) continue;
      const guards = [
        keyParameter(table, storedKey(state)),
        ...(asRoots ? [state.stored?.values.version] : []),
      ];
      const values = columns.map(
        (column) => valueReader(table, column, this.generated, this.newRows)(change) ?? null,
      );
      const name = columns.map((column) => column.databaseName).join();
      addRow(batches, open, name, () => columns, change, [...guards, ...values]);
    }

    const computed = table.metadata.columns.filter(
      (column) =>
        column === table.version || (column.isSelect && (column.isUpdateDate || column.asExpression)),
    );
    for (const batch of batches) {
      const records = await this.updateBatch(table, batch, computed);
      batch.changes.forEach((change, index) => {
        const record = records[index];
        if (!record) throw staleError(homeOf(change.state) ?? change.state);
        this.keep(change, computed, record);
      });
    }
  }

  /** Sets the foreign keys that went in as null, once the rows that they refer to are in. */
  async link(links: readonly (RowChange & { readonly relation: Relation })[]): Promise<void> {
    const table = { ...this.table, version: undefined };
    for (const relation of new Set(links.map((link) => link.relation))) {
      const own = links.filter((link) => link.relation === relation);
      const columns = relation.joinColumns;
      const readers = columns.map((column) => valueReader(table, column, this.generated, this.newRows));
      const rows = own.map((change) => [
        keyParameter(table, this.generated.keyOf(change.state)),
        ...readers.map((read) => read(change) ?? null),
      ]);
      const states = own.map(({ state }) => state);
      await this.run(updateSql(table, columns, rows, []), { states });
    }
  }

  /** Gives each change's record, or `undefined` where the statement found no such row. */
  private async updateBatch(
    table: Table,
    { columns, changes, rows }: Batch,
    computed: readonly Column[],
  ): Promise<(DatabaseRow | undefined)[]> {
    const states = changes.map(({ state }) => state);
    const send = (returning: readonly Column[]): Promise<QueryResult<DatabaseRow>> =>
      this.run(updateSql(table, columns, rows, returning), { states, columns, rows });
    if (states.length === 1) {
      // One row needs no key to tell it from the others, and most updates then return nothing at all.
      const { records, affected } = await send(computed);
      return [affected ? (records.at(0) ?? {}) : undefined];
    }
    const { records } = await send([table.key, ...computed]);
    const byKey = new Map(records.map((record) => [this.keyOf(record), record]));
    return states.map((state) => byKey.get(keyText(table.shape, storedKey(state))));
  }

  private keep(change: RowChange, columns: readonly Column[], record: DatabaseRow): void {
    for (const column of columns) this.generated.put(change, column, this.hydrate(column, record));
  }

  private keyOf(record: DatabaseRow): string {
    return keyText(this.table.shape, this.hydrate(this.table.key, record));
  }

  private hydrate(column: Column, record: DatabaseRow): unknown {
    return this.write.context.dataSource.driver.prepareHydratedValue(record[column.databaseName], column);
  }

  private async run({ sql, parameters }: Sql, written: Written): Promise<QueryResult<DatabaseRow>> {
    try {
      return await this.write.runner.query(sql, parameters as unknown[], true);
    } catch (error) {
      throw explainWrite(error, this.write.context, this.table, written);
    }
  }
}

function addRow(
  batches: Batch[],
  open: Map<string, Batch>,
  name: string,
  columns: () => readonly Column[],
  change: RowChange,
  row: Row,
): void {
  let batch = open.get(name);
  if (!batch || batch.rows.length === BATCH_ROWS) {
    batch = { columns: columns(), changes: [], rows: [] };
    open.set(name, batch);
    batches.push(batch);
  }
  batch.changes.push(change);
  batch.rows.push(row);
}
