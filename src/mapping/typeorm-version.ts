import type { DataSource } from 'typeorm';

/** The data source of a manager, a query runner or an entity's metadata, which TypeORM 0.3 calls its connection. */
export function dataSourceOf(holder: object): DataSource {
  const { dataSource } = holder as { dataSource?: DataSource };
  return dataSource ?? (holder as { connection: DataSource }).connection;
}
