import * as orm from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  GuardedDataSource,
  GuardedEntity,
  LinksMany,
  MappingError,
  maxSize,
  NotLoadedError,
  OwnsMany,
  rule,
  unique,
} from 'typeorm-guarded';
import { Cart, Line } from '../../support/cart';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { refusalOf, rejectionOf } from '../../support/violations';

@orm.Entity()
class Maker {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column('text', { default: 'Acme' }) name!: string;
}

@orm.Entity()
@orm.TableInheritance({ column: { name: 'kind', type: 'text' } })
class Label {
  @orm.PrimaryGeneratedColumn('uuid') id!: string;
  @orm.Column('text', { unique: true }) code!: string;
  @orm.DeleteDateColumn() deletedAt?: Date;
  @orm.ManyToOne(() => Maker, { eager: true, cascade: true }) maker?: Maker;
  @orm.ManyToOne(() => Maker, { cascade: true }) printer?: Maker;
  shout?: string;

  @orm.AfterLoad() onLoad() {
    this.shout = this.code.toUpperCase();
  }
}

@orm.ChildEntity()
class Badge extends Label {
  @orm.Column('integer', { default: 7 }) size!: number;
}

@orm.Entity()
class Seat {
  @orm.PrimaryColumn('text') row!: string;
  @orm.PrimaryColumn('integer') number!: number;
}

@orm.Entity()
class Board extends AggregateRoot {
  @orm.PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Card, (card) => card.board) protected _cards?: Card[];
  @LinksMany(() => Cart) @orm.JoinTable() protected _carts?: Cart[];
  @LinksMany(() => Board) @orm.JoinTable() protected _peers?: Board[];
  @LinksMany(() => Seat, { eager: false }) @orm.JoinTable() protected _seats?: Seat[];
  @orm.RelationId((board: Board) => board._carts) cartIds?: number[];
}

@orm.Entity()
class Card extends GuardedEntity {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.ManyToOne(() => Board) board!: Board;

  @LinksMany(() => Label, {
    order: { code: 'DESC' },
    rules: [
      maxSize(2),
      rule('no-secrets', (labels) => labels.filter(({ code }) => code === 'secret').map(() => 'is secret')),
    ],
  })
  @orm.JoinTable({
    name: 'tagging',
    joinColumn: { name: 'card' },
    inverseJoinColumn: { name: 'label', referencedColumnName: 'code' },
  })
  protected _labels?: Label[];
}

const db = useDatabase([Maker, Label, Badge, Seat, Board, Card, Cart, Line]);
const boards = () => aggregates(Board, db.source);
const save = (type, values) => db.source.manager.save(Object.assign(new type(), values));
const cardOf = (board) => handle(board, '_cards').items[0];
const codes = (board) => handle(cardOf(board), '_labels').items.map(({ code }) => code);

async function boardWith(...labels) {
  const board = new Board();
  handle(board, '_cards').replace([{ labels }]);
  return boards().save(board);
}

test("an item's links load as TypeORM would load them, and raise the root's version", async () => {
  const [a, b] = [await save(Label, { code: 'a', maker: {}, printer: {} }), await save(Badge, { code: 'b' })];
  const board = await boards().get((await boardWith(a, b)).id, { load: ['cards.labels.printer' as never] });
  const labels = handle(cardOf(board), '_labels');
  expect(labels.items).toStrictEqual(
    await db.source.manager.find(Label, { relations: { printer: true }, order: { code: 'DESC' } }),
  );
  expect(refusalOf(() => labels.replace([{ id: a.id.replace(/.$/, 'x'), code: 'secret' }]))).toEqual([
    'no-secrets cards[0].labels',
  ]);

  labels.remove(a.id.toUpperCase());
  await boards().save(board);
  expect([board.version, await db.sql('SELECT label FROM tagging')]).toEqual([2, [{ label: 'b' }]]);
  handle(board, '_cards').clear();
  await boards().save(board);
  expect([await db.count('tagging'), await db.count('label')]).toEqual([0, 2]);
});

test('a soft-deleted entity is not shown, does not count and cannot be linked', async () => {
  const [c, d, e] = await Promise.all(['c', 'd', 'e'].map((code) => save(Label, { code })));
  const { id } = await boardWith(c, d);
  await db.source.manager.softDelete(Label, c.id);
  expect(codes(await boards().modify(id, (board) => handle(cardOf(board), '_labels').add(e)))).toEqual([
    'e',
    'd',
  ]);
  expect(await rejectionOf(boardWith(c))).toEqual(['reference cards[0].labels']);
  await db.source.manager.softRemove(d);
  expect(await rejectionOf(boardWith(d))).toEqual(['reference cards[0].labels[0]']);
});

test('a linked root comes whole, is an aggregate of its own, and cannot be removed while it is linked', async () => {
  const [cart, board] = [Cart.of('x'), new Board()];
  expect(refusalOf(() => handle(board, '_carts').add(cart))).toEqual(['reference carts[0]']);
  handle(board, '_carts').add(await db.source.manager.save(cart));
  expect((await boards().save(board)).cartIds).toEqual([cart.id]);

  const copy = await boards().get(board.id);
  const [linked] = handle(copy, '_carts').items;
  linked.list.add({ sku: 'y' });
  expect(await db.statements(() => boards().save(copy))).toEqual([]);
  expect((await db.source.manager.save(linked)).lines.map(({ sku }) => sku)).toEqual(['x', 'y']);

  expect(await rejectionOf(db.source.manager.remove(linked))).toEqual(['in-use']);
  await db.source.manager.remove([linked, copy]);
  expect(await db.count('line')).toBe(0);
});

test("roots can link each other, and a linked root's links load on request", async () => {
  const [one, two] = await boards().save([new Board(), new Board()]);
  handle(one, '_peers').add(two);
  handle(two, '_peers').add(one);
  await boards().save([one, two]);
  expect(JSON.parse(JSON.stringify(one)).peers).toMatchObject([{ id: two.id, peers: [] }]);

  const peersOf = (board) => handle(board, '_peers').items;
  const copy = await boards().get(one.id);
  expect(() => peersOf(peersOf(copy)[0])).toThrow(NotLoadedError);
  await boards().load(copy, 'peers.peers' as never);
  expect(peersOf(peersOf(copy)[0])[0].id).toBe(one.id);
});

test('links to a composite key', async () => {
  const seats = await Promise.all([1, 2].map((number) => save(Seat, { row: 'A', number })));
  const board = new Board();
  handle(board, '_seats').replace(seats);
  const { id } = await boards().save(board);
  const load = { load: ['seats' as never] };
  await boards().modify(id, (copy) => handle(copy, '_seats').remove({ row: 'A', number: 1 }), load);
  expect(handle(await boards().get(id, load), '_seats').items).toEqual([seats[1]]);
});

test.each([
  ['needs @JoinTable()', [LinksMany(() => Maker)]],
  ['a link has no fields', [LinksMany(() => Maker, { rules: [unique('name')] }), orm.JoinTable()]],
  ['Link its root', [LinksMany(() => Line), orm.JoinTable()]],
])('a mapping error says: %s', async (advice, decorators) => {
  @orm.Entity()
  class Faulty extends AggregateRoot {
    @orm.PrimaryGeneratedColumn() id!: number;
  }
  for (const decorate of decorators) decorate(Faulty.prototype, '_links');
  const start = new GuardedDataSource({
    type: 'postgres',
    url: db.url,
    entities: [Faulty, Maker, Cart, Line],
  }).initialize();
  await expect(start).rejects.toThrow(MappingError);
  await expect(start).rejects.toThrow(advice);
});
