import { Column, Entity, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, OwnsMany } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { refusalOf, rejectionOf } from '../../support/violations';

@Entity()
class Ware {
  @PrimaryGeneratedColumn('uuid') id!: string;
}

@Entity()
class Depot extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Stock, (stock) => stock.depot) protected _stocks?: Stock[];
  get list() {
    return this.collection((depot) => depot._stocks);
  }
}

@Entity()
class Stock {
  @PrimaryColumn('integer') depotId!: number;
  @PrimaryColumn('uuid') wareId!: string;
  @PrimaryColumn('text') shelf!: string;
  @Column('integer') count!: number;
  @ManyToOne(() => Depot) depot!: Depot;
  @ManyToOne(() => Ware, { eager: true }) ware!: Ware;
}

const db = useDatabase([Ware, Depot, Stock]);
const depots = () => aggregates(Depot, db.source);
const counts = async ({ id }) => (await depots().get(id)).list.items.map(({ shelf, count }) => shelf + count);

async function twoDepots() {
  const ware = await db.source.manager.save(new Ware());
  const made = [new Depot(), new Depot()];
  for (const depot of made) for (const shelf of 'abc') depot.list.add({ ware, shelf, count: 1 });
  return { ware, made: await depots().save(made) };
}

test('items with the same key under two owners are changed and removed apart', async () => {
  const {
    ware,
    made: [first, second],
  } = await twoDepots();
  const heard = jest.fn();
  const stop = db.source.inTransaction(({ removed }) => heard(removed[0].id));
  await depots()
    .modify(first.id, ({ list }) => {
      list.remove({ wareId: ware.id, shelf: 'a' } as any);
      for (const stock of list.items) list.update(stock, { count: 2 });
    })
    .finally(stop);
  expect([await counts(first), await counts(second)]).toEqual([
    ['b2', 'c2'],
    ['a1', 'b1', 'c1'],
  ]);
  expect(heard.mock.calls).toEqual([[{ depotId: first.id, wareId: ware.id, shelf: 'a' }]]);
});

test("an entity's own JSON changes nothing, and a clone keeps the keys under its own owner", async () => {
  const depot = await depots().get((await twoDepots()).made[0].id);
  depot.list.replace(JSON.parse(JSON.stringify(depot.list.items)));
  expect(await db.writes(() => depots().save(depot))).toEqual([]);
  expect(await counts(await depots().save(depot.clone()))).toEqual(['a1', 'b1', 'c1']);
});

test('a key cannot change or be used twice', async () => {
  const {
    ware,
    made: [depot],
  } = await twoDepots();
  const other = await db.source.manager.save(new Ware());
  expect(refusalOf(() => depot.list.update(depot.list.items[0], { ware: other }))).toEqual([
    'input stocks[0].wareId',
  ]);
  depot.list.add({ ware, shelf: 'a', count: 5 });
  expect(await rejectionOf(depots().save(depot))).toEqual(['unique stocks[3]']);
});
