import assert from 'node:assert/strict';
import { createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { aggregates } from 'typeorm-guarded';
import { Company, Employee } from 'typeorm-guarded/contacts';
import {
  type ContactKind,
  type ContactRecord,
  exportContacts,
  type ExportOptions,
  FileError,
  importContacts,
  type ImportOptions,
  type ImportReport,
  previewImport,
} from 'typeorm-guarded/csv';
import { assertHas } from '../shared/checks';
import { CONTACTS, testInPlace, testOn } from '../shared/database';

const PEOPLE = `ID;Name;Job Title;City;Country;Phone;Email;Mobile;Shoe size
1;Ada Example;Engineer;Leeds;;0113 496 0000;ada@example.com;0113 4960000;38
2;Bob Example;;;France;;bob@example.com;;44
3;Cy Example;;York;;;cy@@example.com;;41
`;

function written(folder: string, content: string | Uint8Array): string {
  const path = join(folder, 'people.csv');
  writeFileSync(path, content);
  return path;
}

testOn(
  CONTACTS,
  'an import accounts for every row, and adds nothing the second time',
  async (source, { folder }) => {
    const path = written(folder, PEOPLE);
    const as: ContactKind = 'employee';
    let progress: number[] = [];
    const options: ImportOptions = {
      as,
      country: 'GB',
      rejects: join(folder, 'rejects.csv'),
      onProgress: (done, all) => (progress = [done, all]),
    };
    const report: ImportReport = await importContacts(source, path, options);
    assertHas(report, {
      delimiter: ';',
      read: 3,
      stored: 2,
      merged: 0,
      rejected: 1,
      rejections: [{ line: 4 }],
      repeatedValues: 1,
      placelessAddresses: 1,
      ignoredColumns: ['Shoe size'],
    });
    assert.match(report.encoding, /^utf-?8$/i);
    assert.equal(typeof report.rejections[0].reason, 'string');
    assert.equal(report.usedColumns.find(({ header }) => header === 'Name')?.field, 'name');
    assert.deepEqual(progress, [3, 3]);
    assert.match(readFileSync(options.rejects!, 'utf8'), /Cy Example/);

    assertHas(await importContacts(source.manager, path, options), { stored: 0, merged: 2 });
    assertHas(await aggregates(Employee, source).find({ order: { name: 'ASC' } }), [
      {
        reference: '1',
        jobTitle: 'Engineer',
        contactInfo: { addresses: [{ city: 'Leeds', country: 'GB' }] },
      },
      { reference: '2', contactInfo: { addresses: [], emails: [{ address: 'bob@example.com' }] } },
    ]);
  },
);

testInPlace('a preview reads a file with a given encoding and mapping', async ({ folder }) => {
  const ivan = Buffer.from([0xc8, 0xe2, 0xe0, 0xed]);
  const path = written(
    folder,
    Buffer.concat([Buffer.from('Col A,Col B,Col C,Phone\n'), ivan, Buffer.from(',Acme,i@example.com,123\n')]),
  );
  const { report, records } = await previewImport(path, {
    encoding: 'windows-1251',
    map: { 'Col A': 'name', 'Col B': 'organization', 'Col C': 'email', Phone: 'ignore' },
  });
  const all: ContactRecord[] = [...records];
  assertHas(report, { read: 1, stored: 1 });
  assertHas(all, [
    {
      name: 'Иван',
      organization: 'Acme',
      reference: null,
      addresses: [],
      phones: [],
      emails: [{ address: 'i@example.com' }],
    },
  ]);
});

testInPlace('a file with an unclosed quote is refused', async ({ folder }) => {
  await assert.rejects(previewImport(written(folder, 'Name,City\n"Ada,Leeds\n')), FileError);
});

testOn(CONTACTS, 'an export reads back into the same records', async (source, { folder }) => {
  const acme = Company.create({ name: '=Acme', reference: '007' });
  for (const city of ['a', 'b', 'c', 'd']) acme.contactInfo.addAddress({ city });
  await aggregates(Company, source).save(acme);
  let progress: number[] = [];
  const options: ExportOptions = { as: 'company', onProgress: (done, all) => (progress = [done, all]) };
  const path = join(folder, 'companies.csv');
  const output = createWriteStream(path);
  const { records } = await exportContacts(source, output, options);
  await finished(output.end());
  assert.deepEqual([records, progress], [1, [1, 1]]);

  await aggregates(Company, source).remove(acme);
  await importContacts(source, path, { as: 'company' });
  assertHas(await aggregates(Company, source).find(), [
    {
      name: '=Acme',
      reference: '007',
      contactInfo: { addresses: ['a', 'b', 'c', 'd'].map((city) => ({ city })) },
    },
  ]);
});
