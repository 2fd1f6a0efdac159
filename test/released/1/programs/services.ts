import assert from 'node:assert/strict';
import {
  type AggregateChange,
  aggregates,
  ConflictError,
  type EntityChange,
  ReadOnlyError,
  withoutGuards,
} from 'typeorm-guarded';
import { assertHas, violating } from '../shared/checks';
import { column, ORDERS, testOn } from '../shared/database';
import { Folder, Line, Order, skus } from '../shared/models';

testOn(ORDERS, 'a save raises the version once, and a stale one conflicts', async (source) => {
  const orders = aggregates(Order, source);
  const [order, other]: Order[] = await orders.save([Order.of('Ada', 'a'), Order.of('Bob', 'a')]);
  const stale = await orders.get(order.id);
  order.addLine({ sku: 'b' });
  order.addLine({ sku: 'c' });
  assert.equal((await orders.save(order)).version, 2);

  stale.empty();
  other.empty();
  await assert.rejects(orders.save([other, stale]), ConflictError);
  await assert.rejects(orders.remove(stale), ConflictError);
  await orders.remove([order]);
  assert.deepEqual(await column(source, 'SELECT "orderId" FROM line'), [other.id]);
});

testOn(ORDERS, "TypeORM's own repository finds, saves and removes a root", async (source) => {
  const repository = source.getRepository(Order);
  const { id } = await repository.save(Order.of('Ada', 'a'));
  const order = await repository.findOneByOrFail({ id });
  order.addLine({ sku: 'b', featured: true });
  await repository.save(order);
  assert.deepEqual([skus(await aggregates(Order, source).get(id)), order.version], ['a b*', 2]);
  await repository.remove(order);
  assert.deepEqual(await column(source, 'SELECT id FROM line'), []);
});

testOn(ORDERS, 'modify starts again after a conflict, unless told not to', async (source) => {
  const orders = aggregates(Order, source);
  const { id } = await orders.save(Order.of('Ada'));
  let calls = 0;
  const overtakenOnce = async (order: Order): Promise<void> => {
    if (calls++ === 0) await source.query('UPDATE orders SET version = version + 1');
    order.addLine({ sku: 'a' });
  };
  await assert.rejects(orders.modify(id, overtakenOnce, { retries: 0 }), ConflictError);
  calls = 0;
  const changed = await orders.modify(id, overtakenOnce);
  assert.deepEqual([calls, skus(changed), changed.version], [2, 'a*', 4]);

  const empty = (order: Order): void => order.empty();
  await assert.rejects(orders.modify(id, empty, { expectedVersion: 3 }), ConflictError);
  assertHas(await orders.modify(id, empty, { expectedVersion: 4 }), { version: 5, lines: [] });
});

testOn(ORDERS, 'after a rollback the changes are pending again', async (source) => {
  const order = Order.of('Ada', 'a');
  const undo = new Error('undo');
  await assert.rejects(
    source.transaction(async (manager) => {
      await aggregates(Order, manager).save(order);
      throw undo;
    }),
    undo,
  );
  assertHas(order, { id: undefined, lines: [{ id: undefined }] });
  await source.transaction((manager) => aggregates(Order, manager).save(order));
  assert.deepEqual(await column(source, 'SELECT sku FROM line'), ['a']);
});

testOn(ORDERS, 'a listener in the transaction sees each row, and can undo the save', async (source) => {
  const orders = aggregates(Order, source);
  const order = await orders.save(Order.of('Ada', 'a', 'b', 'c'));
  const [a, , c] = order.lines;
  await source.query('CREATE TABLE outbox (version integer)');
  const changes: AggregateChange[] = [];
  const veto = new Error('veto');
  const unsubscribe: () => void = source.inTransaction(async (change, manager) => {
    await manager.query('INSERT INTO outbox VALUES ($1)', [change.version]);
    if (changes.push(change) > 1) throw veto;
  });
  order.changeLine(a, { quantity: 2 });
  order.removeLine(c);
  order.addLine({ sku: 'd' });
  await orders.save(order);

  const [{ root, entity, id, version, added, changed, removed }] = changes;
  const lines = (rows: readonly EntityChange[]) => rows.filter((row) => row.entity === 'Line');
  assert.equal(root, order);
  assert.deepEqual([entity, id, version], ['Order', order.id, 2]);
  assertHas(lines(added), [
    { collection: 'lines', ownerId: order.id, before: undefined, after: { sku: 'd' } },
  ]);
  assertHas(lines(changed), [{ id: a.id, before: { quantity: 1 }, after: { quantity: 2 } }]);
  assertHas(lines(removed), [{ id: c.id, before: { sku: 'c' }, after: undefined }]);

  order.empty();
  await assert.rejects(orders.save(order), veto);
  unsubscribe();
  await orders.save(order);
  assert.deepEqual(await column(source, 'SELECT version FROM outbox'), [2]);
});

testOn(ORDERS, 'a listener after the commit hears of a move, and its error goes aside', async (source) => {
  const [root, a, b] = ['root', 'a', 'b'].map(Folder.named);
  root.put(a).put(b);
  await aggregates(Folder, source).save(root);
  const heard: AggregateChange[] = [];
  const failure = new Error('listener');
  let unsubscribe = (): void => {};
  const reported = new Promise((onError) => {
    unsubscribe = source.afterCommit((change) => {
      heard.push(change);
      throw failure;
    }, onError);
  });
  root.put(a.take(b));
  await source.transaction(async (manager) => {
    await aggregates(Folder, manager).save(root);
    assert.equal(heard.length, 0);
  });
  assert.equal(await reported, failure);
  unsubscribe();
  await aggregates(Folder, source).remove(root);
  assertHas(
    heard.map(({ changed }) => changed.find((row) => row.id === b.id)),
    [{ ownerId: root.id, formerOwnerId: a.id }],
  );
});

testOn(ORDERS, "direct writes work only inside withoutGuards, under the database's rules", async (source) => {
  await aggregates(Order, source).save(Order.of('Ada', 'a', 'b'));
  await assert.rejects(async () => source.manager.update(Line, { sku: 'a' }, { quantity: 5 }), ReadOnlyError);
  await assert.rejects(async () => source.manager.delete(Order, 1), ReadOnlyError);
  const { affected } = await withoutGuards(source, (manager) =>
    manager.update(Line, { sku: 'a' }, { quantity: 5 }),
  );
  assert.equal(affected, 1);
  await assert.rejects(
    withoutGuards(source.manager, (manager) => manager.update(Line, { sku: 'a' }, { sku: 'B' })),
    violating('unique lines'),
  );
  assert.deepEqual(await column(source, 'SELECT sku || quantity FROM line ORDER BY position'), ['a5', 'b1']);
});
