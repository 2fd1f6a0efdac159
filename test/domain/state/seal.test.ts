import { ReadOnlyError } from 'typeorm-guarded';
import { Order, OrderLine } from '../../../examples/models/order';
import { calibrationWithSets, spectrum } from '../../support/example-roots';
import { handle } from '../../support/handle';
import { shelfWith, titled } from '../../support/shelves';
import { refusalOf } from '../../support/violations';

test('nested values are read-only, and copied on the way in', () => {
  const input = spectrum();
  const added = calibrationWithSets().second.addSpectrum(input);
  input.readings.push(9);
  expect(() => (added.readings as number[]).push(9)).toThrow(TypeError);
  expect(added.readings).toEqual([0.1, 0.2]);
});

test('an owner adopts an instance, which its first holder can then no longer change', () => {
  const line = Object.assign(new OrderLine(), { sku: 'A-1', quantity: 1 });
  const lines = handle(new Order(), '_lines');
  expect(lines.add(line)).toBe(line);
  expect(() => Object.assign(line, { quantity: 2 })).toThrow(/Change it through a method of Order/);
  expect(refusalOf(() => lines.add(line))).toEqual(['one-owner lines[1]']);
  expect(refusalOf(() => lines.add(Object.assign(new OrderLine(), { id: 7 })))).toEqual([
    'one-owner lines[1]',
  ]);
  expect(refusalOf(() => lines.add(Object.assign(new OrderLine(), { order: new Order() })))).toEqual([
    'one-owner lines[1]',
  ]);
});

test('the array is frozen, and stays as it was when the collection changes', () => {
  const { books } = shelfWith([], titled('a'));
  const { items } = books;
  expect(() => (items as unknown[]).pop()).toThrow(TypeError);
  books.update(1, { title: 'b' });
  books.add({});
  expect(items).toHaveLength(1);
  expect([items[0] === books.items[0], items[0].title]).toEqual([true, 'b']);
});

test.each(['title', 'id', 'shelf'])("a stored item's %s cannot be assigned", (field) => {
  const [book] = shelfWith([], titled('a')).books.items;
  expect(() => (book[field] = null)).toThrow(ReadOnlyError);
});

test('JSON in a column is frozen at every depth', () => {
  const book = shelfWith([]).books.add({ details: { tags: [{ name: 'old' }] } });
  expect(() => (book.details.tags[0].name = 'new')).toThrow(TypeError);
});

test('a date does not follow the one that it was made from', () => {
  const readAt = new Date(5);
  const book = shelfWith([]).books.add({ readAt });
  readAt.setTime(9);
  expect(book.readAt?.getTime()).toBe(5);
});
