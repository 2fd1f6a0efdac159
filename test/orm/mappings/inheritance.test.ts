import { ChildEntity, Column, Entity, ManyToOne, PrimaryGeneratedColumn, TableInheritance } from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  AsAggregateRoot,
  maxSize,
  minSize,
  NotFoundError,
  onePrimary,
  OwnsMany,
  unique,
} from 'typeorm-guarded';
import { audit } from 'typeorm-guarded/audit';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { refusalOf, rejectionOf } from '../../support/violations';

@Entity()
@TableInheritance({ column: { name: 'kind', type: 'varchar' } })
class Payer extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Method, (method) => method.payer, { rules: [unique('label'), onePrimary('isDefault')] })
  protected _methods?: Method[];
}

@ChildEntity('firm')
class Firm extends Payer {
  @Column('text') vat = 'GB1';
  @OwnsMany(() => Signer, (signer) => signer.firm, { rules: [minSize(1), maxSize(1)] })
  protected _signers?: Signer[];
}

@Entity()
@TableInheritance({ column: { name: 'kind', type: 'varchar' } })
abstract class Method {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') kind!: string;
  @Column('text') label!: string;
  @Column('boolean') isDefault!: boolean;
  @ManyToOne(() => Payer) payer!: Payer;
}

@ChildEntity('card')
class Card extends Method {
  @Column('text') digits!: string;
}

@ChildEntity('bank')
class Bank extends Method {
  @Column('text') iban!: string;
}

/** Only some classes of this table are guarded. */
@Entity()
@TableInheritance({ column: { name: 'role', type: 'enum', enum: ['Person', 'Signer', 'Guest', 'Admin'] } })
class Person {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Firm) firm!: Firm;
}

@ChildEntity()
class Signer extends Person {}

@ChildEntity()
class Guest extends Person {}

@ChildEntity()
class Admin extends AsAggregateRoot(Person) {}

const db = useDatabase([Payer, Firm, Method, Card, Bank, Person, Signer, Guest, Admin]);
const payers = () => aggregates(Payer, db.source);
const methods = (payer) => handle(payer, '_methods');

function newFirm() {
  const firm = new Firm();
  methods(firm).add(Object.assign(new Card(), { label: 'a', digits: '1234' }));
  methods(firm).add({ kind: 'bank', label: 'b', iban: 'GB00' });
  handle(firm, '_signers').add({});
  return firm;
}

test('roots and items come back as their own classes, with their own fields and collections', async () => {
  const [plain, { id }] = await payers().save([new Payer(), newFirm()]);
  for (const firm of [
    await payers().get(id),
    await db.source.manager.findOneByOrFail(Firm, { id }),
    await db.source.manager.findOneByOrFail(Payer, { id }),
  ]) {
    expect([firm, ...methods(firm).items].map(({ constructor }) => constructor)).toEqual([Firm, Card, Bank]);
    const { vat, methods: json, signers } = firm.toJSON() as any;
    expect([vat, json.map((method) => Object.keys(method).at(-1)), signers.length]).toEqual([
      'GB1',
      ['digits', 'iban'],
      1,
    ]);
  }
  expect(Object.keys((await payers().get(plain.id)).toJSON())).toEqual(['id', 'version', 'methods']);
  await expect(aggregates(Firm, db.source).get(plain.id)).rejects.toThrow(NotFoundError);
});

test('rules span the subclasses, and JSON and clones keep them', async () => {
  const firm = await payers().get((await payers().save(newFirm())).id);
  expect(refusalOf(() => methods(firm).add({ kind: 'card', label: 'b', digits: '1' }))).toEqual([
    'unique methods[2].label',
  ]);
  const [card, bank] = JSON.parse(JSON.stringify(methods(firm).items));
  methods(firm).replace([
    { ...card, isDefault: false },
    { ...bank, iban: 'GB11', isDefault: true },
  ]);
  const copy = await payers().get((await payers().save([firm, firm.clone()]))[1].id);
  expect(methods(copy).primary).toBeInstanceOf(Bank);
  expect(methods(await payers().get(firm.id)).primary).toMatchObject({ id: bank.id, iban: 'GB11' });
});

test("a collection of a subclass leaves the table's other rows alone, in the database too", async () => {
  const firm = await payers().save(newFirm());
  await db.source.manager.save(Object.assign(new Guest(), { firm }));
  expect(handle(await payers().get(firm.id), '_signers').items).toHaveLength(1);
  expect(
    await rejectionOf(db.sql(`UPDATE person SET role = 'Signer' WHERE "firmId" = $1`, [firm.id])),
  ).toEqual(['max-size signers']);
  expect(await rejectionOf(db.sql("INSERT INTO payer (kind) VALUES ('firm')"))).toEqual(['min-size signers']);
  expect(await audit(db.source)).toMatchObject({ clean: true, roots: await db.count('payer') });
});

test('a subclass of a plain entity can be a root', async () => {
  const { id } = await db.source.manager.save(new Admin());
  const admin = await db.source.manager.findOneByOrFail(Person, { id });
  expect(
    await db.source.manager.save(Person, Object.assign(admin, { firm: await payers().save(newFirm()) })),
  ).toMatchObject({ version: 2 });
});
