import { addressKey, emailKey, phoneKey } from '../../../src/entities/fields/duplicate-keys';

// The keys are stored. A row here may be added, but never changed without a migration.

test.each([
  [{ line1: '12 Main St.' }, '12mainst|||||'],
  [{ line1: '12  main st' }, '12mainst|||||'],
  [{ line1: '１２ ＭＡＩＮ\nST' }, '12mainst|||||'],
  [{ line1: '1-2 Main St' }, '1-2mainst|||||'],
  [{ line1: '1 – 2 Main St' }, '1-2mainst|||||'],
  [{ line1: '1 -2 Main St' }, '1-2mainst|||||'],
  [{ line1: 'Flat 1, 2 Main St' }, 'flat1-2mainst|||||'],
  [{ line1: '1 / 2 Main St' }, '1/2mainst|||||'],
  [{ line1: '1a／2 Main St' }, '1a/2mainst|||||'],
  [{ line1: 'Via Roma 12/A' }, 'viaroma12a|||||'],
  [{ line1: 'c/o 5 Ways' }, 'co5ways|||||'],
  [{ line1: 'Level -1' }, 'level-1|||||'],
  [{ line1: 'Level−1' }, 'level-1|||||'],
  [{ line1: 'Level-1' }, 'level1|||||'],
  [{ line1: 'Level - 1' }, 'level1|||||'],
  [{ line2: '-1' }, '|-1||||'],
  [{ line1: 'Calle Sol 12, -1' }, 'callesol12--1|||||'],
  [{ line1: '48½ Elm St' }, '48-1/2elmst|||||'],
  [{ line1: '48¹⁄₂ Elm St' }, '48-1/2elmst|||||'],
  [{ line1: '48 1/2 Elm St' }, '48-1/2elmst|||||'],
  [{ line1: '48-½ Elm St' }, '48-1/2elmst|||||'],
  [{ line1: '481/2 Elm St' }, '481/2elmst|||||'],
  [{ line1: '1\u200b2 Ma\u034fin St\u3164' }, '12mainst|||||'],
  [{ line1: 'Obere Straße 57' }, 'oberestrasse57|||||'],
  [{ line1: 'OBERE STRAẞE 57' }, 'oberestrasse57|||||'],
  [{ city: 'Montre\u0301al' }, '||montréal|||'],
  [{ city: 'ΒΌΛΟΣ' }, '||βόλος|||'],
  [{ line1: 'a|b' }, 'ab|||||'],
  [{ postalCode: '12227-000' }, '||||12227000|'],
  [
    {
      line1: '1 Main St',
      line2: 'Apt #4',
      city: 'New York',
      region: 'N.Y.',
      postalCode: '10001',
      country: 'US',
    },
    '1mainst|apt4|newyork|ny|10001|US',
  ],
])('the address %j has the key %p', (address, key) => {
  expect(addressKey(address)).toBe(key);
});

test('a key too long for an index is cut, and stays distinct', () => {
  const [a, b] = ['a', 'b'].map((city) => addressKey({ line1: 'ﷺ'.repeat(200), city }));
  expect(Buffer.byteLength(a)).toBeLessThanOrEqual(1000);
  expect(a).toMatch(/#[0-9a-f]{64}$/);
  expect(a).not.toBe(b);
});

test.each([
  ['(212) 555-0123', 'US', '+12125550123'],
  ['1 212 555 0123', 'US', '+12125550123'],
  ['+1 212.555.0123', null, '+12125550123'],
  ['(+1) 212 555 0123', 'GB', '+12125550123'],
  ['011 44 20 7946 0018', 'US', '+442079460018'],
  ['+44 (0)20 7946 0018', null, '+442079460018'],
  ['020 7946 0018', 'GB', '+442079460018'],
  ['(212) 555-0123', null, '2125550123'],
  ['(5) 555-4729', 'MX', '55554729'],
  ['212-555-0123 ext. 12', 'US', '+12125550123x12'],
  ['2125550123x12', 'US', '+12125550123x12'],
  ['555-0123 #12', null, '5550123x12'],
  ['٢١٢٥٥٥٠١٢٣', 'US', '+12125550123'],
  ['\u202a212-555-0123 x12\u202c', 'US', '+12125550123x12'],
  ['1-800-FLOWERS', 'US', '1800flowers'],
  ['555 0123', 'AQ', '5550123'],
])('the phone %p in %p has the key %p', (number, country, key) => {
  expect(phoneKey({ number, country })).toBe(key);
});

test.each([
  ['Ada@Example.COM', 'ada@example.com'],
  ['\u200bin\u00ades@example.org\u2060', 'ines@example.org'],
  ['ines@Mühle.example', 'ines@mühle.example'],
  ['ines@XN--MHLE-0RA.example', 'ines@mühle.example'],
  ['a@ΒΟΛΟΣ-1.gr', 'a@βολοσ-1.gr'],
  ['a@xn--fa-hia.de', 'a@faß.de'],
  ['xn--mhle-0ra@xn--0.example', 'xn--mhle-0ra@xn--0.example'],
  ['a.da+x@example.com', 'a.da+x@example.com'],
  ['STANISŁAW@example.com', 'stanisław@example.com'],
])('the email %p has the key %p', (address, key) => {
  expect(emailKey({ address })).toBe(key);
});
