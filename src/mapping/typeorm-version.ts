import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { DataSource } from 'typeorm';
import { MappingError } from '../domain/errors';

/** Refuses a TypeORM whose internals this library has not been tested against. */
export function checkTypeormVersion(version = installedVersion()): void {
  const [major, minor, patch] = version?.split(/[.-]/).map(Number) ?? [1];
  if (major === 1 || (major === 0 && minor === 3 && patch >= 20)) return;
  throw new MappingError(`typeorm-guarded needs TypeORM 0.3.20 to 1.x, and ${version} is installed.`);
}

/** The data source of a manager, a query runner or an entity's metadata, which TypeORM 0.3 calls its connection. */
export function dataSourceOf(holder: object): DataSource {
  const { dataSource } = holder as { dataSource?: DataSource };
  return dataSource ?? (holder as { connection: DataSource }).connection;
}

/** Not known in a bundle. */
function installedVersion(): string | undefined {
  try {
    const manifest = readFileSync(join(dirname(require.resolve('typeorm')), 'package.json'), 'utf8');
    return (JSON.parse(manifest) as { version?: string }).version;
  } catch {
    return undefined;
  }
}
