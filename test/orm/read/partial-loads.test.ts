import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  ConflictError,
  GuardedEntity,
  maxSize,
  ordered,
  OwnsMany,
  OwnsOne,
  ReadOnlyError,
  rule,
} from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { brief, rejectionOf } from '../../support/violations';

@Entity()
class Cover extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
}

const fits = rule('fits', (chapters, book) =>
  chapters.length + handle(book, '_plates').items.length > 2 ? 'is too long' : undefined,
);

@Entity()
class Book extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { nullable: true }) title;
  @OwnsOne(() => Cover, { nullable: true }) cover;
  @OwnsMany(() => Chapter, (chapter) => chapter.book, { rules: [fits, ordered('position')] }) _chapters;
  @OwnsMany(() => Plate, (plate) => plate.book, { eager: false }) _plates;
}

@Entity()
class Chapter extends GuardedEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('int') position!: number;
  @ManyToOne(() => Book) book;
  @OwnsMany(() => Page, (page) => page.chapter, { eager: false, rules: [maxSize(5)] }) _pages;
}

@Entity()
class Page {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Chapter) chapter;
}

@Entity()
class Plate {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Book) book;
}

@Entity()
class Leaf extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Leaf) parent;
  @OwnsMany(() => Leaf, (leaf) => leaf.parent, { rules: [maxSize(0)] }) _leaves;
}

const db = useDatabase([Book, Cover, Chapter, Page, Plate, Leaf]);
const books = () => aggregates(Book, db.source);
const chapters = (book) => handle(book, '_chapters');
const pages = (chapter) => handle(chapter, '_pages');

function storedBook(fill: (book) => unknown = () => undefined) {
  const book = new Book();
  fill(book);
  return books().save(book);
}

describe('an optional @OwnsOne', () => {
  test('can be set after the first save, and then goes with its owner', async () => {
    const book = await storedBook();
    book.cover = new Cover();
    await books().save(book);
    expect((await books().get(book.id)).cover.id).toBe(book.cover.id);
    await books().remove(book);
    expect(await db.count(`cover WHERE id = ${book.cover.id}`)).toBe(0);
  });

  test('cannot replace a stored one that was not loaded', async () => {
    const { id, cover } = await storedBook((book) => (book.cover = new Cover()));
    const book = await books().createQueryBuilder('book').where({ id }).getOneOrFail();
    book.cover = new Cover();
    await expect(books().save(book)).rejects.toThrow(ReadOnlyError);
    expect((await books().get(id)).cover.id).toBe(cover.id);
  });
});

describe('a custom rule that reads another collection', () => {
  const twoPlates = (book) => [{}, {}].map((plate) => handle(book, '_plates').add(plate));

  test('has it loaded by the save', async () => {
    const { id } = await storedBook(twoPlates);
    expect((await books().modify(id, (book) => (book.title = 'Atlas'))).version).toBe(2);
  });

  test('sees all of it, though a join left rows out', async () => {
    const { id, _plates } = await storedBook(twoPlates);
    const book = await books()
      .createQueryBuilder('book')
      .leftJoinAndSelect('book._chapters', 'chapter')
      .leftJoinAndSelect('book._plates', 'plate', `plate.id = ${_plates[0].id}`)
      .where({ id })
      .getOneOrFail();
    chapters(book).add({});
    expect(await rejectionOf(books().save(book))).toEqual(['fits chapters']);
  });
});

describe('a removed item', () => {
  test('whose row went without a new version is a conflict', async () => {
    const { id } = await storedBook((book) => chapters(book).add({}));
    const book = await books().get(id, { load: ['plates'] } as never);
    await db.sql('DELETE FROM chapter WHERE "bookId" = $1', [id]);
    chapters(book).clear();
    await expect(books().save(book)).rejects.toThrow(ConflictError);
  });

  test('stays read-only', async () => {
    const book = await storedBook((own) => chapters(own).add({}));
    const [chapter] = book._chapters;
    chapters(book).remove(chapter);
    expect(() => (chapter.id = 9999)).toThrow(ReadOnlyError);
  });

  test('has no stored items of its own once it is deleted', async () => {
    const book = await storedBook((own) => pages(chapters(own).add({})).add({}));
    const [chapter] = book._chapters;
    chapters(book).remove(chapter);
    await books().save(book);
    pages(chapters(book).add(chapter)).clear();
    await books().save(book);
    book.discardChanges();
    expect(chapter._pages).toEqual([]);
    expect(await db.statements(() => books().save(book))).toEqual([]);
  });
});

test('a node that a tree refused can still be saved as a root', async () => {
  const [tree, leaf] = [new Leaf(), new Leaf()];
  expect(brief(tree.check(() => handle(tree, '_leaves').add(leaf)))).toEqual(['max-size leaves']);
  expect((await aggregates(Leaf, db.source).save(leaf)).version).toBe(1);
});

test('a stored gap among the chapters does not block a change inside one', async () => {
  const book = await storedBook((own) => chapters(own).add({}));
  await db.sql(`
    ALTER TABLE chapter DISABLE TRIGGER USER;
    UPDATE chapter SET position = 3 WHERE "bookId" = ${book.id};
    SET CONSTRAINTS ALL IMMEDIATE;
    ALTER TABLE chapter ENABLE TRIGGER USER`);
  pages(book._chapters[0]).add({});
  expect((await books().save(book)).version).toBe(2);
});
