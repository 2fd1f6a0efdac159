import { existsSync, readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { aggregates } from 'typeorm-guarded';
import { Customer } from 'typeorm-guarded/contacts';
import { exportContacts, importContacts, previewImport } from 'typeorm-guarded/csv';
import { kindOf, toRecord } from '../../src/csv/contact-record';
import { lines } from '../support/contacts';
import { useContacts } from '../support/database';
import { useFiles } from '../support/files';

const db = useContacts();
const file = useFiles();
const empty = () => db.sql('TRUNCATE contact_info CASCADE');
beforeEach(empty);

const customers = () => aggregates(Customer, db.source).find({ order: { name: 'ASC' } });
const counts = ({ read, stored, merged, rejected }) => [read, stored, merged, rejected];
const many = (size) =>
  `Name,Street\n${Array.from({ length: size }, (_, n) => `Person ${n},${n} A St`).join('\n')}`;

async function exported(as?) {
  const output = new PassThrough();
  const all = text(output);
  await exportContacts(db.source, output, { as });
  output.end();
  return all;
}

describe('import', () => {
  test('records match by the id column, and only gain what they lack', async () => {
    const path = file('Id,Name,Street\n1,Ada Example,a\n2,Ben,x\n1,Ada Example,b');
    expect(counts(await importContacts(db.source, path))).toEqual([3, 2, 1, 0]);
    expect(
      await db.writes(async () =>
        expect(counts(await importContacts(db.source, path))).toEqual([3, 0, 3, 0]),
      ),
    ).toEqual([]);

    const later = await importContacts(
      db.source,
      file('Id,Name,Company,Street\n1,Ada M. Example,Acme,c\n2,Someone Else,,y'),
    );
    expect(later.rejections).toEqual([{ line: 3, reason: expect.stringContaining('quite different name') }]);
    expect(
      (await customers()).map(({ name, organization, contactInfo }) => [
        name,
        organization,
        lines(contactInfo),
      ]),
    ).toEqual([
      ['Ada Example', 'Acme', ['a*', 'b', 'c']],
      ['Ben', null, ['x*']],
    ]);
  });

  test('with no id column, people who share a name or an email stay apart, and a second import adds nothing', async () => {
    const rows = [
      'Ada,a@example.com,',
      'Ben,a@example.com,',
      'Ada,b@example.com,',
      'Eve,,1970',
      'Eve,,1990',
      'Eve,,1970',
      'ADA,A@example.com,',
    ];
    const path = file(['Name,Email,Born', ...rows].join('\n'));
    expect(counts(await importContacts(db.source, path))).toEqual([7, 5, 2, 0]);
    expect(counts((await previewImport(path)).report)).toEqual([7, 5, 2, 0]);
    const resaved = file(
      ['Name;Email;Born', ...rows.reverse()].join('\r\n').replaceAll(',', ';').replaceAll('19', "'"),
    );
    for (const again of [path, resaved])
      expect(counts(await importContacts(db.source, again))).toEqual([7, 0, 7, 0]);
    expect([await db.count('contact_customer'), await db.count('contact_info')]).toEqual([5, 5]);
  });

  test('a record merges across batches, in a dry run too', async () => {
    const path = file(
      `Id,Name,Street\n${Array.from({ length: 600 }, (_, n) => `${n % 300},Person ${n % 300},${n} A St`).join('\n')}`,
    );
    const { report, records } = await previewImport(path);
    expect([counts(report), counts(await importContacts(db.source, path))]).toEqual([
      [600, 300, 300, 0],
      [600, 300, 300, 0],
    ]);
    expect([...records][0]).toEqual(toRecord((await customers())[0], kindOf()));
  });

  test('two imports at once store each record once', async () => {
    const path = file(many(600));
    const reports = await Promise.all([importContacts(db.source, path), importContacts(db.source, path)]);
    expect([reports[0].stored + reports[1].stored, await db.count('contact_address')]).toEqual([600, 600]);
  });

  test('damage late in a file is found before anything is stored', async () => {
    await expect(importContacts(db.source, file(`${many(600)}\n"open`))).rejects.toThrow('line 602');
    expect(await db.count('contact_info')).toBe(0);
  });

  test("it joins a migration's transaction", async () => {
    const work = db.source.transaction(async (manager) => {
      expect((await importContacts(manager, file(many(3)), { as: 'company' })).stored).toBe(3);
      throw new Error('undo');
    });
    await expect(work).rejects.toThrow('undo');
    expect(await db.count('contact_info')).toBe(0);
  });

  test('a bad row is stored in no part, and goes to a rejects file that can be mended and imported', async () => {
    const rejects = file.path('rejects.csv');
    await importContacts(db.source, file(many(1)), { rejects });
    expect(existsSync(rejects)).toBe(false);
    await importContacts(db.source, file('Name;Zip;Phone;Email\n=Ada;01000;+44 113 496 0000;nope\n'), {
      rejects,
    });
    expect(await db.count('contact_phone')).toBe(0);
    expect(parse(readFileSync(rejects), { bom: true })).toEqual([
      ['Rejected line', 'Rejected because', 'Name', 'Zip', 'Phone', 'Email'],
      ['2', 'Email "nope" must be an email address', "'=Ada", "'01000", "'+44 113 496 0000", 'nope'],
    ]);

    await expect(importContacts(db.source, rejects, { rejects })).rejects.toThrow(/would overwrite/);
    const again = file.path('again.csv');
    await importContacts(db.source, rejects, { rejects: again });
    expect(readFileSync(again, 'utf8')).toBe(readFileSync(rejects, 'utf8'));
    await importContacts(db.source, file(readFileSync(rejects, 'utf8').replaceAll('nope', 'a@example.com')), {
      rejects: again,
    });
    expect(parse(readFileSync(again))).toHaveLength(1);
    expect(toRecord((await customers())[0], kindOf())).toMatchObject({
      name: '=Ada',
      addresses: [{ postalCode: '01000' }],
      phones: [{ number: '+44 113 496 0000' }],
    });
  });
});

describe('export', () => {
  const awkward = [
    '=1+1',
    '+x',
    '-x',
    '@x',
    "'x",
    "'=x",
    '="x"',
    '007',
    '1-2',
    '1E5',
    '4.47E+11',
    '12.0',
    'NULL',
    '#N/A',
    '* x',
    'a ::: b',
    'a,"b";c',
    'a\nb',
    'a\tb',
    'Zoë 😀',
    'x',
  ];
  const word = fc.constantFrom(...awkward);
  const optional = fc.option(word, { nil: null });
  const country = fc.constantFrom(null, 'US', 'NA');
  const item = { label: optional, isPrimary: fc.boolean() };
  const record = fc.record({
    name: word,
    reference: optional,
    extra: optional,
    addAddress: fc.array(
      fc.record({
        line1: optional,
        line2: optional,
        city: word,
        region: optional,
        postalCode: optional,
        country,
        ...item,
      }),
      { maxLength: 7 },
    ),
    addPhone: fc.array(
      fc.record({
        number: fc.constantFrom('+1 212 555 0123', '0113', '447123456789', '(5) 555-47', '555.0'),
        country,
        ...item,
      }),
      { maxLength: 5 },
    ),
    addEmail: fc.array(
      fc.record({
        address: fc.constantFrom('a@example.com', '+b@example.com', "'c@example.com", '=d@example.com'),
        ...item,
      }),
      { maxLength: 5 },
    ),
  });

  test.each(['customer', 'company', 'employee'] as const)(
    'no %s cell is a formula, and import reads back the same records',
    async (as) => {
      const kind = kindOf(as);
      const parties = aggregates(kind.type, db.source);
      const all = async () =>
        (await parties.find()).map((party) => ({ id: party.id, ...toRecord(party, kind) }));
      const references = new Set();
      const made = fc
        .sample(record, { seed: 11, numRuns: 120 })
        .map(({ name, reference, extra, ...additions }) => {
          const isFree = !references.has(reference) && references.add(reference);
          const party = kind.type.create({
            name,
            reference: isFree ? reference : null,
            ...(kind.extra && { [kind.extra]: extra }),
          });
          for (const [method, inputs] of Object.entries(additions)) {
            for (const input of inputs)
              if (party.check(() => party.contactInfo[method](input)).length === 0)
                party.contactInfo[method](input);
          }
          return party;
        });
      await parties.save(made);
      const [before, csv] = [await all(), await exported(as)];
      expect(
        parse(csv, { bom: true })
          .flat()
          .filter((cell) => /^([=+\-@]|0\d+$)/.test(cell)),
      ).toEqual([]);

      expect(await importContacts(db.source, file(csv), { as })).toMatchObject({
        stored: 0,
        rejections: [],
        ignoredColumns: [],
      });
      expect(await all()).toEqual(before);
      await empty();
      expect((await importContacts(db.source, file(csv), { as })).stored).toBe(made.length);
      expect(await all()).toEqual(before);
    },
  );
});
