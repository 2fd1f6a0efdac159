import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  appendOnly,
  GuardedEntity,
  OwnsMany,
  rule,
  unique,
} from 'typeorm-guarded';
import { Account, Location } from '../../examples/models/account';
import { Entry, Ledger } from '../../examples/models/ledger';
import { Order, OrderLine } from '../../examples/models/order';
import { Port, Ship } from '../../examples/models/port';
import { Product, Sale, Variant } from '../../examples/models/product';
import { useDatabase } from '../support/database';
import { accountWithDefaults, busyPort, defaults } from '../support/example-roots';
import { handle } from '../support/handle';
import { brief, refusalOf, rejectionOf } from '../support/violations';

const overBudget = rule<Post, Journal>('budget', (posts, { budget }) =>
  posts.length > budget ? `has ${posts.length - budget} too many` : undefined,
);

@Entity()
class Journal extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') budget = 10;
  @OwnsMany(() => Post, (post) => post.journal, {
    eager: false,
    rules: [appendOnly(), unique('day', 'slot'), overBudget],
  })
  _posts?: Post[];
}

@Entity()
class Post extends GuardedEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { nullable: true }) day!: number;
  @Column('text', { nullable: true }) slot!: string;
  @ManyToOne(() => Journal) journal!: Journal;
  @OwnsMany(() => Remark, (remark) => remark.post) _remarks?: Remark[];
}

@Entity()
class Remark {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Post) post!: Post;
}

const db = useDatabase([
  Account,
  Location,
  Entry,
  Ledger,
  Order,
  OrderLine,
  Port,
  Ship,
  Product,
  Sale,
  Variant,
  Journal,
  Post,
  Remark,
]);
const save = (root) => db.source.manager.save(root);
const reload = (root, options?) => aggregates<any>(root.constructor, db.source).get(root.id, options);

describe('an order', () => {
  test('has generated ids after a save, and none after a rollback', async () => {
    const order = new Order();
    const line = order.addLine('A-1', 1);
    const undone = db.source.transaction(async (manager) => {
      await manager.save(order);
      expect([order.id, line.id]).toEqual([expect.any(Number), expect.any(Number)]);
      throw new Error('undo');
    });
    await expect(undone).rejects.toThrow('undo');
    expect([order.id, order.version, line.id]).toEqual([undefined, 0, undefined]);
    await save(order);
    expect((await reload(order)).lines).toEqual([{ id: line.id, sku: 'A-1', quantity: 1 }]);
  });

  test('a change that is changed back is not written', async () => {
    const order = new Order();
    const line = order.addLine('A-1', 1);
    await save(order);
    order.changeQuantity(line, 5);
    order.changeQuantity(line, 1);
    order.removeLine(order.addLine('B-2', 1));
    expect(await db.statements(() => save(order))).toEqual([]);
  });

  test('the database holds maxSize, and lets stored excess be removed', async () => {
    const order = await save(new Order());
    const insert = (from, to) =>
      `INSERT INTO order_line (sku, quantity, "orderId") SELECT n, 1, ${order.id} FROM generate_series(${from}, ${to}) n`;
    await db.sql(insert(1, 50));
    expect(await rejectionOf(db.sql(insert(51, 51)))).toEqual(['max-size lines']);

    await db.sql(
      `ALTER TABLE order_line DISABLE TRIGGER USER; ${insert(51, 52)}; ALTER TABLE order_line ENABLE TRIGGER USER`,
    );
    const over = await reload(order);
    expect(refusalOf(() => over.addLine('x', 1))).toEqual(['max-size lines']);
    over.removeLine(over.lines[0]);
    await save(over);
    expect(brief(over.validate())).toEqual(['max-size lines']);
  });
});

describe('append-only', () => {
  test('the last entry stays editable until the next is posted, and none can be removed', async () => {
    const ledger = new Ledger();
    const first = ledger.post(100);
    await save(ledger);
    ledger.correct(first, 150);
    const second = ledger.post(200);
    expect(refusalOf(() => ledger.correct(first, 1))).toEqual(['append-only entries[0]']);
    expect(refusalOf(() => handle(ledger, '_entries').remove(second))).toEqual(['append-only entries']);
    expect(refusalOf(() => ledger.atomically(() => handle(ledger, '_entries').clear()))).toEqual([
      'append-only entries',
    ]);
    await save(ledger);
    handle(ledger, '_entries').replace([...JSON.parse(JSON.stringify(ledger.entries)), { cents: 300 }]);
    expect(await db.writes(() => save(ledger))).toEqual(['UPDATE ledger', 'INSERT entry']);
    expect((await reload(ledger)).entries.map(({ cents }) => cents)).toEqual([150, 200, 300]);
  });

  test('bigint keys load in numeric order', async () => {
    await db.sql("SELECT setval('entry_id_seq', 98)");
    const ledger = new Ledger();
    for (const cents of [1, 2, 3]) ledger.post(cents);
    expect((await reload(await save(ledger))).entries.map(({ id }) => id)).toEqual(['99', '100', '101']);
  });
});

test('unique over several columns treats nulls the same in memory and in SQL', async () => {
  const journal = new Journal();
  const posts = handle(journal, '_posts');
  for (const post of [{ day: 1 }, { day: 1 }, { day: 1, slot: 'am' }, { day: 2, slot: 'am' }])
    posts.add(post);
  expect(refusalOf(() => posts.add({ day: 1, slot: 'am' }))).toEqual(['unique posts[4]']);
  await save(journal);
  const insert = (slot) =>
    db.sql('INSERT INTO post (day, slot, "journalId") VALUES (1, $1, $2)', [slot, journal.id]);
  await insert(null);
  expect(await rejectionOf(insert('am'))).toEqual(['unique posts']);
});

describe('a rule on the owner', () => {
  test('a limit that was assigned is checked at save, whatever was loaded', async () => {
    const { id } = await save(busyPort());
    const builder = () => db.source.manager.createQueryBuilder(Port, 'port').where({ id });
    const copies = [
      await aggregates(Port, db.source).get(id),
      await builder().getOneOrFail(),
      await builder().innerJoinAndSelect('port._ships', 'ship', 'ship.length < 50').getOneOrFail(),
    ];
    for (const port of copies) {
      expect(await rejectionOf(save(Object.assign(port, { maxLength: 85 })))).toEqual(['ships-fit ships']);
    }
  });

  test('stored violations do not stop a mend, and do not excuse a new one', async () => {
    const { id } = await save(busyPort());
    await db.sql('UPDATE port SET "maxLength" = 50 WHERE id = $1', [id]);
    const port = await aggregates(Port, db.source).get(id);
    expect(refusalOf(() => port.dock('Whale', 70))).toEqual(['ships-fit ships']);
    port.undock(port.ships[2]);
    port.dock('Wren', 10);
    await save(port);
    expect([port.validate().length, port.ships.map(({ name }) => name)]).toEqual([
      1,
      ['Tern', 'Gull', 'Wren'],
    ]);
  });

  test('a broken rule with one message is made worse only by an addition that changes the message', async () => {
    const journal = new Journal();
    for (const day of [1, 2, 3]) handle(journal, '_posts').add({ day });
    await save(journal);
    await db.sql('UPDATE journal SET budget = 1 WHERE id = $1', [journal.id]);
    const stored = await reload(journal, { load: ['posts'] });
    expect(refusalOf(() => handle(stored, '_posts').add({}))).toEqual(['budget posts']);
    stored.applyPatch({ budget: 2 });
    expect((await save(stored)).validate()).toHaveLength(1);
  });
});

describe('in use', () => {
  test('the removal fails at save, naming the entity, and discardChanges returns to the stored state', async () => {
    const product = new Product();
    const [red, blue] = ['red', 'blue'].map((colour) => product.addVariant(colour));
    await save(product);
    await save(Object.assign(new Sale(), { variant: red }));
    product.removeVariant(red);
    product.addVariant('green');

    const violations = [
      { rule: 'in-use', path: 'variants', message: 'the removed Variant is still in use by Sale' },
    ];
    await expect(save(product)).rejects.toMatchObject({ violations });
    await expect(db.source.manager.remove(product)).rejects.toMatchObject({ violations });
    expect(product.variants.map(({ colour }) => colour)).toEqual(['blue', 'green']);

    product.discardChanges();
    expect(product.variants[0]).toBe(red);
    expect([product.variants, red.product, product.version]).toEqual([[red, blue], product, 1]);
    expect((await reload(product)).toJSON()).toEqual(product.toJSON());
  });
});

describe('one primary per purpose', () => {
  test('each purpose has its own', async () => {
    const { account, s2 } = accountWithDefaults();
    await save(account);
    account.makeDefault(s2);
    expect(defaults(await reload(await save(account)))).toEqual(['b1', 's2']);
    expect(() => handle(account, '_locations').primary).toThrow(/primaryFor/);
  });

  test.each([
    `UPDATE location SET "isDefault" = true WHERE street = 's2'`,
    `UPDATE location SET "isDefault" = false WHERE street = 's1'`,
    `UPDATE location SET purpose = 'billing' WHERE street = 's1'`,
    `DELETE FROM location WHERE street = 'b1'`,
  ])('the database refuses %s', async (sql) => {
    const { id } = await save(accountWithDefaults().account);
    expect(await rejectionOf(db.sql(`${sql} AND "accountId" = $1`, [id]))).toEqual(['one-primary locations']);
  });
});
