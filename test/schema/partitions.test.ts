import { maxSize, minSize, onePrimary, unique } from 'typeorm-guarded';
import { audit } from 'typeorm-guarded/audit';
import { applyGenerated } from '../support/database';
import { addLines, cartModel, guardSteps, outcome, useScratch } from './carts';

const db = useScratch();

/** Both tables are partitioned by id, and one partition of each is in another schema. */
async function partitioned(rules) {
  const parts = (
    table,
  ) => `CREATE TABLE ${table}_0 PARTITION OF ${table} FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE parts.${table}_1 PARTITION OF ${table} FOR VALUES WITH (MODULUS 2, REMAINDER 1)`;
  await db.sql(`CREATE SCHEMA parts;
    CREATE TABLE cart (id int PRIMARY KEY) PARTITION BY HASH (id); ${parts('cart')};
    CREATE TABLE line (id serial PRIMARY KEY) PARTITION BY HASH (id); ${parts('line')}`);
  return db.open(cartModel(rules));
}
const addLine = (sku, main) => `INSERT INTO line ("cartId", sku, main) VALUES (1, ${sku}, ${main})`;

test('a write straight into a partition is checked, also after an early check', async () => {
  const source = await partitioned([maxSize(12), minSize(1)]);
  const early = `INSERT INTO cart (id) VALUES (1); ${addLines(1, 12)}; SET CONSTRAINTS ALL IMMEDIATE`;
  const direct = (table, id) =>
    outcome(source.query(`${early}; INSERT INTO ${table} (id, "cartId") VALUES (${id}, 1)`));
  const [{ even, odd }] = await source.query(`
    SELECT min(n) FILTER (WHERE satisfies_hash_partition('line'::regclass, 2, 0, n)) AS even,
           min(n) FILTER (WHERE satisfies_hash_partition('line'::regclass, 2, 1, n)) AS odd FROM generate_series(100, 200) n`);
  expect([await direct('line_0', even), await direct('parts.line_1', odd)]).toEqual(['max-size', 'max-size']);
  expect(await outcome(source.query('INSERT INTO cart (id) VALUES (2)'))).toBe('min-size');
  expect(await outcome(source.query(early))).toBe('ok');
});

test('triggers hold the rules whose constraints the table cannot take', async () => {
  const source = await partitioned([unique<any>('sku', { ignoreCase: true }), onePrimary<any>('main')]);
  await source.query(`INSERT INTO cart (id) VALUES (1); ${addLine("'a'", true)}`);
  const outcomes: string[] = [];
  for (const sql of [
    addLine("'A'", false),
    addLine("'b'", true),
    `${addLine(null, false)}; ${addLine(null, false)}`,
    "UPDATE line SET sku = 'a'",
    'UPDATE line SET main = true',
    'UPDATE line SET id = id + 1001',
  ])
    outcomes.push(await outcome(source.query(sql)));
  expect(outcomes).toEqual(['unique', 'one-primary', 'ok', 'unique', 'one-primary', 'ok']);
  expect([(await audit(source)).clean, await guardSteps(source)]).toEqual([true, []]);
  expect(await source.query("SELECT FROM pg_indexes WHERE indexname LIKE 'guard_line_owner%'")).toHaveLength(
    1,
  );
});

test('a table that is partitioned by its owner keeps the constraint', async () => {
  await db.sql(`CREATE TABLE line (id serial, "cartId" int, sku varchar) PARTITION BY HASH ("cartId")`);
  const source = await db.open(cartModel([unique<any>('sku')]), { synchronize: false });
  expect((await guardSteps(source)).map(({ query }) => query)).toEqual([expect.stringContaining('UNIQUE')]);
});

test('a large owner is checked once for each partition', async () => {
  await partitioned([maxSize(1000)]);
  const client = await db.connect();
  await client.query(
    `BEGIN; INSERT INTO cart (id) VALUES (1); ${addLines(1, 500)}; SET CONSTRAINTS ALL IMMEDIATE`,
  );
  const { rows } = await client.query(
    "SELECT (seq_scan + idx_scan)::int AS scans FROM pg_stat_xact_user_tables WHERE relname = 'line_0'",
  );
  expect(rows[0].scans).toBeLessThanOrEqual(4);
});

test('audit names a trigger that is off on one partition', async () => {
  const source = await partitioned([maxSize(1)]);
  await db.sql('ALTER TABLE parts.line_1 DISABLE TRIGGER USER');
  expect((await audit(source)).missing).toMatchObject(Array(2).fill({ table: 'line', disabled: true }));
});

test('audit names a table that others inherit from', async () => {
  const source = await db.open(cartModel([unique<any>('sku')]));
  await db.sql('CREATE TABLE old_line () INHERITS (line)');
  expect((await applyGenerated(source)).up).toEqual([]);
  expect(await audit(source)).toMatchObject({
    clean: false,
    limits: [{ rule: 'unique', reason: 'inheritance' }],
  });
});
