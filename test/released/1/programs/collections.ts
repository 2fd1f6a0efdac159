import assert from 'node:assert/strict';
import { test } from 'node:test';
import { aggregates, NotFoundError, ReadOnlyError } from 'typeorm-guarded';
import { assertHas, brief, violating } from '../shared/checks';
import { column, ORDERS, testOn } from '../shared/database';
import { Folder, Line, Order, skus } from '../shared/models';

test('a collection is added to, changed, reordered and emptied', () => {
  const order = Order.of('Ada', 'a', 'b', 'c');
  const [a, b, c] = order.lines;
  assert.equal(order.featuredLine, a);
  assert.equal(order.changeLine(b, { quantity: 3, sku: undefined }), b);
  assertHas(b, { sku: 'b', quantity: 3 });
  order.feature(b);
  order.moveLine(c, 0);
  assert.equal(skus(order), 'c a b*');
  order.removeLine(b, a);
  assert.equal(skus(order), 'c a*');
  assertHas(order.lines, [{ position: 0 }, { position: 1 }]);
  const instance = Object.assign(new Line(), { sku: 'd' });
  assert.equal(order.addLine(instance), instance);
  assert.equal(instance.order, order);
  order.empty();
  assertHas(order, { lines: [], featuredLine: undefined });
});

test('there is no way round the owner', () => {
  const order = Order.of('Ada', 'a');
  // @ts-expect-error The array is read-only.
  assert.throws(() => order.lines.pop(), TypeError);
  // @ts-expect-error The item is read-only.
  assert.throws(() => (order.lines[0].sku = 'b'), ReadOnlyError);
  // @ts-expect-error The item has no such field.
  assert.throws(() => order.addLine({ sku: 'b', colour: 'red' }), violating('input lines[1].colour'));
  assert.throws(() => Order.of('Bob').addLine(order.lines[0]), violating('one-owner lines[0]'));
  assert.throws(() => order.removeLine(99), NotFoundError);
  assert.equal(skus(order), 'a*');
});

test('atomically keeps all or none, and check keeps nothing', () => {
  const order = Order.of('Ada', 'a', 'b');
  const [a, b] = order.lines;
  const swapped: Line = order.atomically(() => {
    order.changeLine(a, { sku: 'b' });
    return order.changeLine(b, { sku: 'a' });
  });
  assert.equal(swapped, b);
  const addTwo = () => ['c', 'A'].map((sku) => order.addLine({ sku }));
  assert.throws(() => order.atomically(addTwo), violating('unique lines[3].sku'));
  assert.deepEqual(brief(order.check(addTwo)), ['unique lines[3].sku']);
  assert.deepEqual(
    order.check(() => order.empty()),
    [],
  );
  assert.equal(skus(order), 'b* a');
});

testOn(ORDERS, 'JSON goes out and comes back through replace', async (source) => {
  const orders = aggregates(Order, source);
  const order = await orders.save(Order.of('Ada', 'a', 'b', 'c'));
  const [a, b] = order.lines;
  assertHas(order.toJSON(), { buyer: 'Ada', version: 1, _lines: undefined });
  assertHas(a.toJSON(), { id: a.id, sku: 'a', position: 0, notes: [], order: undefined });
  order.replaceLines(JSON.parse(JSON.stringify(order)).lines);
  assert.equal((await orders.save(order)).version, 1);

  order.replaceLines([{ sku: 'B' }, { id: a.id, sku: 'z' }, { sku: 'new' }]);
  await orders.save(order);
  assertHas((await orders.get(order.id)).lines, [{ id: b.id }, { id: a.id, sku: 'z' }, { sku: 'new' }]);
});

testOn(ORDERS, 'a clone is saved as a new root, and changes can be discarded', async (source) => {
  const orders = aggregates(Order, source);
  const order = await orders.save(Order.of('Ada', 'a', 'b'));
  const copy: Order = order.clone();
  copy.removeLine(copy.lines[0]);
  await orders.save(copy);
  assert.deepEqual(await column(source, 'SELECT sku FROM line ORDER BY "orderId", position'), [
    'a',
    'b',
    'b',
  ]);

  order.buyer = 'Bob';
  order.removeLine(order.lines[0].id);
  order.discardChanges();
  assert.deepEqual([order.buyer, skus(order)], ['Ada', 'a* b']);
});

testOn(ORDERS, 'a node of a tree moves with its id and its subtree', async (source) => {
  const folders = aggregates(Folder, source);
  const [root, a, b, c] = ['root', 'a', 'b', 'c'].map(Folder.named);
  root.put(a).put(b).put(c);
  assert.throws(() => c.put(root), violating('cycle children[0].children[0].children[0].children[0]'));
  await folders.save(root);
  root.atomically(() => root.put(a.take(b)));
  await folders.save(root);
  assertHas(await folders.find(), [
    {
      version: 2,
      children: [
        { name: 'a', children: [] },
        { id: b.id, children: [{ id: c.id }] },
      ],
    },
  ]);
});
