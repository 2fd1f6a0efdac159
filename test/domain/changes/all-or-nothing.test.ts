import fc from 'fast-check';
import { maxSize, minSize, onePrimary, ordered, RuleViolationError, unique } from 'typeorm-guarded';
import { shelfWith, titled, titles } from '../../support/shelves';
import { pending } from '../../support/stored';
import { refusalOf } from '../../support/violations';

function sample() {
  const rules = [
    unique<any>('title'),
    onePrimary<any>('favourite'),
    ordered<any>('position'),
    minSize(1),
    maxSize(5),
  ];
  return shelfWith(
    rules,
    ['a', 'b', 'c'].map((title, position) => ({ title, position, favourite: position === 0 })),
  );
}

test('a refused call takes back what its rules had done', () => {
  const { shelf, books } = sample();
  expect(refusalOf(() => books.add({ title: 'b', favourite: true }))).toEqual(['unique books[3].title']);
  expect([titles(books), pending(shelf)]).toEqual(['a* b c', []]);
});

test('atomically may pass through a state that breaks a rule', () => {
  const { shelf, books } = sample();
  shelf.atomically(() => {
    books.clear();
    books.add({ title: 'z' });
  });
  expect(titles(books)).toBe('z*');
});

test('an instance from a refused change is free again', () => {
  const { books, Book } = sample();
  const book = Object.assign(new Book(), { title: 'a' });
  expect(refusalOf(() => books.add(book))).toEqual(['unique books[3].title']);
  book.title = 'd';
  expect(books.add(book)).toBe(book);
});

describe('any sequence of calls', () => {
  const title = fc.constantFrom(...'abcdef');
  const calls = fc.array(
    fc.record({
      method: fc.constantFrom('add', 'update', 'remove', 'setPrimary', 'move', 'replace', 'clear'),
      at: fc.nat(4),
      to: fc.nat(4),
      fields: fc.record(
        { title, favourite: fc.boolean() },
        { requiredKeys: ['title'], noNullPrototype: true },
      ),
      list: fc.array(title, { maxLength: 6 }),
    }),
    { maxLength: 15, size: 'max' },
  );
  const holds = (check) => fc.assert(fc.property(calls, check), { seed: 1, numRuns: 40 });

  /** Says whether the call was accepted. */
  function attempt(books, { method, at, to, fields, list }) {
    const item = books.items[at % books.items.length];
    const args = {
      add: [fields],
      update: [item, fields],
      move: [item, to],
      replace: [titled(...list)],
      clear: [],
    };
    try {
      books[method](...(args[method] ?? [item]));
      return true;
    } catch (error) {
      if (error instanceof RuleViolationError) return false;
      throw error;
    }
  }

  test('keeps every rule, and each refused call changes nothing', () => {
    const outcomes = new Set();
    holds((sequence) => {
      const { shelf, books } = sample();
      for (const call of sequence) {
        const before = shelf.toJSON();
        const accepted = attempt(books, call);
        outcomes.add(accepted);
        if (!accepted) expect(shelf.toJSON()).toEqual(before);
        const { items } = books;
        expect(items.map(({ position }) => position)).toEqual([...items.keys()]);
        expect(items.filter(({ favourite }) => favourite)).toHaveLength(1);
        expect(new Set(items.map((book) => book.title)).size).toBe(items.length);
        expect(items.length).toBeLessThanOrEqual(5);
      }
    });
    expect(outcomes.size).toBe(2);
  });

  test('is undone by discardChanges, down to the same instances', () => {
    holds((sequence) => {
      const { shelf, books } = sample();
      const [before, { items }] = [shelf.toJSON(), books];
      for (const call of sequence) attempt(books, call);
      shelf.discardChanges();
      expect([shelf.toJSON(), pending(shelf)]).toEqual([before, []]);
      expect(books.items.map((book) => items.indexOf(book))).toEqual([0, 1, 2]);
    });
  });

  test('leaves no trace inside check, so that later calls end as they would have', () => {
    holds((sequence) => {
      const [checked, untouched] = [sample(), sample()];
      checked.shelf.check(() => {
        for (const call of [...sequence].reverse())
          if (checked.books.items.length > 0) attempt(checked.books, call);
      });
      for (const call of sequence) expect(attempt(checked.books, call)).toBe(attempt(untouched.books, call));
      expect(checked.shelf.toJSON()).toEqual(untouched.shelf.toJSON());
    });
  });
});
