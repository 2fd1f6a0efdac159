import { randomUUID } from 'node:crypto';
import { Client } from 'pg';
import { storedContact, storedLines } from '../support/contacts';
import { useContacts } from '../support/database';

const db = useContacts();
const clients: Client[] = [];
afterEach(() => Promise.all(clients.splice(0).map((client) => client.end())));

/** A connection that knows nothing of this library. */
async function connect() {
  const client = new Client({ connectionString: db.url });
  clients.push(client);
  await client.connect();
  return client;
}

const insert = ({ id }, line1, isPrimary) =>
  `INSERT INTO contact_address (id, contact_info_id, line1, duplicate_key, position, is_primary)
   VALUES ('${randomUUID()}', '${id}', '${line1}', '${line1}|||||', 9, ${isPrimary})`;
const where = ({ id }, line1) => `WHERE contact_info_id = '${id}' AND line1 = '${line1}'`;
const mark = (contact, line1, flag) =>
  `UPDATE contact_address SET is_primary = ${flag} ${where(contact, line1)}`;
const remove = (contact, line1) => `DELETE FROM contact_address ${where(contact, line1)}`;

test.each([
  ['a duplicate', (contact) => insert(contact, 'b', false), '23505'],
  ['a second primary', (contact) => insert(contact, 'd', true), '23P01'],
  ['deleting the primary', (contact) => remove(contact, 'a'), '23514'],
  ['demoting the primary', (contact) => mark(contact, 'a', false), '23514'],
  [
    'moving the primary to another owner',
    (contact, empty) => `UPDATE contact_address SET contact_info_id = '${empty.id}' ${where(contact, 'a')}`,
    '23514',
  ],
  ['a first item that is not primary', (_contact, empty) => insert(empty, 'a', false), '23514'],
  [
    'a break after an early check has passed',
    (contact) =>
      `SET CONSTRAINTS ALL IMMEDIATE; ${insert(contact, 'd', false)}; ${mark(contact, 'a', false)}`,
    '23514',
  ],
  [
    'a break from a session with another search path',
    (contact) =>
      `SET search_path = pg_catalog; ${remove(contact, 'a').replace('contact_', 'public.contact_')}`,
    '23514',
  ],
])('%s fails', async (_name, sql, code) => {
  const [contact, empty] = [await storedContact(db), await storedContact(db, [])];
  await expect((await connect()).query(sql(contact, empty))).rejects.toMatchObject({ code });
  expect(await storedLines(db, contact)).toEqual(['a*', 'b', 'c']);
});

test.each([
  [
    'promoting, then demoting',
    (contact) => `${mark(contact, 'b', true)}; ${mark(contact, 'a', false)}`,
    ['a', 'b*', 'c'],
  ],
  [
    'demoting, then promoting',
    (contact) => `${mark(contact, 'a', false)}; ${mark(contact, 'b', true)}`,
    ['a', 'b*', 'c'],
  ],
  ['deleting every item', (contact) => ['a', 'b', 'c'].map((line1) => remove(contact, line1)).join(';'), []],
  ['deleting the owner', ({ id }) => `DELETE FROM contact_info WHERE id = '${id}'`, []],
])('%s succeeds in one transaction', async (_name, sql, expected) => {
  const contact = await storedContact(db);
  await (await connect()).query(`BEGIN; ${sql(contact)}; COMMIT`);
  expect(await storedLines(db, contact)).toEqual(expected);
});

describe.each(['READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'])('two transactions in %s', (level) => {
  const races: [string, string[], (contact) => string[]][] = [
    ['add the same address', ['a'], (contact) => [insert(contact, 'x', false), insert(contact, 'x', false)]],
    ['each add a first primary', [], (contact) => [insert(contact, 'x', true), insert(contact, 'y', true)]],
    [
      'delete the only row and add a non-primary',
      ['a'],
      (contact) => [remove(contact, 'a'), insert(contact, 'x', false)],
    ],
    [
      'add a non-primary and delete the only row',
      ['a'],
      (contact) => [insert(contact, 'x', false), remove(contact, 'a')],
    ],
  ];

  test.each(races)('cannot both %s', async (_name, lines, statements) => {
    for (const together of [false, true]) {
      const contact = await storedContact(db, lines);
      const pair = [await connect(), await connect()];
      for (const [index, sql] of statements(contact).entries())
        await pair[index].query(`BEGIN ISOLATION LEVEL ${level}; ${sql}`);

      const commit = (client) =>
        client.query('COMMIT').then(
          () => true,
          () => false,
        );
      const first = commit(pair[0]);
      // The first may have to wait for the second, so the second only gives it a head start.
      if (!together) await Promise.race([first, new Promise((resolve) => setTimeout(resolve, 50))]);
      expect((await Promise.all([first, commit(pair[1])])).sort()).toEqual([false, true]);
      const stored = await storedLines(db, contact);
      expect(stored.filter((line) => line.endsWith('*'))).toHaveLength(stored.length > 0 ? 1 : 0);
    }
  });
});

test('a refusal reaches the caller as a violation, with no row values', async () => {
  const contact = await storedContact(db, ['secret']);
  const error = await db.source
    .transaction((manager) => manager.query(insert(contact, 'secret', false)))
    .catch((e) => e);
  expect(error.violations).toEqual([
    { rule: 'unique', path: 'addresses', message: 'must not hold duplicates' },
  ]);
  expect(JSON.stringify([error, error.message, error.stack, error.cause])).not.toContain('secret');
});

test("a save that raw SQL has got ahead of is refused with the collection's path", async () => {
  const contact = await storedContact(db);
  await db.sql(insert(contact, 'd', false));
  contact.addAddress({ line1: 'd' });
  await expect(db.source.manager.save(contact)).rejects.toMatchObject({
    violations: [{ rule: 'unique', path: 'addresses' }],
  });
  expect(contact.version).toBe(1);
});

test('COMMIT checks a large owner once, however its rows are interleaved with others', async () => {
  const ids = [];
  for (let n = 0; n < 10; n++) ids.push((await storedContact(db, ['a'])).id);
  const client = await connect();
  await client.query('BEGIN');
  await client.query(
    `INSERT INTO contact_address (id, contact_info_id, line1, duplicate_key, position, is_primary)
     SELECT gen_random_uuid(), id, n, n, n, false FROM generate_series(1, 500) n, unnest($1::uuid[]) id ORDER BY n`,
    [ids],
  );
  await client.query('SET CONSTRAINTS ALL IMMEDIATE');
  const { rows } = await client.query(
    `SELECT (seq_scan + idx_scan)::int AS scans, n_tup_upd::int AS updates FROM pg_stat_xact_user_tables
      WHERE relname IN ('contact_address', 'contact_info') ORDER BY relname`,
  );
  expect(rows[0].scans).toBeLessThanOrEqual(5 * ids.length);
  expect(rows[1].updates).toBe(0);
});
