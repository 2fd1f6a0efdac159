import { ConflictError, ReadOnlyError } from 'typeorm-guarded';
import { Cart } from '../../../examples/adoption/after/cart';
import { CartLine } from '../../../examples/adoption/after/cart-line';
import { Customer } from '../../../examples/adoption/after/customer';
import { LineService } from '../../../examples/adoption/after/line.service';
import { SignUpService } from '../../../examples/adoption/after/sign-up.service';
import { useDatabase } from '../../support/database';

// What docs/adopting.md tells its reader to look for.

const db = useDatabase([Customer, Cart, CartLine]);
beforeAll(() => new SignUpService(db.source).signUp('Ada', [{ sku: 'tea' }]));
const load = () => Cart.findOneByOrFail({ id: 1 });

test('lines cannot be passed to the constructor, nor assigned to', async () => {
  const { lines } = await load();
  expect(() => new Cart({ lines: [new CartLine({ sku: 'jam' })] })).toThrow(ReadOnlyError);
  expect(() => (lines[0].quantity = 2)).toThrow(ReadOnlyError);
});

test('a stale cart is not saved', async () => {
  const stale = await load();
  await new LineService(db.source).setQuantity(1, 1, 5);
  stale.note = 'Ring twice';
  await expect(stale.save()).rejects.toThrow(ConflictError);
});

test('a find loads the lines unasked', async () => {
  expect((await load()).lines).toMatchObject([{ sku: 'tea' }]);
});

test.each([
  ['cart', 9, 1],
  ['line', 1, 9],
])('a change to a %s that is not there throws', async (_name, cartId, id) => {
  await expect(new LineService(db.source).setQuantity(cartId, id, 2)).rejects.toThrow(/9/);
});
