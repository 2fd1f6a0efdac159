import { unique, UsageError } from 'typeorm-guarded';
import { Product } from '../../../examples/models/product';
import { shelfWith, titled, titles } from '../../support/shelves';
import { pending } from '../../support/stored';
import { refusalOf } from '../../support/violations';

test('a root that was never stored has no state to return to', () => {
  expect(() => new Product().discardChanges()).toThrow(UsageError);
});

test("the root's columns and its items return to what is stored", () => {
  const { shelf, books } = shelfWith([], titled('a', 'b'));
  const [a] = books.items;
  shelf.width = 20;
  books.remove(a);
  books.update(2, { title: 'z' });
  books.add({ title: 'c' });
  shelf.discardChanges();
  expect([shelf.width, titles(books), a.shelf === shelf, pending(shelf)]).toEqual([10, 'a b', true, []]);
});

test('the rules forget what was discarded', () => {
  const { shelf, books } = shelfWith([unique('title')], titled('a'));
  books.update(1, { title: 'b' });
  shelf.discardChanges();
  expect(books.add({ title: 'b' }).title).toBe('b');
  expect(refusalOf(() => books.add({ title: 'a' }))).toEqual(['unique books[2].title']);
});
