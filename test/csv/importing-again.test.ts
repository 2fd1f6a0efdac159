import { aggregates } from 'typeorm-guarded';
import { Customer } from 'typeorm-guarded/contacts';
import { importContacts } from 'typeorm-guarded/csv';
import { kindOf, toRecord } from '../../src/csv/contact-record';
import { useContacts } from '../support/database';
import { useFiles } from '../support/files';
import { outline } from './outline';

const db = useContacts();
const file = useFiles();
beforeEach(() => db.sql('TRUNCATE contact_info CASCADE'));

const customers = () => aggregates(Customer, db.source);
const stored = async () =>
  (await customers().find()).map((party) => outline(toRecord(party, kindOf()))).sort();
const run = (content, options?) => importContacts(db.source, file(content), options);

const DUTCH = 'Name,Achternaam,Klant,Straat,Huis,City,Phone\nAda,Example,7,Dorpsweg,12,Delft,015 555 0101';
const MAP = { Achternaam: 'lastName', Klant: 'reference', Straat: 'line1', Huis: 'houseNumber' };
const WHOLE = ['Ada Example #7; Dorpsweg 12|Delft|NL; 015 555 0101|NL'];

test.each([
  ['no options', [{}]],
  ['a part of the map', [{ map: { Straat: 'line1' } }]],
  ['the map alone', [{ map: MAP }]],
  ['the wrong country', [{ map: MAP, country: 'BE' }]],
  ['two lesser imports', [{ country: 'NL' }, { map: { Straat: 'line1' } }]],
])('after %s, a better import completes the record, and no later one changes it', async (_name, earlier) => {
  for (const options of earlier) await run(DUTCH, options);
  expect(await run(DUTCH, { map: MAP, country: 'NL' })).toMatchObject({ stored: 0, merged: 1 });
  expect(await stored()).toEqual(WHOLE);
  for (const options of [...earlier, { map: MAP, country: 'NL' }])
    expect(await db.writes(() => run(DUTCH, options))).toEqual([]);
});

test('a map that takes a part from another column mends the address', async () => {
  const content = 'Name,Street,Region,Provincie\nAda,Dorpsweg 1,West,Utrecht';
  await run(content);
  await run(content, { map: { Provincie: 'region' } });
  expect(await stored()).toEqual(['Ada; Dorpsweg 1|Utrecht']);
});

test('each row of a record gains the country', async () => {
  const content = 'Id,Name,Street,Phone\n1,Ada,1 Elm St,503 555 0101\n1,Ada,2 Oak St,503 555 0102';
  await run(content);
  await run(content, { country: 'US' });
  expect(await stored()).toEqual(['Ada #1; 1 Elm St|US; 2 Oak St|US; 503 555 0101|US; 503 555 0102|US']);
});

test('namesakes gain their own details, in whatever order they come', async () => {
  await run('Name,Plaats\nAda,Delft\nAda,Gouda');
  await run('Name,Plaats\nAda,Breda\nAda,Gouda\nAda,Delft', { map: { Plaats: 'city' } });
  expect(await stored()).toEqual(['Ada; Breda', 'Ada; Delft', 'Ada; Gouda']);
});

test("a namesake who is new in the file does not take another's record", async () => {
  await run('Name,Born\nEve,1970');
  expect(await run('Name,Born\nEve,1990\nEve,1970')).toMatchObject({ stored: 1, merged: 1 });
  expect(await run('Name,Born\nEve,1990\nEve,1970')).toMatchObject({ stored: 0, merged: 2 });
});

test('a namesake in another file is another person', async () => {
  await run('Name\nAda Example');
  await run('Name,Ort\nAda Example,Berlin');
  expect(await stored()).toEqual(['Ada Example', 'Ada Example; Berlin']);
});

test('a completed record is found by a later export in which another column has changed', async () => {
  const options = { map: { Plaats: 'city' } };
  await run('Name,Plaats,Seen\nAda,Delft,May');
  await run('Name,Plaats,Seen\nAda,Delft,May', options);
  await run('Name,Plaats,Seen\nAda,Delft,June', options);
  expect(await stored()).toEqual(['Ada; Delft']);
});

test('what a person has changed since stays', async () => {
  const content = 'Id,First Name,Last Name,Street\n1,Ada,Example,1 Elm St';
  await run(content, { country: 'US' });
  const [ada] = await customers().find();
  ada.change({ name: 'Ada' });
  ada.contactInfo.changeAddress(ada.contactInfo.addresses[0], { line2: 'Rear', country: 'CA' });
  await customers().save(ada);
  await run(content, { country: 'US' });
  expect(await stored()).toEqual(['Ada #1; 1 Elm St|Rear|CA']);
});

test('a changed surname is believed only with a shared detail', async () => {
  await run('Id,Name,Email\n1,Ada Example,ada@example.com\n2,Bo Example,bo@example.com');
  const { rejections } = await run(
    'Id,Name,Email\n1,Ada Married,ada@example.com\n2,Bo Sample,sample@example.com',
  );
  expect(rejections).toEqual([
    { line: 3, reason: expect.stringMatching(/^Id "2" is the id of "Bo Example"/) },
  ]);
});

test('a later export adds an address that is only similar', async () => {
  await run('Id,Name,Street,City\n1,Ada,1 Elm St,Salem');
  await run('Id,Name,Street,City\n1,Ada,1 Elm St North,Salem');
  expect(await stored()).toEqual(['Ada #1; 1 Elm St|Salem; 1 Elm St North|Salem']);
});

test('a record that was deleted without its contact can be imported again', async () => {
  await run(DUTCH);
  await db.sql('DELETE FROM contact_customer');
  expect([(await run(DUTCH)).stored, (await run(DUTCH)).stored]).toEqual([1, 0]);
});

test('a warning comes before anything is stored', async () => {
  const onWarning = ({ message }) => {
    throw new Error(message);
  };
  await expect(run('Name,Reach\nAda,ada@example.com', { onWarning })).rejects.toThrow('--map "Reach=email"');
  expect(await stored()).toEqual([]);
});
