import { AfterLoad, Column, Entity, JoinTable, ManyToMany, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, ConflictError, OwnsMany, UsageError } from 'typeorm-guarded';
import { Cart, Line } from '../../support/cart';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';

@Entity()
class Land {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @ManyToOne(() => Land, { cascade: ['insert'] }) neighbour?: Land;
  loads = 0;

  @AfterLoad() count() {
    this.loads++;
  }
}

@Entity()
class Trip extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Cart) cart?: Cart;
  @ManyToMany(() => Land) @JoinTable() visas?: Land[];
  @OwnsMany(() => Stop, (stop) => stop.trip) protected _stops?: Stop[];

  get stops(): readonly Stop[] {
    return this.collection((trip) => trip._stops).items;
  }
}

@Entity()
class Stop {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { nullable: true }) landId!: number | null;
  @ManyToOne(() => Land) land?: Land | null;
  @ManyToOne(() => Trip) trip!: Trip;
}

const db = useDatabase([Land, Trip, Stop, Cart, Line]);
const trips = () => aggregates(Trip, db.source);

async function newTrip() {
  const { manager } = db.source;
  const land = await manager.save(manager.create(Land, { name: 'Chile', neighbour: { name: 'Peru' } }));
  const trip = Object.assign(new Trip(), { cart: await manager.save(Cart.of('x')), visas: [land] });
  handle(trip, '_stops').replace([{ land }, {}]);
  return trips().save(trip);
}

test('a path loads plain relations with one statement for each, and that is no change', async () => {
  await Promise.all([newTrip(), newTrip()]);
  let found;
  expect(
    await db.statements(
      async () => (found = await trips().find({ load: ['stops.land.neighbour', 'visas'] })),
    ),
  ).toHaveLength(4);
  for (const { stops, visas } of found) {
    expect(stops).toMatchObject([
      { land: { name: 'Chile', loads: 1, neighbour: { name: 'Peru', loads: 1 } } },
      { land: null },
    ]);
    expect(visas).toMatchObject([{ name: 'Chile' }]);
  }
  expect(await db.statements(() => trips().save(found))).toEqual([]);
});

test('a root that a relation leads to can be changed and saved', async () => {
  const { cart } = await trips().get((await newTrip()).id, { load: ['cart.lines'] });
  cart.list.add({ sku: 'y' });
  expect((await db.source.manager.save(cart)).version).toBe(2);
});

test('a late load leaves a pending change alone, and refuses a stale root', async () => {
  const { id, visas } = await newTrip();
  const [trip, stale] = [await trips().get(id), await trips().get(id)];
  handle(trip, '_stops').update(trip.stops[0], { landId: visas[0].neighbour.id });
  await trips().load(trip, 'stops.land', 'cart');
  expect([trip.stops[0].land, trip.cart.lines.length]).toEqual([undefined, 1]);
  await trips().load(await trips().save(trip), 'stops.land');
  expect(trip.stops[0].land.name).toBe('Peru');
  await expect(trips().load(stale, 'visas')).rejects.toThrow(ConflictError);
});

test.each(['stops.town', 'stops.land.name', 'stops.trip'])(
  'the path %s is refused before any query',
  async (path) => {
    const attempt = () => expect(trips().find({ load: [path as never] })).rejects.toThrow(UsageError);
    expect(await db.statements(attempt)).toEqual([]);
  },
);
