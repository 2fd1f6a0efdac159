import { join, resolve } from 'node:path';
import { GuardedDataSource } from '../../src';
import { describeFailure } from '../../src/cli/failure';
import { contactEntities, contactMigrations } from '../../src/contacts';
import { startDatabase } from '../../src/testing';
import { tour } from './tour';

async function main(file: string | undefined): Promise<void> {
  const { url, stop } = await startDatabase({ server: process.env.DATABASE_URL });
  const source = new GuardedDataSource({
    type: 'postgres',
    url,
    entities: contactEntities,
    migrations: contactMigrations,
  });
  try {
    await source.initialize();
    const migrations = await source.runMigrations();
    const [{ server_version: version }] = await source.query('SHOW server_version');
    console.log(
      `A scratch database on PostgreSQL ${version}, after ${migrations.map(({ name }) => name).join(', ')}.`,
    );
    // npm runs scripts in the project's folder, and tells where it was called from.
    await tour(source, file ? resolve(process.env.INIT_CWD ?? '', file) : join(__dirname, 'customers.csv'));
  } finally {
    if (source.isInitialized) await source.destroy();
    await stop();
  }
}

main(process.argv[2]).catch((error: unknown) => {
  console.error(`The tour stopped: ${describeFailure(error)}`);
  process.exitCode = 1;
});
