import { NotFoundError } from 'typeorm-guarded';
import { Order } from '../../../examples/models/order';
import { shelfWith } from '../../support/shelves';
import { refusalOf } from '../../support/violations';

test.each([
  [null, 'input books[0]'],
  ['a title', 'input books[0]'],
  [{ colour: 'red' }, 'input books[0].colour'],
  [{ title: 'a\0' }, 'storable-text books[0].title'],
  [{ title: '\ud800' }, 'storable-text books[0].title'],
])('add refuses %j', (input, violation) => {
  expect(refusalOf(() => shelfWith([]).books.add(input as any))).toEqual([violation]);
});

test("plain data becomes an instance, with its class's initial values", () => {
  const { shelf, books, Book } = shelfWith([]);
  const book = books.add({ title: 'a' });
  expect([book instanceof Book, book.pages, book.shelf === shelf]).toEqual([true, 100, true]);
});

test('in an update, undefined leaves a field alone and null clears it', () => {
  const { books } = shelfWith([], [{ title: 'a', genre: 'poem' }]);
  expect(books.update(1, { title: undefined, genre: null })).toMatchObject({ title: 'a', genre: null });
});

test('an update cannot set the key', () => {
  expect(refusalOf(() => shelfWith([], [{}]).books.update(1, { id: 2 }))).toEqual(['input books[0].id']);
});

test('one refusal carries every validator that fails', () => {
  expect(refusalOf(() => new Order().addLine('A-1', 0.5)).sort()).toEqual([
    'isInt lines[0].quantity',
    'min lines[0].quantity',
  ]);
});

test('an unknown id and a removed item are not found', () => {
  const { books } = shelfWith([], [{}]);
  const [book] = books.items;
  books.remove(book);
  expect(() => books.remove(7)).toThrow(NotFoundError);
  expect(() => books.update(book, {})).toThrow(NotFoundError);
});
