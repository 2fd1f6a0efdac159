import { Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { AggregateRoot, aggregates, maxSize, ordered, OwnsMany, unique } from 'typeorm-guarded';
import { addLines, cartModel, outcome, useScratch } from './carts';

// The limits that docs/database.md states, each with its way out.

const db = useScratch();

test('ON CONFLICT cannot use the constraint of unique, and MERGE can', async () => {
  const source = await db.open(cartModel([unique<any>('sku')]));
  await source.query(`INSERT INTO cart (id) VALUES (1); INSERT INTO line ("cartId", sku) VALUES (1, 'a')`);
  const upsert = (id, target) =>
    outcome(
      source.query(
        `INSERT INTO line (id, "cartId", sku) VALUES (${id}, 1, 'a') ON CONFLICT ${target} DO NOTHING`,
      ),
    );
  expect([await upsert(2, '("cartId", sku)'), await upsert(2, ''), await upsert(1, '(id)')]).toEqual([
    '55000',
    '55000',
    'ok',
  ]);
  await source.query(`MERGE INTO line USING (VALUES (1, 'a')) v(cart, sku) ON "cartId" = cart AND line.sku = v.sku
    WHEN MATCHED THEN UPDATE SET place = 5 WHEN NOT MATCHED THEN INSERT ("cartId", sku) VALUES (cart, v.sku)`);
  expect(await source.query('SELECT place FROM line')).toEqual([{ place: 5 }]);
});

test('a transaction that is rolled back reaches the checks only by asking for them', async () => {
  await db.open(cartModel([maxSize(1)]));
  const tooMany = (last) =>
    outcome(db.sql(`BEGIN; INSERT INTO cart (id) VALUES (1); ${addLines(1, 2)}; ${last}; ROLLBACK`));
  expect([await tooMany('SELECT'), await tooMany('SET CONSTRAINTS ALL IMMEDIATE')]).toEqual(['ok', '23514']);
});

test.each([
  [false, 'ordered'],
  [true, 'ok'],
])('a cascade into an ordered collection, with gaps: %p, is %s', async (gaps, expected) => {
  const source = await db.open(cartModel([ordered<any>('place', { gaps })]));
  await source.query(`CREATE TABLE product (sku varchar PRIMARY KEY); INSERT INTO product VALUES ('a'), ('b');
    ALTER TABLE line ADD FOREIGN KEY (sku) REFERENCES product ON DELETE CASCADE; INSERT INTO cart (id) VALUES (1);
    INSERT INTO line ("cartId", sku, place) VALUES (1, 'a', 0), (1, 'b', 1)`);
  expect(await outcome(source.query("DELETE FROM product WHERE sku = 'a'"))).toBe(expected);
});

describe('a natural key that is removed and used again', () => {
  @Entity('shelf')
  class Shelf extends AggregateRoot {
    @PrimaryColumn('text') code!: string;
    @OwnsMany(() => Book, (book) => book.shelf) _books?: Book[];
    get books() {
      return this.collection((shelf) => shelf._books);
    }
  }

  @Entity('book')
  class Book {
    @PrimaryColumn('text') isbn!: string;
    @ManyToOne(() => Shelf) shelf!: Shelf;
  }
  const newShelf = () => Object.assign(new Shelf(), { code: 'A' });

  test('starts a root at version 1 again, so a copy of the removed one does not conflict', async () => {
    const shelves = aggregates(Shelf, await db.open([Shelf, Book]));
    const stale = await shelves.save(newShelf());
    await shelves.remove(await shelves.get('A'));
    await shelves.save(newShelf());
    stale.books.add({ isbn: '1' });
    expect(await outcome(shelves.save(stale))).toBe('ok');
  });

  test("deletes an item's row, and with it what cascades", async () => {
    const source = await db.open([Shelf, Book]);
    const shelves = aggregates(Shelf, source);
    await shelves.save(newShelf());
    await shelves.modify('A', (shelf) => shelf.books.add({ isbn: '1' }));
    await source.query(
      "CREATE TABLE loan (isbn text REFERENCES book ON DELETE CASCADE); INSERT INTO loan VALUES ('1')",
    );
    await shelves.modify('A', (shelf) => {
      shelf.books.remove('1');
      shelf.books.add({ isbn: '1' });
    });
    expect([await source.query('SELECT isbn FROM book'), await source.query('SELECT FROM loan')]).toEqual([
      [{ isbn: '1' }],
      [],
    ]);
  });
});
