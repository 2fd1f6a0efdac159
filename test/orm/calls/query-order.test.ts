import { ordered } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { listModel } from '../../support/lists';

const [List, Row] = listModel('sorted', { rules: [ordered<any>('position')] });
const db = useDatabase([List, Row]);
const words = (list) => handle(list, '_rows').items.map((row) => row.word);
const joined = () => db.source.manager.createQueryBuilder<any>(List, 'l').leftJoinAndSelect('l.rows', 'r');

beforeAll(async () => {
  const list = new List();
  for (const word of ['m', 'z', 'a']) handle(list, '_rows').add({ word });
  await db.source.manager.save(list);
});

test.each(['join', 'query'] as const)('find sorts the items, with the %s strategy', async (strategy) => {
  const [list] = await db.source.manager.find<any>(List, {
    relationLoadStrategy: strategy,
    relations: { rows: true },
    order: { rows: { word: 'DESC' } },
  });
  expect(words(list)).toEqual(['z', 'm', 'a']);
  expect(list.toJSON().rows.map((row) => row.word)).toEqual(['z', 'm', 'a']);
  expect(await db.writes(() => db.source.manager.save(list))).toEqual([]);
});

test.each([
  ['ASC', ['a', 'm', 'z']],
  ['DESC', ['z', 'm', 'a']],
] as const)('findOne sorts the items, %s', async (word, expected) => {
  const options = { where: { id: 1 }, relations: { rows: true }, order: { rows: { word } } };
  expect(words(await db.source.manager.findOne<any>(List, options))).toEqual(expected);
});

test.each<[string, (builder: any) => any]>([
  ['a column', (builder) => builder.orderBy('r.word')],
  ['an expression', (builder) => builder.orderBy('upper("r"."word")')],
  ['a selection', (builder) => builder.addSelect('upper(r.word)', 'loud').orderBy('loud')],
  ['a column, in a page', (builder) => builder.orderBy('l.id').addOrderBy('r.word').take(5)],
])('a builder sorts the items by %s', async (_name, sort) => {
  expect(words(await sort(joined()).getOne())).toEqual(['a', 'm', 'z']);
});

test('a collection behind another relation is sorted too', async () => {
  const row = await db.source.manager
    .createQueryBuilder<any>(Row, 'one')
    .innerJoinAndSelect('one.list', 'l')
    .leftJoinAndSelect('l.rows', 'r')
    .orderBy('r.word')
    .getOne();
  expect(words(row.list)).toEqual(['a', 'm', 'z']);
});

test("an order that names no item leaves the collection's own", async () => {
  expect(words(await joined().orderBy('l.id').getOne())).toEqual(['m', 'z', 'a']);
});

test("new items follow, and a move brings back the collection's own order", async () => {
  const list = await joined().orderBy('r.word').getOne();
  const rows = handle(list, '_rows');
  const added = rows.add({ word: 'b' });
  list.check(() => rows.move(added, 0));
  expect(words(list)).toEqual(['a', 'm', 'z', 'b']);
  rows.move(added, 0);
  expect(words(list)).toEqual(['b', 'm', 'z', 'a']);
});
