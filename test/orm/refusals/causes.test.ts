import { inspect } from 'node:util';
import {
  Column,
  Entity,
  ManyToOne,
  Not,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  QueryFailedError,
  Raw,
  Unique,
} from 'typeorm';
import { AggregateRoot, aggregates, OwnsMany, ReadOnlyError, unique, UsageError } from 'typeorm-guarded';
import { Cart, Line, storedCart } from '../../support/cart';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { refusalOf, rejectionOf } from '../../support/violations';

@Entity()
@Unique(['email'], { deferrable: 'INITIALLY DEFERRED' })
class Person extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { nullable: true }) email?: string;
  @Column('jsonb', { nullable: true }) data?: unknown;
  @Column('numeric', { precision: 3, nullable: true }) age?: number;
  @Column('integer', { nullable: true }) bossId?: number;
  @ManyToOne(() => Person, { deferrable: 'INITIALLY DEFERRED' }) boss?: Person;
  @OwnsMany(() => Badge, (badge) => badge.person, { rules: [unique('kind')] }) protected _badges?: Badge[];
}

@Entity()
class Badge {
  @PrimaryColumn('text') code!: string;
  @Column('text', { nullable: true }) kind?: string;
  @Column('jsonb', { nullable: true }) data?: unknown;
  @ManyToOne(() => Person) person!: Person;
}

const db = useDatabase([Cart, Line, Person, Badge]);
const [carts, people] = [() => aggregates(Cart, db.source), () => aggregates(Person, db.source)];
const person = (fields) => Object.assign(new Person(), fields);

async function withTrigger(event, body, work) {
  await db.sql(`CREATE FUNCTION mine() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; END $$;
    CREATE TRIGGER mine BEFORE ${event} FOR EACH ROW EXECUTE FUNCTION mine()`);
  await work().finally(() => db.sql('DROP FUNCTION mine CASCADE'));
}

describe("a user's trigger", () => {
  test.each([
    ['raises a check violation', "RAISE check_violation USING MESSAGE = 'over the limit'", '23514'],
    ['divides by zero', 'PERFORM 1 / 0', '22012'],
    ['repeats a key', "INSERT INTO cart (id, note) VALUES (NEW.id, '')", '23505'],
    ['writes a null', 'INSERT INTO line DEFAULT VALUES', '23502'],
  ])('that %s reaches the caller as it was, at once', async (_name, body, code) => {
    const { id } = await carts().save(new Cart());
    const change = jest.fn((cart) => (cart.note = 'new'));
    await withTrigger('UPDATE ON cart', body, async () => {
      const error = await carts()
        .modify(id, change)
        .catch((failure) => failure);
      expect([error instanceof QueryFailedError, error.code, change.mock.calls.length]).toEqual([
        true,
        code,
        1,
      ]);
    });
  });

  test.each<[string, (cart) => unknown]>([
    ['INSERT ON line', (cart) => ['c', 'd'].map((sku) => cart.list.add({ sku }))],
    ['UPDATE ON line', (cart) => cart.list.update(cart.lines[0], { sku: 'c' })],
    ['DELETE ON line', (cart) => cart.list.clear()],
    ['UPDATE ON cart', (cart) => (cart.note = 'new')],
  ])('that skips an %s fails the save, and no other writer is blamed', async (event, change) => {
    const cart = await carts().save(Cart.of('a', 'b'));
    await withTrigger(event, 'RETURN NULL', () =>
      expect(carts().modify(cart.id, change)).rejects.toThrow(ReadOnlyError),
    );
    expect(await storedCart(db, cart)).toEqual({ note: 'old', version: 1, skus: ['a', 'b'] });
  });

  test('that skips an update which changes nothing does no harm', async () => {
    const cart = await carts().save(Cart.of('a'));
    await db.sql("UPDATE line SET sku = 'b' WHERE id = $1", [cart.lines[0].id]);
    cart.list.update(cart.lines[0], { sku: 'b' });
    await withTrigger('UPDATE ON line', 'RETURN nullif(NEW, OLD)', () => carts().save(cart));
    expect(cart.version).toBe(2);
  });
});

describe("a user's deferred constraint", () => {
  test('is explained at COMMIT, without the values', async () => {
    const boss = await people().save(person({ email: 'ada@example.com' }));
    const error = await people()
      .save(person({ email: 'ada@example.com' }))
      .catch((failure) => failure);
    expect([error.violations, inspect(error).includes('ada@')]).toMatchObject([
      [{ rule: 'unique', path: 'email' }],
      false,
    ]);
    expect(await rejectionOf(people().save(person({ bossId: 999 })))).toEqual(['reference bossId']);
    await people().save(person({ boss }));
    expect(await rejectionOf(people().remove(boss))).toEqual(['in-use']);
  });

  test('is left as it is when no save wrote to its table', async () => {
    const work = db.source.transaction(async (manager) => {
      await manager.save(new Cart());
      await manager.query('INSERT INTO person ("bossId") VALUES (999)');
    });
    await expect(work).rejects.toThrow(QueryFailedError);
  });
});

test("an item's key that another owner's item has is a violation, not a conflict to retry", async () => {
  const [first, second] = await people().save([new Person(), new Person()]);
  const add = (root) => handle(root, '_badges').add({ code: 'taken' });
  await people().modify(first.id, add);
  expect(await rejectionOf(people().modify(second.id, add))).toEqual(['unique badges[0].code']);
});

test('a number that is too large is blamed on its field', async () => {
  expect(await rejectionOf(people().save([person({ age: 999 }), person({ age: 999.5 })]))).toEqual([
    'column-type age',
  ]);
});

test('only a value that the filter sent is blamed on the filter', async () => {
  await carts().save(new Cart());
  await expect(carts().find({ where: { id: 'x' as any } })).rejects.toThrow(UsageError);
  await expect(carts().find({ where: { id: Raw((id) => `${id} / 0 = 1`) } })).rejects.toThrow(
    QueryFailedError,
  );
});

describe('past a limit', () => {
  const nested = (depth, wrap, value: any = 1) => Array.from({ length: depth }).reduce(wrap, value) as any;
  const deep = (depth) => nested(depth, (inner) => ({ inner }));

  test('a value is refused, in an item and in a root', async () => {
    const root = person({ data: deep(1000) });
    expect(refusalOf(() => handle(root, '_badges').add({ code: 'a', data: deep(50_000) }))).toEqual([
      'max-depth badges[0].data',
    ]);
    await people().save(root);
    root.data = deep(50_000);
    expect(await rejectionOf(people().save(root))).toEqual(['max-depth data']);
  });

  test.each<[string, () => any]>([
    ['70,000 alternatives', () => ({ where: Array.from({ length: 70_000 }, (_, id) => ({ id })) })],
    ['nested arrays', () => ({ where: nested(50_000, (inner) => [inner], { id: 1 }) })],
    ['nested relations', () => ({ where: nested(50_000, (boss) => ({ boss }), { id: 1 }) })],
    ['nested operators', () => ({ where: { id: nested(50_000, (inner) => Not(inner)) } })],
    ['a nested value', () => ({ where: { data: deep(50_000) } })],
    ['a nested order', () => ({ order: nested(50_000, (boss) => ({ boss }), { id: 'ASC' }) })],
  ])('a query with %s is refused', (_name, options) =>
    expect(people().find(options())).rejects.toThrow(UsageError),
  );
});

describe('on a partitioned table', () => {
  const parts = useDatabase([Person, Badge], {}, async (source) => {
    await source.query(`CREATE TABLE badge (code text, kind text, data jsonb, "personId" int, PRIMARY KEY (code, "personId")) PARTITION BY HASH ("personId");
      CREATE TABLE badge_0 PARTITION OF badge FOR VALUES WITH (MODULUS 1, REMAINDER 0)`);
    const { upQueries } = await source.driver.createSchemaBuilder().log();
    for (const { query } of upQueries) if (/guard_|TABLE "person"/.test(query)) await source.query(query);
  });

  test("a partition's constraint is known as the rule's", async () => {
    const root = new Person();
    for (const code of ['a', 'b']) handle(root, '_badges').add({ code });
    await parts.source.manager.save(root);
    expect(await rejectionOf(parts.sql("UPDATE badge SET kind = 'same'"))).toEqual(['unique badges']);
  });
});
