import type { DataSource } from 'typeorm';
import { aggregates } from 'typeorm-guarded';
import { Customer } from 'typeorm-guarded/contacts';
import { Order } from '../../examples/models/order';

function orderOf(...skus: string[]) {
  const order = new Order();
  for (const sku of skus) order.addLine(sku, 1);
  return order;
}

const storedTwice = (load) => async (source: DataSource) => {
  const { id } = await source.manager.save(orderOf('apple'));
  return [await load(source, id), await load(source, id)];
};
const whole = (source, id) => aggregates(Order, source).get(id);
const found = (source, id) => source.manager.findOneBy(Order, { id });
const bare = (source, id) => source.manager.findOne(Order, { where: { id }, loadEagerRelations: false });

type Case = [name: string, pair: (source: DataSource) => Promise<any[]>];

export const EQUAL: Case[] = [
  ['new roots with the same items', async () => [orderOf('apple'), orderOf('apple')]],
  ['two loads of one root', storedTwice(whole)],
  ["two of TypeORM's finds of one root", storedTwice(found)],
  ['roots whose collection is not loaded', storedTwice(bare)],
];

/** The first of each pair has an apple, and the second does not. */
export const DIFFERENT: Case[] = [
  ['new roots with different items', async () => [orderOf('apple'), orderOf('pear')]],
  [
    'loads of one root before and after an unsaved change',
    async (source) => {
      const [before, after] = await storedTwice(found)(source);
      after.removeLine(after.lines[0]);
      return [before, after];
    },
  ],
  [
    'a root with and without its collection',
    async (source) => {
      const [loaded] = await storedTwice(whole)(source);
      return [loaded, await bare(source, loaded.id)];
    },
  ],
  [
    'customers whose addresses differ',
    async (source) => {
      const customers = aggregates(Customer, source);
      const { id } = await customers.save(Customer.create({ name: 'Ada' }));
      const pair = [await customers.get(id), await customers.get(id)];
      pair[0].contactInfo.addAddress({ city: 'apple' });
      return pair;
    },
  ],
];
