import { ReadOnlyError } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { Purchase, SHOP, Shopper, skus } from '../../support/shop';

const db = useDatabase(SHOP);
const items = () => ({ positions: [{ sku: 'x' }] }) as any;

test.each<[string, (stored) => unknown]>([
  ['create', () => Purchase.create(items())],
  ['create by the protected name', () => Purchase.create({ _positions: items().positions } as any)],
  ['create below a plain entity', () => Shopper.create({ purchases: [items()] } as any)],
  ['create from a root', (stored) => Purchase.create(stored)],
  ['merge', (stored) => Purchase.merge(stored, items())],
  ['merge from a root', (stored) => Purchase.merge(new Purchase(), stored)],
  ['preload', ({ id }) => Purchase.preload({ id, ...items() })],
  ['preload from a root', (stored) => Purchase.preload(stored)],
  ['a constructor that assigns its input', () => new Purchase(items())],
])('%s refuses items, and names the method to call', async (_name, call) => {
  const error: any = await Purchase.of('a')
    .save()
    .then(call)
    .catch((failure) => failure);
  expect([error instanceof ReadOnlyError, error.message]).toEqual([
    true,
    expect.stringContaining('Call addPosition()'),
  ]);
});

test("a root's own columns go through them all, and its items stay", async () => {
  const purchase = Purchase.create({ note: 'made', positions: [] } as any) as unknown as Purchase;
  purchase.addPosition({ sku: 'a' });
  await purchase.save();
  await Purchase.merge(purchase, { ...purchase, note: 'merged' } as any).save();
  await (await Purchase.preload({ id: purchase.id, note: 'preloaded' }))!.save();
  expect(await Purchase.findOneBy({ id: purchase.id })).toMatchObject({
    note: 'preloaded',
    revision: 3,
    positions: [{ sku: 'a' }],
  });
});

test('a root that a plain entity refers to is taken as it is', async () => {
  const [latest, listed] = [Purchase.of('a'), Purchase.of('b')];
  const shopper = db.source.manager.create(Shopper, { latest, purchases: [listed] });
  expect([shopper.latest === latest, shopper.purchases[0] === listed]).toEqual([true, true]);
  await shopper.save();
  expect(skus(await Purchase.findOneBy({ id: listed.id }))).toEqual(['b']);
});
