import { readFileSync } from 'node:fs';
import { DataSource } from 'typeorm';
import { repair } from 'typeorm-guarded/audit';
import guarded from '../../examples/adoption/after/data-source';
import plain from '../../examples/adoption/before/data-source';
import { useDatabase } from '../support/database';
import { useFiles } from '../support/files';

const files = useFiles();
const db = useDatabase(guarded.options.entities, {}, async () => {
  const { entities } = plain.options;
  await (
    await new DataSource({ type: 'postgres', url: db.url, entities, synchronize: true }).initialize()
  ).destroy();
});

test('a duplicate that is only marked as deleted is backed up too', async () => {
  await db.sql(`INSERT INTO customer (name) VALUES ('Ada'); INSERT INTO cart ("customerId") VALUES (1);
    INSERT INTO cart_line ("cartId", sku, quantity) VALUES (1, 'tea', 2), (1, 'tea', 3)`);
  const backup = files.path('rows.jsonl');
  await repair(db.source, { apply: true, dropDuplicates: true, backup });
  expect(JSON.parse(readFileSync(backup, 'utf8')).row).toMatchObject({ quantity: 3, deletedAt: null });
  expect(await db.sql('SELECT quantity FROM cart_line WHERE "deletedAt" IS NOT NULL')).toEqual([
    { quantity: 3 },
  ]);
});
