import { aggregates, MappingError } from 'typeorm-guarded';
import { audit, repair } from 'typeorm-guarded/audit';
import { Buyer, Place } from '../../examples/models/buyer';
import { useDatabase } from '../support/database';
import { handle } from '../support/handle';

const db = useDatabase([Buyer, Place]);
const buyers = () => aggregates(Buyer, db.source);
const defaults = ({ shipping, billing }) => [shipping?.street, billing?.street];
const streets = ({ places }) => places.map(({ street }) => street).join(' ');

function buyerAt(...names) {
  const buyer = new Buyer();
  return [buyer, ...names.map((street) => buyer.addPlace(street))] as [Buyer, ...Place[]];
}

test('each default is set, moved and unset by itself, and nothing is promoted', async () => {
  const [buyer, a, b, c] = buyerAt('a', 'b', 'c');
  const steps = [
    [() => undefined, [undefined, undefined]],
    [() => buyer.shipTo(a), ['a', undefined]],
    [() => buyer.billTo(a), ['a', 'a']],
    [() => buyer.shipTo(b), ['b', 'a']],
    [() => buyer.removePlace(a), ['b', undefined]],
    [() => buyer.removePlace(b, c), ['c', undefined]],
    [() => buyer.billTo(c), ['c', 'c']],
    [() => buyer.billTo(undefined), ['c', undefined]],
  ] as const;
  for (const [step, expected] of steps) {
    step();
    await buyers().save(buyer);
    expect([defaults(buyer), defaults(await buyers().get(buyer.id))]).toEqual([expected, expected]);
  }
});

test('a whole list keeps a flag that it leaves out, and unsets one that it denies', () => {
  const [buyer, a] = buyerAt('a');
  buyer.shipTo(a);
  buyer.billTo(a);
  handle(buyer, '_places').replace([{ street: 'b' }, { street: 'a', isBilling: false }]);
  expect(defaults(buyer)).toEqual(['a', undefined]);
});

test('a flag with no rule is a mapping error, and a duplicate names the item that it repeats', () => {
  const [buyer, a] = buyerAt('a', 'b');
  expect(() => handle(buyer, '_places').setPrimary(a, 'isHome')).toThrow(MappingError);
  expect(buyer.check(() => buyer.addPlace('b'))).toEqual([
    { rule: 'unique', path: 'places[2].street', message: 'is a duplicate of places[1]' },
  ]);
});

test('the getters filter and sort by their own flags', async () => {
  const made = [buyerAt('x1', 'x2'), buyerAt('x2', 'x1')];
  for (const [buyer, first, second] of made) {
    buyer.shipTo(first);
    buyer.billTo(second);
  }
  const [one, two] = await buyers().save(made.map(([buyer]) => buyer));
  const ids = async (options) => (await buyers().find(options)).map(({ id }) => id);
  expect(await ids({ where: { billing: { street: 'x1' } } })).toEqual([two.id]);
  expect(await ids({ where: { shipping: { street: 'x1' } } })).toEqual([one.id]);
  expect(
    await ids({ where: [{ id: one.id }, { id: two.id }], order: { billing: { street: 'ASC' } } }),
  ).toEqual([two.id, one.id]);
});

test('the newest place comes first, in memory, in JSON and however it is loaded', async () => {
  const [buyer] = buyerAt('old');
  for (const street of ['middle', 'new']) {
    await buyers().save(buyer);
    buyer.addPlace(street);
  }
  expect(streets(buyer)).toBe('new middle old');
  await buyers().save(buyer);
  const copies = [
    buyer,
    buyer.toJSON(),
    await buyers().get(buyer.id),
    await db.source.manager.findOneBy(Buyer, { id: buyer.id }),
  ];
  expect(copies.map(streets)).toEqual(Array(4).fill('new middle old'));
});

test('the database refuses two of one flag, audit names it, and repair promotes nothing', async () => {
  const buyer = await buyers().save(buyerAt('a', 'b')[0]);
  const breakIt = () => db.sql('UPDATE place SET "isBilling" = true WHERE "buyerId" = $1', [buyer.id]);
  await expect(breakIt()).rejects.toMatchObject({
    violations: [
      { rule: 'one-primary', flag: 'isBilling', message: 'must have at most one primary under isBilling' },
    ],
  });

  const [{ conname }] = await db.sql(
    `SELECT conname FROM pg_constraint WHERE pg_get_constraintdef(oid) LIKE '%isBilling%' AND contype = 'x'`,
  );
  await db.sql(`ALTER TABLE place DROP CONSTRAINT ${conname}`);
  await breakIt();
  expect((await audit(db.source)).findings).toMatchObject([
    { rule: 'one-primary', flag: 'isBilling', ids: [buyer.id] },
  ]);
  expect((await repair(db.source, { apply: true })).counts).toEqual({ demote: 1 });
  expect(defaults(await buyers().get(buyer.id))).toEqual([undefined, 'a']);
});
