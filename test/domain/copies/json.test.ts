import { derived, ordered } from 'typeorm-guarded';
import { calibrationWithSets, spectrum } from '../../support/example-roots';
import { shelfWith } from '../../support/shelves';
import { pending } from '../../support/stored';

test('collections nest under their public names, with no link back to the owner', () => {
  expect(calibrationWithSets().calibration.toJSON()).toEqual({
    version: 0,
    groups: [
      { name: 'g1', sets: [{ name: 's1', spectra: [spectrum()] }] },
      { name: 'g2', sets: [{ name: 's2', spectra: [] }] },
    ],
  });
});

test('derived fields and positions with gaps are left out', () => {
  const { shelf, books } = shelfWith([derived('slug', () => 'slug'), ordered('position', { gaps: true })]);
  books.add({ title: 'a' });
  const [book] = shelf.toJSON().books as object[];
  expect(['title', 'slug', 'position'].filter((name) => name in book)).toEqual(['title']);
});

test('it is a copy, which can be changed freely', () => {
  const { shelf, books } = shelfWith([], [{ details: { tags: ['a'] } }]);
  (shelf.toJSON() as any).books[0].details.tags.push('b');
  expect(books.items[0].details).toEqual({ tags: ['a'] });
});

test("a root's own JSON, dates included, changes nothing when it comes back as text", () => {
  const { shelf, books } = shelfWith(
    [ordered('position')],
    [{ position: 0, readAt: new Date(5), details: { a: [1] } }],
  );
  books.replace(JSON.parse(JSON.stringify(shelf)).books);
  expect(pending(shelf)).toEqual([]);
});
