import { Entity, PrimaryColumn } from 'typeorm';
import { maxSize, minSize, sameValue, unique } from 'typeorm-guarded';
import { audit } from 'typeorm-guarded/audit';
import { applyGenerated } from '../support/database';
import { addLines, cartModel, guardSteps, outcome, useScratch } from './carts';

const db = useScratch();
const onPath = (path) => ({ extra: { options: `-c search_path=${path}` } });

/** What comes of a new cart with one line, and of one with two. */
async function fill(source, cart = 'cart', line = 'line') {
  const write = (id) =>
    outcome(source.query(`INSERT INTO ${cart} (id) VALUES (${id}); ${addLines(id, id, line)}`));
  return [await write(1), await write(2)];
}
const HELD = ['ok', 'max-size'];

test("each schema on a search path gets its own rules, and leaves another application's alone", async () => {
  @Entity('line')
  class OtherLine {
    @PrimaryColumn('integer') id!: number;
  }
  const source = await db.open(cartModel([maxSize(1), unique<any>('sku')]));
  await db.sql('CREATE SCHEMA tenant; CREATE SCHEMA other');
  const tenant = await db.open(cartModel([maxSize(1), unique<any>('sku')]), onPath('tenant,public'));
  await db.open([OtherLine], onPath('other,public'));
  expect([(await audit(source)).missing, (await audit(tenant)).missing]).toEqual([[], []]);
  expect([
    await fill(source, 'tenant.cart', 'tenant.line'),
    await fill(tenant, 'public.cart', 'public.line'),
  ]).toEqual([HELD, HELD]);
});

test('one generated migration serves every schema', async () => {
  const source = await db.open(cartModel([maxSize(1)]), { synchronize: false });
  const { up } = await applyGenerated(source);
  await db.sql(`CREATE SCHEMA "A b"; SET search_path = "A b", public; ${up.join(';')}`);
  expect(await fill(source, '"A b".cart', '"A b".line')).toEqual(HELD);
});

test.each([false, true])(
  'a renamed schema keeps its rules; its old name is taken again: %p',
  async (isTaken) => {
    const open = (schema) => db.open(cartModel([maxSize(1), minSize(1)]), { schema });
    await db.sql('CREATE SCHEMA spare');
    const earlier = await open('spare');
    await earlier.query(`INSERT INTO spare.cart (id) VALUES (9); ${addLines(9, 1, 'spare.line')}`);
    await db.sql('ALTER SCHEMA spare RENAME TO "Orchard"');
    if (isTaken) await db.sql('CREATE SCHEMA spare').then(() => open('spare'));

    expect(await fill(earlier, '"Orchard".cart', '"Orchard".line')).toEqual(HELD);
    expect(await outcome(earlier.query('INSERT INTO "Orchard".cart (id) VALUES (3)'))).toBe('min-size');
    expect(await outcome(earlier.query('DELETE FROM "Orchard".cart'))).toBe('ok');
    const renamed = await db.open(cartModel([maxSize(1), minSize(1)]), {
      schema: 'Orchard',
      synchronize: false,
    });
    expect([(await audit(renamed)).clean, (await applyGenerated(renamed)).up]).toEqual([true, []]);
  },
);

test.each([
  [{ cart: { schema: 'shop' } }, 'shop.cart', 'line', 'public.cart'],
  [{ line: { schema: 'shop' } }, 'cart', 'shop.line', 'shop.cart'],
  [{ line: { name: 'shop.line' } }, 'cart', 'shop.line', 'shop.cart'],
])('owner and items may be in two schemas: %j', async (options, cart, line, namesake) => {
  await db.sql(`CREATE SCHEMA shop; CREATE TABLE ${namesake} (id int)`);
  const source = await db.open(cartModel([maxSize(1), minSize(1)], options));
  expect(await fill(source, cart, line)).toEqual(HELD);
  expect(await outcome(source.query(`INSERT INTO ${cart} (id) VALUES (3)`))).toBe('min-size');
  expect([(await audit(source)).clean, await guardSteps(source)]).toEqual([true, []]);
});

test.each(['owner_key', 'found', 'new', 'side', 'writes', 'item', 'owner', "it's"])(
  'a table and its columns may be named %s',
  async (name) => {
    const model = cartModel([sameValue<any>('sku')], {
      line: { name: name.replace("'", '') },
      key: { name },
      sku: { name },
    });
    const source = await db.open(model);
    const { tableName, relations } = source.getMetadata(model[1]);
    const add = (sku) =>
      outcome(
        source.query(
          `INSERT INTO "${tableName}" ("${relations[0].joinColumns[0].databaseName}", "${name}") VALUES (1, '${sku}')`,
        ),
      );
    await source.query(`INSERT INTO cart ("${name}") VALUES (1)`);
    expect([await add('a'), await add('a'), await add('b')]).toEqual(['ok', 'ok', 'same-value']);
  },
);

test("keys of an extension's type are compared by its own equality", async () => {
  await db.sql('CREATE SCHEMA extensions; CREATE EXTENSION citext SCHEMA extensions');
  const source = await db.open(
    cartModel([maxSize(1)], { key: { type: 'citext' } }),
    onPath('public,extensions'),
  );
  await source.query(`INSERT INTO cart (id) VALUES ('a'); ${addLines("'a'")}`);
  expect(await outcome(source.query(addLines("'A'")))).toBe('max-size');
});

test.each([
  [{ type: 'text' }, { type: 'text', collation: 'C' }],
  [
    { type: 'enum', enum: ['a', 'b'] },
    { type: 'enum', enum: ['a', 'b'], enumName: 'sku' },
  ],
])('a ruled column migrates from %j to %j', async (before, after) => {
  const model = (sku) => cartModel([sameValue<any>('sku'), unique<any>('sku', 'place')], { sku });
  await db.open(model(before));
  const source = await db.open(model(after));
  expect((await applyGenerated(source)).up).toEqual([]);
  const twoValues = `INSERT INTO cart (id) VALUES (1); INSERT INTO line ("cartId", sku) VALUES (1, 'a'), (1, 'b')`;
  expect(await outcome(source.query(twoValues))).toBe('same-value');
});

test("a rule's triggers leave the table of a former owner", async () => {
  await db.open(cartModel([maxSize(1)]));
  const source = await db.open(cartModel([maxSize(1)], { cart: { name: 'basket' } }));
  expect(await fill(source, 'basket')).toEqual(HELD);
  expect(await source.query("SELECT FROM pg_trigger WHERE tgrelid = 'cart'::regclass")).toEqual([]);
});
