import { columnName, type Column, type Table } from '../../schema/table';

/** Each row's primary key, as parameters. */
type Keys = readonly (readonly unknown[])[];

export function hasKeySql(table: Table, keys: Keys, parameters: unknown[], alias = 't'): string {
  const columns = table.keys.map((column) => `${alias}.${columnName(column)}`);
  if (columns.length === 1) return `${columns[0]} = ANY($${parameters.push(keys.map(([key]) => key))})`;
  return `(${columns.join(', ')}) IN (SELECT * FROM ${keyListSql(table, keys, parameters)} k)`;
}

export function keyListSql(table: Table, keys: Keys, parameters: unknown[]): string {
  const arrays = table.keys.map((column, index) =>
    typedArraySql(
      table,
      column,
      keys.map((key) => key[index]),
      parameters,
    ),
  );
  return `unnest(${arrays.join(', ')})`;
}

/** Adds a parameter that is an array of the column's type. */
export function typedArraySql(
  table: Table,
  column: Column,
  values: readonly unknown[],
  parameters: unknown[],
): string {
  return `coalesce($${parameters.push(values)}, ARRAY(${noValuesOf(table, column)}))`;
}

/** A query that has a column's type. A cast would need the type's name, and could cut a long value short. */
export function noValuesOf(table: Table, column: Column): string {
  return `SELECT ${columnName(column)} FROM ${table.name} WHERE false`;
}
