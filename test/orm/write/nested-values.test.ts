import { IsNotEmpty, IsOptional, ValidateNested } from 'class-validator';
import { Column, Entity, ManyToOne, PrimaryGeneratedColumn, UpdateDateColumn } from 'typeorm';
import { AggregateRoot, aggregates, onePrimary, OwnsMany } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { refusalOf } from '../../support/violations';

class Circle {
  constructor(readonly size) {}
}
class Square {
  constructor(readonly size) {}
}
const outline = {
  to: (value) => value && `${value.constructor.name} ${value.size}`,
  from: (text) => text && new (text.startsWith('Circle') ? Circle : Square)(Number(text.split(' ')[1])),
};

class Height {
  @Column('int', { nullable: true }) metres;
}

class Place {
  @Column('text', { nullable: true }) @IsNotEmpty() city;
  @Column('text', { nullable: true }) flat;
  @Column(() => Height) height;
}

class Stamp {
  @Column('text', { nullable: true }) by;
  @UpdateDateColumn({ type: 'timestamptz' }) at;
}

@Entity()
class Route extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column(() => Stamp) stamp;
  @OwnsMany(() => Stop, (stop) => stop.route, { rules: [onePrimary('main', { per: 'kind' })] }) _stops;
}

@Entity()
class Stop {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Route) route;
  @Column('boolean') main!: boolean;
  @Column('text', { default: 'depot' }) kind;
  @Column(() => Place) @IsOptional() @ValidateNested() place;
  @Column('text', { nullable: true, transformer: outline }) outline;
}

const db = useDatabase([Route, Stop]);
const routes = () => aggregates(Route, db.source);
const stops = (route) => handle(route, '_stops');

function storedRoute(stop) {
  const route = new Route();
  stops(route).add(stop);
  return routes().save(route);
}

async function afterUpdate(stop, patch) {
  const { id } = await storedRoute(stop);
  await routes().modify(id, (route) => stops(route).update(route._stops[0], patch));
  return (await routes().get(id))._stops[0];
}

describe('an embedded object', () => {
  test('is replaced whole', async () => {
    const place = { city: 'Leeds', flat: '4', height: { metres: 60 } };
    const stop = await afterUpdate({ place }, { place: { city: 'York', height: null } });
    expect(stop.place).toEqual({ city: 'York', flat: null, height: { metres: null } });
  });

  test('given as plain data is validated as its class', () => {
    const add = (place) => () => stops(new Route()).add({ place });
    expect(add({ city: 'York' })().place).toBeInstanceOf(Place);
    expect(refusalOf(add({ city: '' }))).toEqual(['isNotEmpty stops[0].place.city']);
    expect(refusalOf(add({ city: 'York', town: 'York' }))).toEqual(['input stops[0].place.town']);
    expect(refusalOf(add('York'))).toEqual(['input stops[0].place']);
  });

  test('does not hold back the update date inside it', async () => {
    const { id } = await storedRoute({});
    await db.sql(`UPDATE route SET "stampAt" = '2000-01-01' WHERE id = $1`, [id]);
    await routes().modify(id, (route) => (route.stamp.by = 'clerk'));
    expect((await routes().get(id)).stamp.at.getFullYear()).toBeGreaterThan(2000);
  });
});

test('a value of another class with the same fields is a change', async () => {
  const stop = await afterUpdate({ outline: new Circle(1) }, { outline: new Square(1) });
  expect(stop.outline).toBeInstanceOf(Square);
});

test("a rule sees a column's default before the database fills it in", async () => {
  const route = await storedRoute({});
  stops(route).add({});
  await routes().save(route);
  expect(route._stops.map(({ kind, main }) => `${kind} ${main}`)).toEqual(['depot true', 'depot false']);
});
