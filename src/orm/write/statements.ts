import { type Column, columnName, type Table, typeOf } from '../../schema/table';
import type { Sql } from '../read/root-query';
import { toParameter } from '../typeorm/pg-values';

/** Values in the form that TypeORM's driver prepares, one for each column of the statement. */
export type Row = readonly unknown[];

export function insertSql(
  table: Table,
  columns: readonly Column[],
  rows: readonly Row[],
  returning: readonly Column[],
): Sql {
  const into = `INSERT INTO ${table.name}`;
  const back = returningSql(returning, '');
  if (columns.length === 0) {
    return { sql: `${into} SELECT FROM generate_series(1, $1)${back}`, parameters: [rows.length] };
  }
  const names = columns.map(columnName).join(', ');
  const { from, value, parameters } = source(table, columns, rows);
  const values = columns.map((_column, index) => value(index)).join(', ');
  return {
    sql: `${into} (${names}) ${from ? `SELECT ${values} FROM ${from}` : `VALUES (${values})`}${back}`,
    parameters,
  };
}

/** Each row starts with its key and, for a root, the version that it must still have. */
export function updateSql(
  table: Table,
  columns: readonly Column[],
  rows: readonly Row[],
  returning: readonly Column[],
): Sql {
  const { key, version, metadata, owners } = table;
  const guards = version ? [key, version] : [key];
  const { from, value, parameters } = source(table, [...guards, ...columns], rows);
  const sets = columns.map((column, index) => `${columnName(column)} = ${value(guards.length + index)}`);
  const conditions = guards.map((column, index) => `t.${columnName(column)} = ${value(index)}`);

  if (version) {
    sets.push(`${columnName(version)} = t.${columnName(version)} + 1`);
    // A node that TypeORM loaded from the middle of a tree looks like a root, and must not be saved as one.
    conditions.push(...owners.map(({ column }) => `t.${columnName(column)} IS NULL`));
  }
  const { updateDateColumn } = metadata;
  if (updateDateColumn && !columns.includes(updateDateColumn))
    sets.push(`${columnName(updateDateColumn)} = now()`);
  // The planner cannot see how few rows the JSON holds; the keys as an array keep it on the index.
  if (from) conditions.push(`t.${columnName(key)} = ANY($${parameters.push(rows.map(([id]) => id))})`);

  const sql =
    `UPDATE ${table.name} t SET ${sets.join(', ')}${from ? ` FROM ${from}` : ''} ` +
    `WHERE ${conditions.join(' AND ')}${returningSql(returning, 't.')}`;
  return { sql, parameters };
}

/** Gives the number of rows deleted from each table, as `counts`. */
export function deleteSql(tables: readonly (readonly [Table, readonly unknown[]])[]): Sql {
  const deletes = tables.map(
    ([{ name, key }], i) =>
      `deleted_${i} AS (DELETE FROM ${name} WHERE ${columnName(key)} = ANY($${i + 1}) RETURNING 1)`,
  );
  const counts = tables.map((_table, i) => `(SELECT count(*)::int FROM deleted_${i})`);
  const sql = `WITH ${deletes.join(', ')} SELECT ARRAY[${counts.join(', ')}] AS counts`;
  return { sql, parameters: tables.map(([, keys]) => keys) };
}

/** Locks roots in the order of their keys, and reads their versions. */
export function lockSql(table: Table, keys: readonly unknown[], forRemoval: boolean): Sql {
  const key = columnName(table.key);
  const conditions = [
    `${key} = ANY($1)`,
    ...table.owners.map(({ column }) => `${columnName(column)} IS NULL`),
  ];
  const sql =
    `SELECT ${key}, ${columnName(table.version as Column)} FROM ${table.name} WHERE ${conditions.join(' AND ')} ` +
    `ORDER BY ${key} FOR ${forRemoval ? 'UPDATE' : 'NO KEY UPDATE'}`;
  return { sql, parameters: [keys] };
}

function returningSql(columns: readonly Column[], prefix: string): string {
  return columns.length
    ? ` RETURNING ${columns.map((column) => prefix + columnName(column)).join(', ')}`
    : '';
}

/**
 * One row travels as plain parameters. Several travel as one JSON parameter, which PostgreSQL reads with the
 * table's own row type: no limit on parameters, and no cast that could cut a long value short. The type comes
 * from a subquery because a table's name, `line` say, may also name a built-in type.
 */
function source(
  table: Table,
  columns: readonly Column[],
  rows: readonly Row[],
): { from: string | undefined; value: (index: number) => string; parameters: unknown[] } {
  if (rows.length === 1)
    return { from: undefined, value: (index) => `$${index + 1}`, parameters: [...rows[0]] };

  const names = columns.map((column) => column.databaseName);
  const encoders = columns.map((column) => (['json', 'jsonb'].includes(typeOf(column)) ? embedJson : asText));
  const records = rows.map((row) => {
    const record: Record<string, unknown> = {};
    for (let i = 0; i < names.length; i++) if (row[i] !== null) record[names[i]] = encoders[i](row[i]);
    return record;
  });
  return {
    from: `json_populate_recordset((SELECT guarded_row FROM ${table.name} guarded_row WHERE false), $1) r`,
    value: (index) => `r.${columnName(columns[index])}`,
    parameters: [JSON.stringify(records)],
  };
}

function embedJson(value: unknown): unknown {
  return JSON.parse(value as string);
}

function asText(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || Number.isSafeInteger(value)) return value;
  const parameter = toParameter(value);
  return Buffer.isBuffer(parameter) ? `\\x${parameter.toString('hex')}` : parameter;
}
