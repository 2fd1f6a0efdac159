import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ReadOnlyError } from 'typeorm-guarded';
import { CartLine } from '../../../examples/adoption/after/cart-line';
import { CartService } from '../../../examples/adoption/after/cart.service';
import dataSource from '../../../examples/adoption/after/data-source';
import { LineService } from '../../../examples/adoption/after/line.service';
import { SignUpService } from '../../../examples/adoption/after/sign-up.service';
import { testShop } from '../../../examples/adoption/shop-tests';
import { ROOT } from '../../support/run';
import { useShop } from './use-shop';

const shop = useShop(dataSource, { SignUpService, CartService, LineService });
testShop(shop);

test('two requests at once for one product make one line', async () => {
  const { carts, lines } = shop();
  await Promise.all([lines.add(1, { sku: 'oats' }), lines.add(1, { sku: 'oats' })]);
  expect(await carts.get(1)).toMatchObject({ lines: [{}, {}, { sku: 'oats', quantity: 2 }] });
});

test('a duplicate is refused, through TypeORM and in SQL', async () => {
  await expect(CartLine.insert({ cartId: 1, sku: 'tea' })).rejects.toThrow(ReadOnlyError);
  await expect(dataSource.query(`INSERT INTO cart_line ("cartId", sku) VALUES (1, 'tea')`)).rejects.toThrow(
    'must not hold duplicates',
  );
});

test('only the files that the manual names differ', () => {
  const [before, after] = ['before', 'after'].map((stage) => {
    const folder = join(ROOT, 'examples/adoption', stage);
    return Object.fromEntries(
      readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
    );
  });
  expect(Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name])).toEqual([
    'cart.ts',
    'data-source.ts',
    'line.service.ts',
    'sign-up.service.ts',
  ]);
});
