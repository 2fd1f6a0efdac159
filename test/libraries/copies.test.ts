import {
  instanceToInstance,
  instanceToPlain,
  plainToClassFromExist,
  plainToInstance,
} from 'class-transformer';
import { clone, cloneDeep } from 'lodash';
import { aggregates, GuardedError } from 'typeorm-guarded';
import { Customer } from 'typeorm-guarded/contacts';
import { useContacts } from '../support/database';
import { Purchase, SHOP, Shopper, skus } from '../support/shop';

const db = useContacts(SHOP);

const ROOTS: [string, () => Promise<Purchase>][] = [
  ['a new root', async () => Purchase.of('a', 'b')],
  ['a saved root', () => Purchase.of('a', 'b').save()],
  ['a loaded root', async () => aggregates(Purchase, db.source).get((await Purchase.of('a', 'b').save()).id)],
  ['a found root', async () => Purchase.findOneByOrFail({ id: (await Purchase.of('a', 'b').save()).id })],
];
const COPIES: [string, (root) => any][] = [
  ['spread', (root) => ({ ...root })],
  ['structuredClone', (root) => structuredClone(root)],
  ['instanceToPlain', (root) => instanceToPlain(root)],
];
const LODASH: [string, (root) => any][] = [
  ["lodash's clone", clone],
  ["lodash's cloneDeep", cloneDeep],
];
const INSTANCES: [string, (root) => any][] = [
  ['instanceToInstance', (root) => instanceToInstance(root)],
  ['plainToInstance', (root) => plainToInstance(Purchase, instanceToPlain(root))],
  ['Object.assign', (root) => Object.assign(new Purchase(), root)],
  ...LODASH,
];

const failureOf = async (work) => {
  try {
    await work();
  } catch (error) {
    return error instanceof GuardedError ? error.message : error;
  }
};

describe.each(ROOTS)('%s', (_name, make) => {
  test.each(COPIES)('%s keeps the items, under the public name only', async (_name, copy) => {
    const copied = copy(await make());
    expect(skus(copied)).toEqual(['a', 'b']);
    expect(Object.keys(copied)).not.toContain('_positions');
  });

  test.each([...COPIES, ...INSTANCES])(
    'what %s makes is refused, with what to write',
    async (_name, copy) => {
      const root = await make();
      for (const save of [
        (copied) => db.source.manager.save(Purchase, copied),
        (copied) => aggregates(Purchase, db.source).save(copied),
        (copied) => db.source.manager.save(Object.assign(new Shopper(), { latest: copied })),
      ]) {
        expect(await failureOf(() => save(copy(root)))).toMatch(/clone\(\)|modify\(\)/);
      }
    },
  );
});

describe('a collection that is not loaded', () => {
  const bare = async () =>
    Purchase.findOneOrFail({ where: { id: (await Purchase.of('a').save()).id }, loadEagerRelations: false });

  test.each([...COPIES, ...LODASH])('is absent from %s', async (_name, copy) => {
    const keys = Object.keys(copy(await bare()));
    expect(keys).toContain('note');
    expect(keys.filter((key) => key.endsWith('positions'))).toEqual([]);
  });

  test.each([...COPIES, ...INSTANCES])(
    'is not taken for an empty one by saving what %s makes',
    async (_name, copy) => {
      const root = await bare();
      expect(await failureOf(() => db.source.manager.save(Purchase, copy(root)))).toMatch(
        /clone\(\)|modify\(\)|[Ll]oad/,
      );
      expect(skus(await Purchase.findOneBy({ id: root.id }))).toEqual(['a']);
    },
  );
});

test.each<[string, (stored) => unknown]>([
  ['plainToInstance', () => plainToInstance(Purchase, { positions: [{ sku: 'x' }] })],
  ['plainToClassFromExist', () => plainToClassFromExist(new Purchase(), { positions: [{ sku: 'x' }] })],
  ['plainToClassFromExist with no items', (stored) => plainToClassFromExist(stored, { positions: [] })],
])('%s refuses items, and names the method to call', async (_name, call) => {
  const stored = await Purchase.of('a').save();
  expect(await failureOf(() => call(stored))).toContain('Call addPosition()');
});

test('plainToInstance makes a root from its own columns', async () => {
  const purchase = plainToInstance(Purchase, { note: 'made', positions: [] });
  purchase.addPosition({ sku: 'a' });
  const { id } = await purchase.save();
  expect(await Purchase.findOneBy({ id })).toMatchObject({ note: 'made', positions: [{ sku: 'a' }] });
});

test.each(COPIES.slice(1))(
  "%s keeps a customer's addresses, and the copy is not saved",
  async (_name, copy) => {
    const customer = Customer.create({ name: 'Ada' });
    customer.contactInfo.addAddress({ city: 'Leeds' });
    const copied = copy(customer);
    expect(copied.contactInfo.addresses.map(({ city }) => city)).toEqual(['Leeds']);
    expect(await failureOf(() => db.source.manager.save(Customer, copied))).toMatch(/clone\(\)|modify\(\)/);
  },
);

test('cloneDeep of a customer names the methods of the contact model', () => {
  const customer = Customer.create({ name: 'Ada' });
  customer.contactInfo.addAddress({ city: 'Leeds' });
  expect(() => cloneDeep(customer)).toThrow(
    'Call addAddress() or replaceAddresses(). To copy a root, use clone().',
  );
});
