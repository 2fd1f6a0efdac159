import { sameValue } from 'typeorm-guarded';
import { shelfWith } from '../../support/shelves';
import { refusalOf } from '../../support/violations';

const poems = () => shelfWith([sameValue('genre')], [{ genre: 'poem' }, { genre: 'poem' }]);

test.each(['novel', null])('an item with %p does not join the others', (genre) => {
  expect(refusalOf(() => poems().books.add({ genre }))).toEqual(['same-value books[2].genre']);
});

test('all items change together inside atomically, and not one by one', () => {
  const { shelf, books } = poems();
  expect(refusalOf(() => books.update(2, { genre: 'novel' }))).toEqual(['same-value books[1].genre']);
  shelf.atomically(() => books.items.forEach((book) => books.update(book, { genre: 'novel' })));
  expect(books.items.map(({ genre }) => genre)).toEqual(['novel', 'novel']);
});

test('an emptied collection takes any value', () => {
  const { books } = poems();
  books.clear();
  expect(books.add({ genre: 'novel' }).genre).toBe('novel');
});
