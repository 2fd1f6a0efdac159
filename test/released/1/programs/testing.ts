import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GuardedDataSource } from 'typeorm-guarded';
import { startDatabase, type TestDatabase } from 'typeorm-guarded/testing';
import { column, connected } from '../shared/database';

test('a throw-away server starts on loopback, and holds scratch databases until they are stopped', async () => {
  const server: TestDatabase = await startDatabase();
  const source = new GuardedDataSource({ type: 'postgres', url: server.url });
  try {
    assert.match(new URL(server.url).hostname, /^(127\.0\.0\.1|localhost)$/);
    await connected(source, async () => {
      const databases = () => column(source, "SELECT '/' || datname FROM pg_database");
      const scratch = await startDatabase({ server: server.url });
      const { pathname } = new URL(scratch.url);
      assert.ok((await databases()).includes(pathname));
      await scratch.stop();
      assert.ok(!(await databases()).includes(pathname));
    });
  } finally {
    await server.stop();
  }
  await server.stop();
});
