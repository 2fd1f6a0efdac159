import { MappingError, maxSize, minSize } from 'typeorm-guarded';
import { shelfWith, titled } from '../../support/shelves';
import { brief, refusalOf } from '../../support/violations';

test('maxSize allows that many items, and refuses one more by add or by replace', () => {
  const { books } = shelfWith([maxSize(2)]);
  books.replace(titled('a', 'b'));
  expect(refusalOf(() => books.add({}))).toEqual(['max-size books']);
  expect(refusalOf(() => books.replace(titled('a', 'b', 'c')))).toEqual(['max-size books']);
});

test('a stored excess can shrink, and cannot grow', () => {
  const { shelf, books } = shelfWith([maxSize(1)], titled('a', 'b', 'c'));
  books.remove(1);
  expect(brief(shelf.validate())).toEqual(['max-size books']);
  expect(refusalOf(() => books.add({}))).toEqual(['max-size books']);
});

test('a new owner grows towards minSize, and cannot fall below it again', () => {
  const { shelf, books } = shelfWith([minSize(2)]);
  const first = books.add({});
  expect(brief(shelf.validate())).toEqual(['min-size books']);
  books.add({});
  expect(shelf.validate()).toEqual([]);
  expect(refusalOf(() => books.remove(first))).toEqual(['min-size books']);
});

test.each([-1, 1.5, NaN])('%p is not a size', (size) => {
  expect(() => minSize(size)).toThrow(MappingError);
  expect(() => maxSize(size)).toThrow(MappingError);
});
