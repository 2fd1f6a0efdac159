import { GuardedDataSource } from './src';
import { contactEntities, contactMigrations } from './src/contacts';

const url = process.env.DATABASE_URL;
if (!url) throw new Error('Set DATABASE_URL, for example to postgres://user:password@localhost:5432/app.');

export default new GuardedDataSource({
  type: 'postgres',
  url,
  entities: contactEntities,
  migrations: contactMigrations,
});
