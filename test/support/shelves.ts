import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, OwnsMany, type Rule } from 'typeorm-guarded';
import { row, stored } from './stored';

/** A new root with one collection, `books`, under these rules. With `rows` it is stored, and they get the ids 1, 2, … */
export function shelfWith(rules: Rule<any, any>[], rows?: object[]) {
  @Entity()
  class Shelf extends AggregateRoot {
    @PrimaryGeneratedColumn() id!: number;
    @Column('integer') width = 10;
    @OwnsMany(() => Book, (book) => book.shelf, { rules }) protected _books?: Book[];

    get bookList(): GuardedCollection<Book> {
      return this.collection((shelf) => shelf._books);
    }
  }

  @Entity()
  class Book {
    @PrimaryGeneratedColumn() id!: number;
    @Column('text', { nullable: true }) title!: string | null;
    @Column('text', { nullable: true }) genre!: string | null;
    @Column('text', { nullable: true }) slug!: string | null;
    @Column('integer') pages: number = 100;
    @Column('boolean', { nullable: true }) favourite!: boolean;
    @Column('integer', { nullable: true }) position!: number;
    @Column('jsonb', { nullable: true }) details!: any;
    @Column('timestamptz', { nullable: true }) readAt!: Date | null;
    @ManyToOne(() => Shelf) shelf!: Shelf;
  }

  const blank = {
    title: null,
    genre: null,
    slug: null,
    favourite: null,
    position: null,
    details: null,
    readAt: null,
  };
  const shelf = rows
    ? stored(Shelf, {
        _books: rows.map((values, index) => row(Book, { id: index + 1, ...blank, ...values })),
      })
    : new Shelf();
  return { shelf, books: shelf.bookList, Book };
}

/** Plain data for books with these titles. */
export const titled = (...titles) => titles.map((title) => ({ title }));

/** The titles, with a star on each favourite. */
export const titles = ({ items }) =>
  items.map(({ title, favourite }) => title + (favourite ? '*' : '')).join(' ');
