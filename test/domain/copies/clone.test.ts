import { ReadOnlyError } from 'typeorm-guarded';
import { Customer } from 'typeorm-guarded/contacts';
import { categoryTree, draw, workbookOf } from '../../support/example-roots';
import { shelfWith, titled, titles } from '../../support/shelves';
import { pending } from '../../support/stored';
import { refusalOf } from '../../support/violations';

test('a clone has the values of its original, and none of its keys', () => {
  const { shelf } = shelfWith([], titled('a', 'b'));
  const copy = shelf.clone();
  expect([copy.id, copy.version, titles(copy.bookList)]).toEqual([undefined, 0, 'a b']);
  expect(copy.bookList.items.map((book) => [book.id, book.shelf === copy])).toEqual(
    Array(2).fill([undefined, true]),
  );
  expect(pending(copy)).toEqual(['insert Shelf', 'insert Book', 'insert Book']);
});

test('it changes apart from its original, at any depth', () => {
  const { root } = categoryTree();
  const copy = root.clone();
  copy.children[0].children[0].moveTo(copy);
  expect([draw(root), draw(copy)]).toEqual(['root(a(b(c)) d)', 'root(a d b(c))']);
});

test('it is guarded as its original is', () => {
  const copy = workbookOf('a').clone();
  expect(refusalOf(() => copy.addSheet('A'))).toEqual(['unique sheets[1].name']);
  expect(() => Object.assign(copy.sheets[0], { name: 'b' })).toThrow(ReadOnlyError);
});

test('an owned root is cloned too, under new UUIDs', () => {
  const ada = Customer.create({ name: 'Ada' });
  ada.contactInfo.addAddress({ city: 'Leeds' });
  const ids = ({ id, contactInfo }) => [id, contactInfo.id, contactInfo.addresses[0].id];
  expect(new Set([...ids(ada), ...ids(ada.clone())]).size).toBe(6);
});
