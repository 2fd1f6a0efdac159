import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, OwnsMany } from 'typeorm-guarded';
import { audit } from 'typeorm-guarded/audit';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { rejectionOf } from '../../support/violations';

@Entity()
class Sale extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Parcel, (parcel) => parcel.sale) protected _parcels?: Parcel[];
}

@Entity()
class Van extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Parcel, (parcel) => parcel.van) protected _parcels?: Parcel[];
}

@Entity()
class Parcel {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { default: 1 }) weight!: number;
  @ManyToOne(() => Sale) sale!: Sale;
  @ManyToOne(() => Van) van!: Van;
}

const db = useDatabase([Sale, Van, Parcel]);
const sales = () => aggregates(Sale, db.source);
const change = (work) => sales().modify(1, (sale) => work(handle(sale, '_parcels')));
beforeAll(() =>
  db.sql(
    'INSERT INTO sale DEFAULT VALUES; INSERT INTO van DEFAULT VALUES; INSERT INTO parcel ("saleId", "vanId") VALUES (1, 1), (1, NULL)',
  ),
);

test('a row that both hold is neither changed nor deleted by one of them', async () => {
  expect(await rejectionOf(change((list) => list.update(1, { weight: 2 })))).toEqual([
    'one-owner parcels[0]',
  ]);
  expect(await rejectionOf(change((list) => list.remove(1)))).toEqual(['one-owner parcels']);
  expect(await rejectionOf(sales().remove(await sales().get(1)))).toEqual(['one-owner parcels[0]']);
  expect((await change((list) => list.update(2, { weight: 2 }))).version).toBe(2);
});

test('audit finds it', async () => {
  expect((await audit(db.source)).findings).toMatchObject([{ entity: 'Parcel', rule: 'shared', ids: [1] }]);
});
