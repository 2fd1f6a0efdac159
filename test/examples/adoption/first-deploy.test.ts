import type { DataSource } from 'typeorm';
import { GuardedDataSource } from 'typeorm-guarded';
import { CartService } from '../../../examples/adoption/after/cart.service';
import guarded from '../../../examples/adoption/after/data-source';
import { SignUpService } from '../../../examples/adoption/after/sign-up.service';
import { LineService } from '../../../examples/adoption/before/line.service';
import { testShop } from '../../../examples/adoption/shop-tests';
import { useShop } from './use-shop';

// The guarded entities, under the old line service and on the old tables.

jest.mock('../../../examples/adoption/before/cart-line', () =>
  jest.requireActual('../../../examples/adoption/after/cart-line'),
);

async function createOldTables(url: string) {
  jest.dontMock('../../../examples/adoption/before/cart-line');
  jest.resetModules();
  const old: DataSource = jest.requireActual('../../../examples/adoption/before/data-source').default;
  await old.setOptions({ url, synchronize: true }).initialize();
  await old.destroy();
}

const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
const dataSource = new GuardedDataSource(guarded.options, { directWrites: 'warn' });
const shop = useShop(dataSource, { SignUpService, CartService, LineService }, createOldTables);
testShop(shop);

test('each direct write has been warned of once, with its place', async () => {
  const { carts, lines } = shop();
  await carts.open(1);
  await carts.setNote(1, 'Ring twice');
  await carts.order(1);
  for (const sku of ['oats', 'oats']) await lines.add(1, { sku });
  await lines.setQuantity(1, 1, 3);
  await lines.remove(1, 1);
  const places = warn.mock.calls.flatMap(
    ([message]) =>
      /direct (\S+ of \w+).*[\\/]([\w.]+\.ts):\d+/.exec(String(message))?.slice(1).join(' in ') ?? [],
  );
  expect(places.sort()).toEqual([
    'insert of Cart in cart.service.ts',
    'insert of CartLine in line.service.ts',
    'soft-delete of CartLine in line.service.ts',
    'update of Cart in cart.service.ts',
    'update of Cart in cart.service.ts',
    'update of CartLine in line.service.ts',
    'update of CartLine in line.service.ts',
  ]);
});
