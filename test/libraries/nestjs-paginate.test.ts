import { paginate } from 'nestjs-paginate';
import { Customer } from 'typeorm-guarded/contacts';
import { useContacts } from '../support/database';
import { Purchase, SHOP, skus } from '../support/shop';

const db = useContacts(SHOP);
beforeAll(async () => {
  await db.source.manager.save([
    Purchase.of('b', 'c'),
    Purchase.of('a'),
    Purchase.of('c', 'd'),
    Purchase.of(),
  ]);
  for (const [name, ...cities] of [
    ['Ada', 'York', 'Leeds'],
    ['Ben', 'Bath'],
    ['Eve', 'Leeds'],
  ]) {
    const customer = Customer.create({ name });
    for (const city of cities) customer.contactInfo.addAddress({ city });
    await db.source.manager.save(customer);
  }
});

const purchases = (query, config = {}) =>
  paginate<any>({ path: '', ...query }, db.source.getRepository(Purchase), {
    sortableColumns: ['id', 'positions.sku'],
    searchableColumns: ['positions.sku'],
    filterableColumns: { 'positions.sku': true },
    relations: { positions: true },
    ...config,
  });
const customers = (query, config = {}) =>
  paginate<any>({ path: '', ...query }, db.source.getRepository(Customer), {
    sortableColumns: ['name', 'contactInfo.addresses.city'],
    filterableColumns: { 'contactInfo.addresses.city': true },
    relations: { contactInfo: { addresses: true } },
    ...config,
  });
const ids = ({ data }) => data.map(({ id }) => id);
const cities = ({ data }) =>
  data.map(({ name, contactInfo }) => [name, ...contactInfo.addresses.map(({ city }) => city)]);

test('loads a collection, and pages by roots', async () => {
  const { data, meta } = await purchases({ limit: 2, page: 2 });
  expect([data.map(skus), meta.totalItems]).toEqual([[['c', 'd'], []], 4]);
});

test('loads eager collections', async () => {
  const { data } = await purchases({ limit: 1 }, { relations: undefined, loadEagerRelations: true });
  expect(data.map(skus)).toEqual([['b', 'c']]);
});

test('filters, searches and sorts by a collection', async () => {
  expect(ids(await purchases({ filter: { 'positions.sku': '$eq:c' } }))).toEqual([1, 3]);
  expect(ids(await purchases({ search: 'd' }))).toEqual([3]);
  expect(ids(await purchases({ sortBy: [['positions.sku', 'ASC']] }))).toEqual([2, 1, 3, 4]);
});

test('filters by a collection that it does not load, which is then absent', async () => {
  const page = await purchases({ filter: { 'positions.sku': '$eq:a' } }, { relations: undefined });
  expect(ids(page)).toEqual([2]);
  expect(JSON.parse(JSON.stringify(page)).data[0]).not.toHaveProperty('positions');
});

test('filters, sorts and loads the contact model', async () => {
  expect(cities(await customers({ filter: { 'contactInfo.addresses.city': '$eq:Leeds' } }))).toEqual([
    ['Ada', 'York', 'Leeds'],
    ['Eve', 'Leeds'],
  ]);
  const sorted = await customers({
    sortBy: [
      ['contactInfo.addresses.city', 'ASC'],
      ['name', 'ASC'],
    ],
  });
  expect(sorted.data.map(({ name }) => name)).toEqual(['Ben', 'Ada', 'Eve']);
});

test('a root that a search has loaded in part can change its own columns, but not that collection', async () => {
  const [purchase] = (await purchases({ search: 'd' })).data;
  expect(skus(purchase)).toEqual(['d']);
  await Object.assign(purchase, { note: 'new' }).save();
  purchase.addPosition({ sku: 'c' });
  await expect(purchase.save()).rejects.toThrow('loaded only in part');
  expect(skus(await Purchase.findOneBy({ id: purchase.id }))).toEqual(['c', 'd']);
});
