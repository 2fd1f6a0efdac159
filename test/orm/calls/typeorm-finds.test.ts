import { useDatabase } from '../../support/database';
import { Purchase, SHOP, skus } from '../../support/shop';

const db = useDatabase(SHOP);
beforeAll(() => db.source.manager.save([Purchase.of('a', 'z'), Purchase.of('b')]));

describe.each(['positions', '_positions'])('by the name %s', (name) => {
  test.each(['join', 'query'] as const)(
    'relations, where, order and select work, with the %s strategy',
    async (relationLoadStrategy) => {
      const find = (options) =>
        Purchase.find({
          relationLoadStrategy,
          loadEagerRelations: false,
          relations: { [name]: true },
          ...options,
        });
      expect((await find({ where: { [name]: { sku: 'b' } } })).map(skus)).toEqual([['b']]);
      expect((await find({ order: { id: 'DESC', [name]: { sku: 'ASC' } } })).map(skus)).toEqual([
        ['b'],
        ['a', 'z'],
      ]);
      const [{ positions }] = await find({
        select: { id: true, [name]: { id: true, sku: true, purchaseId: true } },
        order: { id: 'ASC' },
      });
      expect(positions[0]).toMatchObject({ sku: 'a', quantity: undefined });
    },
  );

  test('a join loads the collection', async () => {
    const builder = () =>
      Purchase.createQueryBuilder('p').leftJoinAndSelect(`p.${name}`, 'item').orderBy('p.id');
    expect((await builder().getMany()).map(skus)).toEqual([['a', 'z'], ['b']]);
    expect(
      (
        await builder()
          .where({ [name]: { sku: 'b' } })
          .getMany()
      ).map(skus),
    ).toEqual([['b']]);
  });
});

test('findOne with a pessimistic lock locks the root and gives it whole', () =>
  db.source.transaction(async (manager) => {
    const purchase = await manager.findOneOrFail(Purchase, {
      where: { id: 1 },
      lock: { mode: 'pessimistic_write' },
    });
    expect([skus(purchase), await db.sql('SELECT id FROM purchase FOR UPDATE SKIP LOCKED')]).toEqual([
      ['a', 'z'],
      [{ id: 2 }],
    ]);
  }));

test('findOne can leave the key out of its select', async () => {
  expect(await Purchase.findOne({ where: { id: 1 }, select: { note: true } })).toMatchObject({ note: 'old' });
});
