import type { DataSource } from 'typeorm';
import { CommandUtils } from 'typeorm/commands/CommandUtils';

/** Loads a data source file exactly as the TypeORM CLI does. */
export function loadDataSourceFile(path: string): Promise<DataSource> {
  return CommandUtils.loadDataSource(path);
}
