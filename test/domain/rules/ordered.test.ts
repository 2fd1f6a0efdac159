import { ordered } from 'typeorm-guarded';
import { tabs, workbookOf } from '../../support/example-roots';
import { handle } from '../../support/handle';
import { shelfWith, titles } from '../../support/shelves';
import { brief, refusalOf } from '../../support/violations';

test('only the rule sets a position', () => {
  const workbook = workbookOf('a', 'b');
  const [a] = workbook.sheets;
  for (const index of [-1, 2, 0.5, NaN])
    expect(refusalOf(() => workbook.moveSheet(a, index))).toEqual(['ordered sheets[0]']);
  expect(refusalOf(() => handle(workbook, '_sheets').update(a, { position: 1 }))).toEqual([
    'input sheets[0].position',
  ]);
});

const placed = (...positions) => positions.map((position) => ({ title: `${position}`, position }));
const positions = ({ items }) => items.map(({ position }) => position);

test('a move and a removal renumber the items', () => {
  const workbook = workbookOf('a', 'b', 'c');
  workbook.moveSheet(workbook.sheets[2], 0);
  expect(tabs(workbook)).toEqual(['0c', '1a', '2b']);
  workbook.removeSheet(workbook.sheets[1]);
  expect(tabs(workbook)).toEqual(['0c', '1b']);
});

test('stored items come in the order of their positions, and a gap is a violation', () => {
  const { shelf, books } = shelfWith([ordered('position')], placed(3, 0, 1));
  expect([titles(books), brief(shelf.validate())]).toEqual(['0 1 3', ['ordered books']]);
});

test('with gaps, a removal changes no other item, and a new one goes after the last', () => {
  const { shelf, books } = shelfWith([ordered('position', { gaps: true })], placed(0, 1, 5));
  books.remove(1);
  books.add({});
  expect([positions(books), shelf.validate()]).toEqual([[1, 5, 6], []]);
});
