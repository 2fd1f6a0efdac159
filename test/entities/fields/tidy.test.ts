import { ContactInfo, Customer } from 'typeorm-guarded/contacts';

test.each([
  ['\u200b Ines\u00ad Roth \u202c', 'Ines Roth'],
  ['In\u200des\ufe0f\u2060\u{e0041}', 'Ines'],
  ['\u200cعلی\u200f', 'علی'],
])('the invisible characters of %j are removed', (name, stored) => {
  expect(Customer.create({ name }).name).toBe(stored);
});

test.each([
  ['a Persian name', 'علی\u200cرضا'],
  ['a Sinhala conjunct', 'ශ්\u200dරී'],
  ['a variant of a kanji', '葛\u{e0100}城'],
  ['an emoji', '👩🏽\u200d🔧 ❤\ufe0f\u200d🔥 1\ufe0f\u20e3'],
  ['a flag', '🏴\u{e0067}\u{e0062}\u{e0077}\u{e006c}\u{e0073}\u{e007f}'],
])('%s keeps the characters that shape it', (_kind, name) => {
  expect(Customer.create({ name }).name).toBe(name);
});

test('items are stored without them, and a field that has nothing else is empty', () => {
  const contact = ContactInfo.create();
  expect(contact.addEmail({ address: '\u202aines@example.org\u202c', label: '\u200b' })).toMatchObject({
    address: 'ines@example.org',
    label: null,
  });
});
