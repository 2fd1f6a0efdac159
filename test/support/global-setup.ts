import { startDatabase } from '../../src/testing';

export default async function setUp() {
  const database = process.env.DATABASE_URL ? undefined : await startDatabase();
  globalThis.embeddedDatabase = database;
  process.env.TEST_SERVER_URL = database?.url ?? process.env.DATABASE_URL;
}
