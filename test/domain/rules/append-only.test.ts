import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, appendOnly, GuardedEntity, ordered, OwnsMany } from 'typeorm-guarded';
import { Ledger } from '../../../examples/models/ledger';
import { handle } from '../../support/handle';
import { shelfWith } from '../../support/shelves';
import { refusalOf } from '../../support/violations';

test('a stored item is not changed, moved or removed', () => {
  const { books } = shelfWith([appendOnly(), ordered('position')], [{ position: 0 }, { position: 1 }]);
  books.add({});
  expect(refusalOf(() => books.update(1, { title: 'x' }))).toEqual(['append-only books[0]']);
  for (const change of [() => books.move(1, 1), () => books.remove(2), () => books.replace([])])
    expect(refusalOf(change)).toEqual(['append-only books']);
});

test('with lastEditable, an item can be corrected until the next is added', () => {
  const ledger = new Ledger();
  const first = ledger.post(100);
  ledger.correct(first, 150);
  ledger.post(200);
  expect(refusalOf(() => ledger.correct(first, 1))).toEqual(['append-only entries[0]']);
  expect(first.cents).toBe(150);
});

@Entity()
class Journal extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Post, (post) => post.journal, { rules: [appendOnly()] }) _posts?: Post[];
}

@Entity()
class Post extends GuardedEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { nullable: true }) day!: number;
  @ManyToOne(() => Journal) journal!: Journal;
  @OwnsMany(() => Remark, (remark) => remark.post) _remarks?: Remark[];
}

@Entity()
class Remark {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Post) post!: Post;
}

test('without the option nothing changes, the collections inside an item included', () => {
  const posts = handle(new Journal(), '_posts');
  const draft = new Post();
  handle(draft, '_remarks').add({});
  posts.add(draft);
  expect(refusalOf(() => posts.update(draft, { day: 1 }))).toEqual(['append-only posts[0]']);
  expect(refusalOf(() => handle(draft, '_remarks').add({}))).toEqual(['append-only posts[0]']);
});
