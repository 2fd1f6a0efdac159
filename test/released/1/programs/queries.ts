import assert from 'node:assert/strict';
import { type DataSource, ILike, In } from 'typeorm';
import {
  type AggregateRepository,
  aggregates,
  ConflictError,
  type FindOptions,
  NotFoundError,
  NotLoadedError,
  UsageError,
  type Where,
} from 'typeorm-guarded';
import { assertHas } from '../shared/checks';
import { ORDERS, testOn } from '../shared/database';
import { Order, skus } from '../shared/models';

async function filled(source: DataSource): Promise<AggregateRepository<Order>> {
  const orders = aggregates(Order, source);
  const ada = Order.of('Ada', 'b', 'c');
  ada.lines[0].addNote('gift');
  for (const order of [ada, Order.of('Bob', 'a', 'b', 'd'), Order.of('Cy')]) await orders.save(order);
  return orders;
}

const buyers = (orders: readonly Order[]): string => orders.map(({ buyer }) => buyer).join(' ');

testOn(ORDERS, 'a filter picks roots by their fields and items', async (source) => {
  const orders = await filled(source);
  const cases: [Where<Order>, string][] = [
    [{ buyer: ILike('a%') }, 'Ada'],
    [{ deletedAt: null }, 'Ada Bob Cy'],
    [[{ buyer: 'Cy' }, { id: 1 }], 'Ada Cy'],
    [[], ''],
    [{ lines: { some: { sku: 'b' } } }, 'Ada Bob'],
    [{ lines: { none: { sku: 'a' } } }, 'Ada Cy'],
    [{ lines: { every: { sku: In(['a', 'b', 'd']) } } }, 'Bob Cy'],
    [{ lines: { primary: { sku: 'b' } } }, 'Ada'],
    [{ featuredLine: { sku: 'a' } }, 'Bob'],
    [{ lines: { some: { notes: { some: { text: 'gift' } } } } }, 'Ada'],
  ];
  for (const [where, expected] of cases) assert.equal(buyers(await orders.find({ where })), expected);
  assert.equal(skus((await orders.findOne({ where: { lines: { some: { sku: 'd' } } } }))!), 'a* b d');
  assert.equal(await orders.findOne({ where: { buyer: 'Di' } }), null);
  assert.deepEqual([await orders.count(), await orders.count({ where: { buyer: 'Cy' } })], [3, 1]);
  await assert.rejects(orders.find({ where: { buyer: undefined } }), UsageError);
  // @ts-expect-error An order has no such field.
  await assert.rejects(orders.find({ where: { seller: 'Ada' } }), UsageError);
});

testOn(ORDERS, 'roots are ordered, paged and iterated', async (source) => {
  const orders = await filled(source);
  const cases: [FindOptions<Order>, string][] = [
    [{ order: { buyer: 'DESC' } }, 'Cy Bob Ada'],
    [{ order: { buyer: 'asc' }, skip: 1, take: 1 }, 'Bob'],
    [{ order: { lines: { primary: { sku: { direction: 'ASC', nulls: 'FIRST' } } } } }, 'Cy Bob Ada'],
    [{ order: { featuredLine: { sku: { direction: 'desc', nulls: 'last' } } } }, 'Ada Bob Cy'],
  ];
  for (const [options, expected] of cases) assert.equal(buyers(await orders.find(options)), expected);

  const seen: Order[] = [];
  for await (const order of orders.iterate({
    where: { id: In([1, 3]) },
    batchSize: 1,
    load: ['lines.notes'],
  }))
    seen.push(order);
  assert.deepEqual([buyers(seen), seen[0].lines[0].notes.length], ['Ada Cy', 1]);
});

testOn(ORDERS, 'a collection that is not eager is loaded on request', async (source) => {
  const orders = await filled(source);
  const [order, stale] = [await orders.get(1), await orders.get(1)];
  assert.throws(() => order.lines[0].notes, NotLoadedError);
  assert.equal(await orders.load(order, 'lines.notes'), order);
  const loaded: Order[] = [
    order,
    await orders.get(1, { load: ['lines.notes'] }),
    ...(await orders.find({ load: ['lines.notes'], take: 1 })),
    ...(await orders.load(await orders.find({ take: 1 }), 'lines.notes')),
  ];
  assertHas(loaded, Array(4).fill({ lines: [{ notes: [{ text: 'gift' }] }, { notes: [] }] }));
  await orders.modify(1, ({ lines }) => lines[1].addNote('late'), { load: ['lines.notes'] });
  await assert.rejects(orders.load(stale, 'lines.notes'), ConflictError);
});

testOn(ORDERS, 'a query builder joins by the protected name', async (source) => {
  const orders = await filled(source);
  const from = orders
    .createQueryBuilder('o')
    .innerJoin('o._lines', 'line')
    .groupBy('o.id')
    .having('count(*) > :count', { count: 2 });
  assert.deepEqual((await orders.find({ from, take: 5 })).map(skus), ['a* b d']);
  assert.equal(await orders.count({ from }), 1);

  const joined = await source
    .createQueryBuilder(Order, 'o')
    .leftJoinAndSelect('o._lines', 'line')
    .leftJoinAndSelect('line.noteRows', 'note')
    .where({ id: 1 })
    .getOneOrFail();
  assertHas(joined.lines, [{ sku: 'b', notes: [{ text: 'gift' }] }, { sku: 'c' }]);
  joined.removeLine(joined.lines[0]);
  await source.manager.save(joined);
  assert.equal(skus(await orders.get(1)), 'c*');
});

testOn(ORDERS, 'a soft-removed root is found only with withDeleted', async (source) => {
  const orders = await filled(source);
  await source.manager.softRemove(await orders.get(2));
  await assert.rejects(orders.get(2), NotFoundError);
  assert.equal(buyers(await orders.find()), 'Ada Cy');
  assert.equal(buyers(await orders.find({ withDeleted: true })), 'Ada Bob Cy');
  await source.manager.recover(await orders.get(2, { withDeleted: true }));
  assert.equal(skus(await orders.get(2)), 'a* b d');
});
