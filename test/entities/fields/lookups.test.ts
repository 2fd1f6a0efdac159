import { aggregates } from 'typeorm-guarded';
import { ContactInfo, hasEmail, hasPhone } from 'typeorm-guarded/contacts';
import { useContacts } from '../../support/database';

const db = useContacts();

async function finds(add, filter) {
  const contact = ContactInfo.create();
  add(contact);
  const contacts = aggregates(ContactInfo, db.source);
  await contacts.save(contact);
  return (await contacts.count({ where: { id: contact.id, ...filter } })) === 1;
}

test.each([
  ['0044 20 7946 0018', '+44 20 7946 0018', undefined, true],
  ['0044 (0)20 7946 0018', '+442079460018', undefined, true],
  ['011 44 20 7946 0018 x5', '020 7946 0018 ext. 5', 'GB', true],
  ['+44 20 7946 0018', '0044 20 7946 0018', undefined, true],
  ['020 7946 0018', '\u202a+44 20 7946 0018\u202c', undefined, true],
  ['0044 20 7946 0018 x5', '+44 20 7946 0018', undefined, false],
  ['0033 20 7946 0018', '+44 20 7946 0018', undefined, false],
])(
  'a phone stored as %j with no country, sought as %j in %p, is found: %p',
  async (number, sought, country, found) => {
    expect(await finds((contact) => contact.addPhone({ number }), hasPhone(sought, country))).toBe(found);
  },
);

test.each([
  ['ines@mühle.example', 'ines@xn--mhle-0ra.example'],
  ['ines@xn--mhle-0ra.example', '\u200b INES@MÜHLE.example'],
])('an email stored as %j is found as %j', async (address, sought) => {
  expect(await finds((contact) => contact.addEmail({ address }), hasEmail(sought))).toBe(true);
});
