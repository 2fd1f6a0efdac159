import { aggregates, ConflictError } from 'typeorm-guarded';
import { ContactInfo, Customer } from 'typeorm-guarded/contacts';
import { Basket, BasketLine, Reservation } from '../../../examples/models/basket';
import { Category } from '../../../examples/models/category';
import { useContacts } from '../../support/database';
import { categoryTree, draw } from '../../support/example-roots';
import { handle } from '../../support/handle';
import { Purchase, SHOP, skus } from '../../support/shop';
import { refusalOf, rejectionOf } from '../../support/violations';

const db = useContacts([Basket, BasketLine, Reservation, Category, ...SHOP]);
const baskets = () => aggregates(Basket, db.source);
const shown = ({ lines }) => lines.map(({ number, sku }) => number + sku).join(' ');
const stored = (...roots) => Promise.all(roots.map(async ({ id }) => shown(await baskets().get(id))));

function basketOf(...names) {
  const basket = new Basket();
  for (const sku of names) basket.addLine(sku);
  return basket;
}
const pair = () => baskets().save([basketOf('a', 'b'), basketOf('c')]);

function move(item, from, to, field = '_lines') {
  handle(from, field).remove(item);
  return handle(to, field).adopt(item);
}

test.each([0, 1])('rows move with their ids, and both versions rise (order %i)', async (isReversed) => {
  const [guest, own] = await pair();
  const [line] = guest.lines;
  await db.source.manager.save(Object.assign(new Reservation(), { line }));
  const events = [];
  const stop = db.source.afterCommit((change) => events.push(change));
  own.takeLinesOf(guest);
  const writes = await db.writes(() => baskets().save(isReversed ? [own, guest] : [guest, own]));
  stop();

  expect(new Set(writes)).toEqual(new Set(['UPDATE basket', 'UPDATE basket_line']));
  expect([await stored(guest, own), guest.version, own.version]).toEqual([['', '1c 2a 3b'], 2, 2]);
  expect(own.lines[1]).toBe(line);
  const moved = { id: line.id, ownerId: own.id, formerOwnerId: guest.id };
  expect(events).toMatchObject(Array(2).fill({ removed: [], changed: [moved, {}] }));
  expect(await db.statements(() => baskets().save([guest, own]))).toEqual([]);

  await baskets().remove(guest);
  handle(own, '_lines').update(line, { sku: 'z' });
  expect(await stored(await baskets().save(own))).toEqual(['1c 2z 3b']);
});

test('neither root is written without the other', async () => {
  const [guest, own] = await pair();
  move(guest.lines[0], guest, own);
  expect(await rejectionOf(baskets().save(guest))).toEqual(['one-owner lines']);
  expect(await rejectionOf(baskets().remove(guest))).toEqual(['one-owner lines']);
  expect(await rejectionOf(db.source.manager.save(own))).toEqual(['one-owner lines[1]']);
  expect(await rejectionOf(baskets().save([own, await baskets().get(guest.id)]))).toEqual([
    'one-owner lines[1]',
  ]);
  expect(await stored(guest, own)).toEqual(['1a 2b', '1c']);
  await db.source.manager.save([guest, own]);
  expect(await stored(guest, own)).toEqual(['1b', '1c 2a']);
});

test("a refusal by the adopter's rules undoes the removal too", async () => {
  const [guest, own] = await baskets().save([basketOf('a', 'c', 'd'), basketOf('c')]);
  expect(refusalOf(() => own.takeLinesOf(guest))).toEqual(['unique lines[2].sku', 'max-size lines']);
  expect([shown(guest), shown(own)]).toEqual(['1a 2c 3d', '1c']);
  expect(await db.statements(() => baskets().save([guest, own]))).toEqual([]);
});

test('only an item that has been removed, and whose row is still there, can be adopted', async () => {
  const [guest, own] = await pair();
  const [line] = guest.lines;
  const lines = handle(own, '_lines');
  expect(refusalOf(() => lines.adopt(line))).toEqual(['one-owner lines[1]']);
  expect(refusalOf(() => lines.adopt({ sku: 'x' }))).toEqual(['input lines[1]']);
  handle(guest, '_lines').remove(line);
  expect(() => lines.add(line)).toThrow('adopt()');
  await baskets().save(guest);
  expect(() => lines.adopt(line)).toThrow('was deleted');
});

test('a stale giver or a rollback leaves the move pending, and a new root can adopt', async () => {
  const [guest] = await pair();
  const fresh = new Basket();
  fresh.takeLinesOf(guest);
  const failing = db.source.transaction(async (manager) => {
    await manager.save([fresh, guest]);
    throw new Error('undo');
  });
  await expect(failing).rejects.toThrow('undo');
  expect(await rejectionOf(baskets().save(guest))).toEqual(['one-owner lines']);
  await baskets().save([fresh, guest]);
  expect(await stored(guest, fresh)).toEqual(['', '1a 2b']);

  guest.takeLinesOf(fresh);
  await baskets().modify(fresh.id, (copy) => copy.addLine('x'));
  await expect(baskets().save([guest, fresh])).rejects.toThrow(ConflictError);
  fresh.discardChanges();
  expect([shown(guest), shown(fresh)]).toEqual(['', '1a 2b']);
});

test('an item can pass through a third root, and one that the adopter removes again is deleted', async () => {
  const [[guest, own], third] = [await pair(), await baskets().save(basketOf())];
  const [a, b] = guest.lines;
  own.takeLinesOf(guest);
  move(a, own, third);
  handle(own, '_lines').remove(b);
  await baskets().save([guest, third]);
  expect(await stored(guest, own, third)).toEqual(['', '1c', '1a']);
});

test('a subtree comes along, with the changes made to it before and after', async () => {
  const { root, a, b, c } = categoryTree();
  const other = Category.named('other');
  const trees = aggregates(Category, db.source);
  await trees.save([root, other]);
  move(a, root, other, '_children');
  b.removeChild(c);
  b.addChild(Category.named('e'));
  await trees.save([other, root]);
  expect([draw(await trees.get(root.id)), draw(await trees.get(other.id))]).toEqual([
    'root(d)',
    'other(a(b(e)))',
  ]);
  a.removeChild(b);
  expect(draw(await trees.get((await trees.save(other)).id))).toBe('other(a)');
  expect(await db.count('category')).toBe(4);
});

test("between roots that TypeORM has loaded, the adopter's primary stays and the key column follows", async () => {
  const made = await db.source.manager.save([Purchase.of('a', 'b'), Purchase.of('c')]);
  const [from, to] = await Promise.all(made.map(({ id }) => Purchase.findOneByOrFail({ id })));
  const item = move(from.positions[0], from, to, '_positions');
  await Purchase.save([from, to]);
  await Promise.all([from.reload(), to.reload()]);
  const mains = [from, to].map(({ positions }) => positions.find(({ isMain }) => isMain).sku);
  expect([skus(from), skus(to), mains, item.purchaseId]).toEqual([['b'], ['a', 'c'], ['b', 'c'], to.id]);
});

test("a contact takes over another's items, and leaves it the duplicates", async () => {
  const [ada, twin] = ['Ada', 'A.'].map((name) => Customer.create({ name }));
  ada.contactInfo.addAddress({ line1: '1 Elm St' });
  twin.contactInfo.addAddress({ line1: '1 elm st.' });
  const address = twin.contactInfo.addAddress({ line1: '2 Oak St', isPrimary: true });
  twin.contactInfo.addEmail({ address: 'a@example.com' });
  const email = twin.contactInfo.addEmail({ address: 'b@example.com', isPrimary: true });
  const customers = aggregates(Customer, db.source);
  await customers.save([ada, twin]);

  ada.contactInfo.merge(twin.contactInfo, { move: true });
  await customers.save([ada, twin]);
  const [kept, left] = await Promise.all(
    [ada, twin].map(({ contactInfo }) => aggregates(ContactInfo, db.source).get(contactInfo.id)),
  );
  expect([kept.primaryAddress.line1, kept.addresses[1].id, kept.primaryEmail.id]).toEqual([
    '1 Elm St',
    address.id,
    email.id,
  ]);
  expect([left.addresses.map(({ line1, isPrimary }) => [line1, isPrimary]), left.emails]).toEqual([
    [['1 elm st.', true]],
    [],
  ]);
});
