import { onePrimary, ordered } from 'typeorm-guarded';
import { accountWithDefaults, defaults } from '../../support/example-roots';
import { handle } from '../../support/handle';
import { shelfWith, titled, titles } from '../../support/shelves';
import { brief, refusalOf } from '../../support/violations';

const withFavourite = (title, ...all) => all.map((one) => ({ title: one, favourite: one === title }));

test('the first item becomes it, and a new one demotes the old', () => {
  const { books } = shelfWith([onePrimary('favourite')]);
  expect(books.primary).toBeUndefined();
  books.add({ title: 'a', favourite: false });
  const b = books.add({ title: 'b' });
  expect(titles(books)).toBe('a* b');
  books.add({ title: 'c', favourite: true });
  expect(titles(books)).toBe('a b c*');
  books.setPrimary(b);
  expect(books.primary).toBe(b);
});

test.each([
  [3, 'c* a'],
  [undefined, 'c a*'],
])(
  'its removal promotes the successor %p, or else the lowest key wherever it stands',
  (successor, expected) => {
    const rows = withFavourite('b', 'a', 'b', 'c').map((book, index) => ({ ...book, position: 2 - index }));
    const { books } = shelfWith([onePrimary('favourite'), ordered('position')], rows);
    books.remove(2, { successor });
    expect(titles(books)).toBe(expected);
  },
);

test('it cannot be unset', () => {
  const { books } = shelfWith([onePrimary('favourite')], withFavourite('a', 'a', 'b'));
  expect(refusalOf(() => books.update(1, { favourite: false }))).toEqual(['one-primary books']);
});

test.each([false, true])('stored items whose flags are all %p are mended by choosing one', (favourite) => {
  const { shelf, books } = shelfWith(
    [onePrimary('favourite')],
    titled('a', 'b', 'c').map((book) => ({ ...book, favourite })),
  );
  expect(brief(shelf.validate())).toEqual(['one-primary books']);
  books.setPrimary(2);
  expect([titles(books), shelf.validate()]).toEqual(['a b* c', []]);
});

describe('per purpose', () => {
  test('removing it demands a successor of the same purpose, unless it is the last', () => {
    const { account, b1, b2, s2 } = accountWithDefaults();
    expect(refusalOf(() => account.removeLocation(b1))).toEqual(['one-primary locations']);
    expect(refusalOf(() => account.removeLocation(b1, s2))).toEqual(['one-primary locations']);
    account.removeLocation(b1, b2);
    expect(defaults(account)).toEqual(['b2', 's1']);
    account.removeLocation(b2);
    expect(defaults(account)).toEqual([undefined, 's1']);
  });

  test("an item that changes purpose does not take over the other's default", () => {
    const { account, b1, b2 } = accountWithDefaults();
    const locations = handle(account, '_locations');
    expect(refusalOf(() => locations.update(b1, { purpose: 'shipping' }))).toEqual(['one-primary locations']);
    locations.update(b2, { purpose: 'shipping' });
    locations.update(b1, { purpose: 'shipping' });
    expect(defaults(account)).toEqual([undefined, 's1']);
    locations.update(b2, { purpose: 'billing' });
    expect([defaults(account), account.validate()]).toEqual([['b2', 's1'], []]);
  });
});
