import { aggregates, MappingError, onePrimary, ordered } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { listModel } from '../../support/lists';
import { rejectionOf } from '../../support/violations';

const ORDERS = [
  ['price', 'ASC', ['-10', '-9.5', '9', '10.5', null]],
  ['big', 'DESC', [null, '9007199254740993', '9007199254740992', '-9007199254740992', '-9007199254740993']],
  ['level', { direction: 'ASC', nulls: 'FIRST' }, [null, 'low', 'high']],
  ['word', 'asc', ['apple', 'Banana', 'éclair', 'Zoo']],
] as const;
const sorted = Object.fromEntries(
  ORDERS.map(([field, direction]) => [field, listModel(field, { order: { [field]: direction } })]),
);
const fromOne = listModel('one', { rules: [ordered('position', { start: 1 })] });
const fromTen = listModel('ten', { rules: [ordered('position', { start: 10, gaps: true })] });
const scoped = listModel('scoped', { rules: [onePrimary('flag', { per: 'word', optional: true })] });
const db = useDatabase([...Object.values(sorted), fromOne, fromTen, scoped].flat());
const valuesOf = (list, field) => handle(list, '_rows').items.map((row) => row[field]);

test.each(ORDERS)(
  'items sort by the type of %s, before and after they are stored',
  async (field, _direction, values) => {
    const [List] = sorted[field];
    const list = new List();
    for (const value of values.toReversed()) handle(list, '_rows').add({ [field]: value });
    expect(valuesOf(list, field)).toEqual(values);
    await db.source.manager.save(list);
    expect(valuesOf(await aggregates(List, db.source).get(list.id), field)).toEqual(values);
  },
);

test('an update moves the item to its place', () => {
  const rows = handle(new sorted.word[0](), '_rows');
  const [a] = ['a', 'b'].map((word) => rows.add({ word }));
  expect(rows.items[0]).toBe(a);
  rows.update(a, { word: 'c' });
  expect(rows.items[1]).toBe(a);
});

test.each([{ town: 'ASC' }, { list: 'ASC' }, { word: 'UP' }])('the order %j is a mapping error', (order) => {
  expect(() => handle(new (listModel('bad', { order })[0])(), '_rows')).toThrow(MappingError);
});

test('positions count from the start, in memory and in the database', async () => {
  const [one, ten] = [new fromOne[0](), new fromTen[0]()];
  for (const list of [one, ten]) {
    const rows = handle(list, '_rows');
    rows.remove([{}, {}, {}].map((row) => rows.add(row))[0]);
    await db.source.manager.save(list);
  }
  expect([valuesOf(one, 'position'), valuesOf(ten, 'position')]).toEqual([
    [1, 2],
    [11, 12],
  ]);
  for (const step of [-1, 1])
    expect(await rejectionOf(db.sql(`UPDATE one_row SET position = position + ${step}`))).toEqual([
      'ordered rows',
    ]);
  expect(() => ordered('position' as never, { start: 0.5 })).toThrow(MappingError);
});

test.each(['a', null])(
  'the database allows at most one optional primary where the scope is %j',
  async (word) => {
    const list = new scoped[0]();
    for (const flag of [true, false]) handle(list, '_rows').add({ word, flag });
    await db.source.manager.save(list);
    const setAll = (flag) => db.sql('UPDATE scoped_row SET flag = $1 WHERE "listId" = $2', [flag, list.id]);
    expect(await rejectionOf(setAll(true))).toEqual(['one-primary rows']);
    await setAll(false);
  },
);
