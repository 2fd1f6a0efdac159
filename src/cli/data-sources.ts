import { createRequire, register } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DataSource } from 'typeorm';
import type * as Jobs from '../audit';
import { UsageError } from '../domain/errors';
import { contactEntities } from '../entities/contact-entities';
import { contactMigrations } from '../migrations';
import { GuardedDataSource, LIBRARY_FOLDER } from '../orm/guarded-data-source';
import { loadDataSourceFile } from '../orm/typeorm/data-source-file';

const CONNECT_TIMEOUT_MS = 10_000;

/** Runs `work` on the contact model at `DATABASE_URL`. */
export function withContactDatabase<T>(
  schema: string | undefined,
  work: (source: DataSource) => Promise<T>,
): Promise<T> {
  const url = process.env.DATABASE_URL;
  if (!url || !/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url.replace('@/', '@localhost/'))) {
    throw new UsageError(
      `DATABASE_URL is ${url ? 'not a PostgreSQL URL' : 'not set'}. It looks like postgres://user@host:5432/database.`,
    );
  }
  return connected(
    new GuardedDataSource({
      type: 'postgres',
      url,
      schema,
      entities: contactEntities,
      migrations: contactMigrations,
    }),
    work,
  );
}

/** Runs `work` on the data source that a file exports, with the jobs from the copy of this library that the file uses. */
export async function withUsersDatabase<T>(
  file: string,
  work: (source: DataSource, jobs: typeof Jobs) => Promise<T>,
): Promise<T> {
  const path = resolve(file);
  const requireThere = createRequire(path);
  if (/\.[cm]?ts$/.test(path) && !('.ts' in requireThere.extensions))
    await enableTypeScript(path, requireThere);
  const source = await loadDataSourceFile(path);
  const folder: unknown = Reflect.get(source, LIBRARY_FOLDER);
  if (typeof folder !== 'string')
    throw new UsageError(`${file} must export a GuardedDataSource, not a plain DataSource.`);
  return connected(source, () => work(source, requireThere(join(folder, 'audit')) as typeof Jobs));
}

async function connected<T>(source: DataSource, work: (source: DataSource) => Promise<T>): Promise<T> {
  // Connecting must change nothing and print nothing, whatever the file's options say.
  const inert = { synchronize: false, migrationsRun: false, dropSchema: false, installExtensions: false };
  source.setOptions({
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    ...source.options,
    ...inert,
  } as DataSource['options']);
  source.logger = new Proxy(source.logger, { get: () => (): void => undefined });
  if (!source.isInitialized) await source.initialize();
  try {
    return await work(source);
  } finally {
    await source.destroy();
  }
}

/** Uses the project's own ts-node or tsx, for CommonJS and for ES modules. */
async function enableTypeScript(path: string, requireThere: NodeJS.Require): Promise<void> {
  const has = (name: string): boolean => {
    try {
      return Boolean(requireThere.resolve(name));
    } catch {
      return false;
    }
  };
  if (has('ts-node')) {
    (requireThere('ts-node') as { register(): void }).register();
    register('ts-node/esm', pathToFileURL(path));
  } else if (has('tsx')) {
    await import(pathToFileURL(requireThere.resolve('tsx')).href);
  } else {
    throw new UsageError(
      `${path} is TypeScript. Install ts-node or tsx in its project, or pass the compiled file.`,
    );
  }
}
