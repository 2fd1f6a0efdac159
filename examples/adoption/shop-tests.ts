import type { DataSource } from 'typeorm';
import type { CartService } from './after/cart.service';
import type { LineService } from './after/line.service';
import type { SignUpService } from './after/sign-up.service';

/** A service's methods, with entities seen only as data, so that those of either folder fit. */
type Calls<Service> = {
  [Name in keyof Service]: Service[Name] extends (...args: infer Args) => unknown
    ? (...args: Args) => Promise<unknown>
    : never;
};

export interface Shop {
  dataSource: DataSource;
  signUps: Calls<SignUpService>;
  carts: Calls<CartService>;
  lines: Calls<LineService>;
}

/** The application's tests. They know nothing of guards. */
export function testShop(shop: () => Shop): void {
  const [ADA, CART, TEA, JAM] = [1, 1, 1, 2];
  const rows = (sql: string): Promise<unknown> => shop().dataSource.query(sql);

  beforeEach(async () => {
    await rows('TRUNCATE customer RESTART IDENTITY CASCADE');
    await shop().signUps.signUp('Ada', [{ sku: 'tea', quantity: 2 }, { sku: 'jam' }]);
  });

  test("signing up stores the guest's cart and its lines", async () => {
    expect(await shop().carts.get(CART)).toMatchObject({
      customerId: ADA,
      status: 'open',
      lines: [
        { id: TEA, cartId: CART, sku: 'tea', quantity: 2 },
        { id: JAM, cartId: CART, sku: 'jam', quantity: 1 },
      ],
    });
  });

  test('a cart is sent as JSON with its lines', async () => {
    const common = { revision: 1, deletedAt: null };
    expect(JSON.parse(JSON.stringify(await shop().carts.get(CART)))).toEqual({
      ...common,
      id: CART,
      customerId: ADA,
      status: 'open',
      note: null,
      lines: [
        { ...common, id: TEA, cartId: CART, sku: 'tea', quantity: 2 },
        { ...common, id: JAM, cartId: CART, sku: 'jam', quantity: 1 },
      ],
    });
  });

  test('a new cart is empty', async () => {
    const { carts } = shop();
    expect(await carts.get(Number(await carts.open(ADA)))).toMatchObject({ customerId: ADA, lines: [] });
  });

  test('adding a product makes a line, or raises the quantity of the one there is', async () => {
    const { carts, lines } = shop();
    await lines.add(CART, { sku: 'oats' });
    await lines.add(CART, { sku: 'tea', quantity: 3 });
    expect(await carts.get(CART)).toMatchObject({
      lines: [{ sku: 'tea', quantity: 5 }, { sku: 'jam' }, { sku: 'oats', quantity: 1 }],
    });
  });

  test('a line that is not valid is refused', async () => {
    await expect(shop().lines.add(CART, { sku: 'oats', quantity: 0 })).rejects.toMatchObject([
      { property: 'quantity' },
    ]);
  });

  test("a new quantity raises the line's revision", async () => {
    const { carts, lines } = shop();
    await lines.setQuantity(CART, JAM, 4);
    expect(await carts.get(CART)).toMatchObject({ lines: [{ revision: 1 }, { quantity: 4, revision: 2 }] });
    expect(await lines.unitsInCarts('jam')).toBe(4);
  });

  test('a removed line keeps its row, and its product can be added again', async () => {
    const { carts, lines } = shop();
    await lines.remove(CART, TEA);
    expect([await carts.holding('tea'), await lines.unitsInCarts('tea')]).toEqual([[], 0]);
    await lines.add(CART, { sku: 'tea' });
    expect(await carts.get(CART)).toMatchObject({ lines: [{ sku: 'jam' }, { sku: 'tea', quantity: 1 }] });
    expect(await rows('SELECT id FROM cart_line WHERE "deletedAt" IS NOT NULL')).toEqual([{ id: TEA }]);
  });

  test('a note leaves the lines alone, and raises the revision', async () => {
    const { carts } = shop();
    await carts.setNote(CART, 'Ring twice');
    expect(await carts.get(CART)).toMatchObject({ note: 'Ring twice', revision: 2, lines: [{}, {}] });
  });

  test('carts are found by a product that they hold', async () => {
    const { carts, signUps } = shop();
    await signUps.signUp('Ben', [{ sku: 'oats' }]);
    await signUps.signUp('Cy', [{ sku: 'jam' }]);
    expect(await carts.holding('jam')).toMatchObject([
      { customer: { name: 'Ada' } },
      { customer: { name: 'Cy' } },
    ]);
  });

  test("a customer's orders come with their lines", async () => {
    const { carts } = shop();
    await carts.open(ADA);
    await carts.order(CART);
    expect(await carts.ordersOf(ADA)).toMatchObject([{ id: CART, lines: [{ sku: 'tea' }, { sku: 'jam' }] }]);
  });

  test('an abandoned cart is not found, and keeps its row', async () => {
    const { carts } = shop();
    await carts.abandon(CART);
    expect([await carts.get(CART), await carts.holding('tea')]).toEqual([null, []]);
    expect(await rows('SELECT id FROM cart')).toEqual([{ id: CART }]);
  });
}
