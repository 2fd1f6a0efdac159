import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, onePrimary, ordered, OwnsMany } from 'typeorm-guarded';
import { applyGenerated, useDatabase } from '../../support/database';
import { rejectionOf } from '../../support/violations';

@Entity()
class Rider extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Bike, (bike) => bike.rider, {
    rules: [onePrimary('toWork'), onePrimary('toRace'), ordered('position')],
  })
  protected _bikes?: Bike[];
  get list() {
    return this.collection((rider) => rider._bikes);
  }
}

@Entity()
class Bike {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('text', { default: 'kept' }) status!: string;
  @Column('boolean') toWork!: boolean;
  @Column('boolean') toRace!: boolean;
  @Column('integer') position!: number;
  @ManyToOne(() => Rider) rider!: Rider;
}

// The entities declare none of these indexes.
const db = useDatabase([Rider, Bike], {}, async (source) => {
  await applyGenerated(source);
  await source.query(`CREATE UNIQUE INDEX ON bike ("riderId") WHERE "toWork"; CREATE UNIQUE INDEX ON bike ("riderId") WHERE "toRace";
    CREATE UNIQUE INDEX ON bike ("riderId", position); CREATE UNIQUE INDEX ON bike ("riderId", lower(name)) WHERE status = 'kept'`);
});

async function after(...changes) {
  const riders = aggregates(Rider, db.source);
  const rider = new Rider();
  for (const name of 'abcd') rider.list.add({ name });
  await riders.save(rider);
  for (const change of changes) await riders.modify(rider.id, ({ list }) => change(list, list.items));
  const { items } = (await riders.get(rider.id)).list;
  return items.map(({ name, toWork, toRace }) => name + (toWork ? 'W' : '') + (toRace ? 'R' : '')).join(' ');
}

test('a primary moves in either direction', async () => {
  expect(
    await after(
      (list, [, , c]) => list.setPrimary(c),
      (list, [a]) => list.setPrimary(a),
    ),
  ).toBe('aWR b c d');
});

test('two items trade their flags', async () => {
  const trade = (list, [a, b]) => [list.update(b, { toWork: true }), list.update(a, { toRace: true })];
  expect(await after((list, [, b]) => list.update(b, { toRace: true }), trade)).toBe('aR bW c d');
});

test('positions close up after a removal, whatever order the rows lie in', async () => {
  expect(
    await after(
      (list, [, b]) => list.update(b, { name: 'x' }),
      (list, [a]) => list.remove(a),
    ),
  ).toBe('xWR c d');
});

test('a chain of names is written from its free end', async () => {
  expect(
    await after((list, items) => items.forEach((bike, n) => list.update(bike, { name: 'BCDE'[n] }))),
  ).toBe('BWR C D E');
});

test('a row leaves a partial index before another enters it', async () => {
  const retire = (list, [a]) => list.update(a, { name: 'b', status: 'sold' });
  const trade = (list, [a, b]) => [list.update(a, { status: 'kept' }), list.update(b, { status: 'sold' })];
  expect(await after(retire, trade)).toBe('bWR b c d');
});

test('a true swap is refused, as no order would do', async () => {
  expect(await rejectionOf(after((list, [a]) => list.move(a, 1)))).toEqual(['unique bikes']);
});
