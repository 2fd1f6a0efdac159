import { readFileSync } from 'node:fs';
import { aggregates, ConflictError } from 'typeorm-guarded';
import { audit, repair } from 'typeorm-guarded/audit';
import { ContactInfo, Customer } from 'typeorm-guarded/contacts';
import { Calibration, SampleGroup, SampleSet, Spectrum } from '../../examples/models/calibration';
import { contactWith, storedLines } from '../support/contacts';
import { applyGenerated, useContacts, useDatabase } from '../support/database';
import { useFiles } from '../support/files';
import { Card, Member } from './members';

const file = useFiles();
const summary = ({ findings }) =>
  findings.map(({ entity, path, rule, violations, ids }) => [`${entity}.${path} ${rule}`, violations, ids]);

describe('on tables that have no constraints yet', () => {
  const db = useDatabase([Member, Card], {}, async (source) => {
    const { down } = await applyGenerated(source);
    for (const sql of down.filter((statement) => statement.includes('guard_'))) await source.query(sql);
    await source.query(
      'CREATE TABLE payment (card integer REFERENCES card ON DELETE CASCADE); ALTER TABLE card ADD unmapped bigint DEFAULT 9007199254740993',
    );
  });

  /** Each member as its cards, such as "0a*": position, number, and a star on the default. */
  async function store(...members: string[]) {
    await db.sql('TRUNCATE member RESTART IDENTITY CASCADE');
    for (const cards of members) {
      const [{ id }] = await db.sql('INSERT INTO member DEFAULT VALUES RETURNING id');
      for (const [position, number, star] of cards.split(' ').filter(Boolean)) {
        await db.sql('INSERT INTO card (position, number, "isDefault", "memberId") VALUES ($1, $2, $3, $4)', [
          position,
          number,
          !!star,
          id,
        ]);
      }
    }
  }
  const stored = async () =>
    (
      await db.sql(`SELECT 'v' || version || coalesce(string_agg(' ' || position || number || CASE WHEN "isDefault" THEN '*' ELSE '' END, '' ORDER BY position, c.id), '') AS text
        FROM member m LEFT JOIN card c ON "memberId" = m.id GROUP BY m.id ORDER BY m.id`)
    ).map(({ text }) => text);
  const DIRTY = ['0a* 1b', '1a 0b', '0a 1b* 2c*', '3a* 3b 7c', '0a 1a* 2b 3a', ''];

  test('audit counts by rule, names the ids and what is missing, and only reads', async () => {
    await store(...DIRTY);
    await db.sql(`INSERT INTO card (position, number, "isDefault") VALUES (0, 'lost', false)`);
    const report = await db.source.transaction(async (manager) => {
      await manager.query('SET TRANSACTION READ ONLY');
      return audit(manager);
    });
    expect(report).toMatchObject({ clean: false, roots: 6 });
    expect(summary(report)).toEqual([
      ['Member.cards one-primary', 2, [2, 3]],
      ['Member.cards ordered', 1, [4]],
      ['Member.cards.number unique', 2, [5]],
      ['Card. orphan', 1, [15]],
    ]);
    expect(new Set(report.missing.map(({ kind, rule }) => `${kind} ${rule}`))).toEqual(
      new Set([
        'constraint unique',
        'constraint one-primary',
        'function one-primary',
        'trigger one-primary',
        'function ordered',
        'trigger ordered',
      ]),
    );
    expect((await audit(db.source, { maxIds: 1 })).findings[0]).toMatchObject({ roots: 2, ids: [2] });
  });

  test('repair plans without writing, applies that plan, and changes nothing the second time', async () => {
    await store(...DIRTY);
    const stale = await aggregates(Member, db.source).get(2);
    let plan;
    expect(await db.writes(async () => (plan = await repair(db.source)))).toEqual([]);
    expect(plan).toMatchObject({
      applied: false,
      mended: 3,
      remaining: 2,
      counts: { promote: 1, demote: 1, renumber: 3 },
    });
    expect(await repair(db.source, { apply: true })).toEqual({ ...plan, applied: true });
    expect(await stored()).toEqual([
      'v1 0a* 1b',
      'v2 0b 1a*',
      'v2 0a 1b* 2c',
      'v2 0a* 1b 2c',
      'v1 0a 1a* 2b 3a',
      'v1',
    ]);
    expect(await db.writes(() => repair(db.source, { apply: true }))).toEqual([]);
    stale.addCard('x');
    await expect(db.source.manager.save(stale)).rejects.toThrow(ConflictError);
  });

  test('duplicates go only after a backup, which restores them', async () => {
    await store('0a 1a* 2b 3a');
    const before = await db.sql(`SELECT * FROM card WHERE number = 'a' AND NOT "isDefault" ORDER BY id`);
    await expect(repair(db.source, { apply: true, dropDuplicates: true })).rejects.toThrow(/needs `backup`/);
    await expect(
      repair(db.source, { apply: true, dropDuplicates: true, backup: file.path('no/such') }),
    ).rejects.toThrow(/ENOENT/);
    expect(await stored()).toEqual(['v1 0a 1a* 2b 3a']);

    const backup = file.path('backup.jsonl');
    expect(await repair(db.source, { apply: true, dropDuplicates: true, backup })).toMatchObject({
      remaining: 0,
      counts: { 'drop-duplicate': 2 },
    });
    expect(await stored()).toEqual(['v2 0a* 1b']);
    const lines = readFileSync(backup, 'utf8').trim().split('\n');
    expect(
      await db.sql(
        `SELECT (jsonb_populate_record(NULL::card, line -> 'row')).* FROM unnest($1::jsonb[]) line`,
        [lines],
      ),
    ).toEqual(before);
  });

  test('a duplicate that another table refers to is never deleted, even where the key would cascade', async () => {
    await store('0a* 1a 2b', '0a* 1a 2a');
    await db.sql('INSERT INTO payment VALUES (2), (4), (6)');
    const options = { apply: true, dropDuplicates: true, backup: file.path('referred.jsonl') };
    expect(await repair(db.source, options)).toMatchObject({
      remaining: 1,
      counts: { 'drop-duplicate': 2, 'keep-duplicate': 1 },
    });
    expect([await stored(), await db.count('payment')]).toEqual([['v2 0a* 1b', 'v2 0a* 1a'], 3]);
    expect(await db.writes(() => repair(db.source, options))).toEqual([]);
  });

  test('it is safe beside live writers', async () => {
    await store(...Array(30).fill('0a* 2b* 5c'));
    const members = aggregates(Member, db.source);
    const writing = Array.from({ length: 30 }, async (_, n) => {
      for (const number of ['x', 'y']) await members.modify(n + 1, (member) => member.addCard(number));
    });
    const [{ refused }] = await Promise.all([repair(db.source, { apply: true }), ...writing]);
    expect([refused, new Set((await stored()).map((text) => text.slice(3)))]).toEqual([
      [],
      new Set(['0a* 1b 2c 3x 4y']),
    ]);
  });
});

describe('on migrated tables', () => {
  const db = useContacts([Calibration, SampleGroup, SampleSet, Spectrum]);
  beforeEach(() => db.sql('TRUNCATE contact_info, calibration CASCADE'));

  async function storedCustomer() {
    const customer = Customer.create({ name: 'Ada' });
    customer.contactInfo.merge(contactWith());
    return (await db.source.manager.save(customer)).contactInfo;
  }

  test('sound data is clean, and a disabled trigger is not', async () => {
    await storedCustomer();
    expect(await audit(db.source)).toEqual({ clean: true, roots: 2, findings: [], missing: [] });
    await db.sql('ALTER TABLE contact_phone DISABLE TRIGGER USER');
    const { missing } = await audit(db.source).finally(() =>
      db.sql('ALTER TABLE contact_phone ENABLE TRIGGER USER'),
    );
    expect(missing).toEqual(
      Array(4).fill(expect.objectContaining({ kind: 'trigger', table: 'contact_phone', disabled: true })),
    );
  });

  test('validators, nested rules and stale keys are reported once, at their own root', async () => {
    const contact = await storedCustomer();
    const calibration = new Calibration();
    calibration.addGroup('g').addSet('s').addSpectrum({ resolution: 1, from: 0, to: 1, readings: [] });
    await db.source.manager.save(calibration);
    await db.sql(
      "UPDATE spectrum SET resolution = 0; UPDATE contact_address SET country = 'ZZ' WHERE line1 = 'b'",
    );
    expect(summary(await audit(db.source))).toEqual([
      ['Calibration.groups.sets.spectra.resolution isPositive', 1, [calibration.id]],
      ['ContactInfo.addresses.country isCountry', 1, [contact.id]],
      ['ContactInfo.addresses stale-key', 1, [contact.id]],
    ]);
  });

  test('a stale key is refreshed, unless that shows a duplicate which may not be dropped', async () => {
    const [renamed, doubled] = [await storedCustomer(), await storedCustomer()];
    for (const [{ addresses }, line1] of [
      [renamed, 'z'],
      [doubled, 'A'],
    ] as [ContactInfo, string][]) {
      await db.sql('UPDATE contact_address SET line1 = $1 WHERE id = $2', [line1, addresses[1].id]);
    }
    expect(await repair(db.source, { apply: true })).toMatchObject({ mended: 1, remaining: 1, refused: [] });
    await repair(db.source, { apply: true, dropDuplicates: true, backup: file.path('stale.jsonl') });
    expect([await storedLines(db, doubled), (await audit(db.source)).clean]).toEqual([['a*', 'c'], true]);
  });
});
