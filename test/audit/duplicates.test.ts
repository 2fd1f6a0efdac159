import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, onePrimary, OwnsMany, unique } from 'typeorm-guarded';
import { repair } from 'typeorm-guarded/audit';
import { useDatabase } from '../support/database';
import { useFiles } from '../support/files';

@Entity()
class Buyer extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Place, (place) => place.buyer, {
    rules: [unique('street'), onePrimary('ships'), onePrimary('bills')],
  })
  protected _places?: Place[];
}

@Entity()
class Place {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { transformer: { to: (text) => text, from: (text) => text?.trim() } }) street!: string;
  @Column('boolean') ships!: boolean;
  @Column('boolean') bills!: boolean;
  @Column('integer', { nullable: true }) floor!: number | null;
  @ManyToOne(() => Buyer) buyer!: Buyer;
}

const files = useFiles();
const db = useDatabase([Buyer, Place], {}, (source) =>
  source.query(`CREATE TABLE buyer (id serial PRIMARY KEY, version int DEFAULT 1); INSERT INTO buyer DEFAULT VALUES;
    CREATE TABLE place (id serial PRIMARY KEY, street text, ships bool, bills bool, floor int, unmapped bigint, "buyerId" int DEFAULT 1 REFERENCES buyer)`),
);

beforeEach(() => db.sql('TRUNCATE place RESTART IDENTITY'));

test('only what the database calls a duplicate is dropped, and the one that stays takes over every flag', async () => {
  await db.sql(
    `INSERT INTO place (street, ships, bills) VALUES ('flat', false, false), ('flat ', false, false), ('home', false, true), ('home', true, false)`,
  );
  await repair(db.source, { apply: true, dropDuplicates: true, backup: files.path('rows.jsonl') });
  expect(await db.sql('SELECT street, ships, bills FROM place ORDER BY id')).toEqual([
    { street: 'flat', ships: false, bills: false },
    { street: 'flat ', ships: false, bills: false },
    { street: 'home', ships: true, bills: true },
  ]);
});

test('the plan names the columns in which a duplicate differs, mapped or not', async () => {
  await db.sql(`INSERT INTO place (street, ships, bills, floor, unmapped) VALUES
    ('home', true, false, 1, 9007199254740992), ('home', false, true, 1, 9007199254740992),
    ('home', false, false, NULL, 9007199254740993)`);
  expect((await repair(db.source, { dropDuplicates: true })).steps).toMatchObject([
    { action: 'drop-duplicate', itemId: 2, duplicateOf: 1, differsIn: [] },
    { action: 'drop-duplicate', itemId: 3, duplicateOf: 1, differsIn: ['floor', 'unmapped'] },
    { action: 'promote', itemId: 1, flag: 'bills' },
  ]);
});

test('each flag that is mended is a step of its own', async () => {
  await db.sql(`INSERT INTO place (street, ships, bills) VALUES ('a', false, true), ('b', false, true)`);
  expect((await repair(db.source)).steps).toMatchObject([
    { action: 'promote', itemId: 1, flag: 'ships' },
    { action: 'demote', itemId: 2, flag: 'bills' },
  ]);
});
