import { unique } from 'typeorm-guarded';
import { tabs, workbookOf } from '../../support/example-roots';
import { shelfWith, titled, titles } from '../../support/shelves';
import { brief, refusalOf } from '../../support/violations';

test('names are unique without regard to case, also on rename', () => {
  const workbook = workbookOf('Sales', 'Costs');
  expect(refusalOf(() => workbook.addSheet('SALES'))).toEqual(['unique sheets[2].name']);
  expect(refusalOf(() => workbook.renameSheet(workbook.sheets[0], 'costs'))).toEqual([
    'unique sheets[0].name',
  ]);
  workbook.renameSheet(workbook.sheets[0], 'SALES');
  expect(tabs(workbook)).toEqual(['0SALES', '1Costs']);
});

test('case counts unless it is ignored', () => {
  const { books } = shelfWith([unique('title')]);
  books.replace(titled('a', 'A'));
  expect(refusalOf(() => books.add({ title: 'a' }))).toEqual(['unique books[2].title']);
});

test('a duplicate agrees in every field, and has no null in them', () => {
  const { books } = shelfWith([unique('title', 'genre')]);
  books.replace([...titled('a', 'a'), { title: 'a', genre: 'x' }, { title: 'a', genre: 'y' }]);
  expect(refusalOf(() => books.add({ title: 'a', genre: 'x' }))).toEqual(['unique books[4]']);
});

test('dates are compared by value', () => {
  const { books } = shelfWith([unique('readAt')]);
  books.replace([{ readAt: new Date(0) }, { readAt: new Date(1) }]);
  expect(refusalOf(() => books.add({ readAt: new Date(1) }))).toEqual(['unique books[2].readAt']);
});

test('a removal frees its value', () => {
  const { books } = shelfWith([unique('title')], titled('a', 'b'));
  books.remove(1);
  books.add({ title: 'a' });
  expect(titles(books)).toBe('b a');
});

test('stored duplicates can be mended one at a time, and allow no further one', () => {
  const { shelf, books } = shelfWith([unique('title')], titled('a', 'a', 'a'));
  expect(refusalOf(() => books.add({ title: 'a' }))).toEqual(['unique books[3].title']);
  books.update(3, { title: 'b' });
  expect(brief(shelf.validate())).toEqual(['unique books[1].title']);
});
