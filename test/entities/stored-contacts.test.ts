import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  ConflictError,
  NotFoundError,
  OwnsOne,
  ReadOnlyError,
} from 'typeorm-guarded';
import { Company, ContactInfo, Customer, Employee, hasEmail, hasPhone } from 'typeorm-guarded/contacts';
import { lines, storedContact } from '../support/contacts';
import { useContacts } from '../support/database';
import { rejectionOf } from '../support/violations';

@Entity()
class Supplier extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name = 'Acme';
  @OwnsOne(() => ContactInfo) contactInfo = ContactInfo.create();
}

const db = useContacts([Supplier]);
const customers = () => aggregates(Customer, db.source);
const json = (value) => JSON.parse(JSON.stringify(value));
const rowCounts = () =>
  Promise.all(['info', 'address', 'phone', 'email'].map((name) => db.count(`contact_${name}`)));

function filled(owner) {
  owner.contactInfo.addAddress({ line1: 'a', city: 'Leeds', country: 'UK' });
  owner.contactInfo.addAddress({ line1: 'b', isPrimary: true });
  owner.contactInfo.addPhone({ number: '0113 496 0000', country: 'GB' });
  owner.contactInfo.addEmail({ address: 'x@example.com' });
  return owner;
}

describe.each([
  [Customer, () => Customer.create({ name: 'Ada', organization: 'Example Ltd' })],
  [Company, () => Company.create({ name: 'Example Ltd' })],
  [Employee, () => Employee.create({ name: 'Eve', jobTitle: 'Pilot' })],
  [Supplier, () => new Supplier()],
])('%p', (type: any, create) => {
  test('is read back whole, by aggregates() and by TypeORM', async () => {
    const owner = await aggregates(type, db.source).save(filled(create()));
    expect([owner.version, owner.contactInfo.version]).toEqual([1, 1]);
    expect(json(await aggregates(type, db.source).get(owner.id))).toEqual(json(owner));
    expect(json(await db.source.manager.findOne(type, { where: { id: owner.id } }))).toEqual(json(owner));
  });

  test.each([
    ['as saved', (owner) => owner],
    ['from findOne', ({ id }) => db.source.manager.findOneBy(type, { id })],
    [
      'with nothing loaded',
      ({ id }) => db.source.manager.findOne(type, { where: { id }, loadEagerRelations: false }),
    ],
  ])('removed %s, it leaves no rows behind', async (_how, load) => {
    const before = await rowCounts();
    const owner = await db.source.manager.save(filled(create()));
    await db.source.manager.remove(await load(owner));
    expect(await rowCounts()).toEqual(before);
    await expect(aggregates(type, db.source).get(owner.id)).rejects.toThrow(NotFoundError);
  });
});

test('the owner and its contact info each have their own version', async () => {
  const customer = await customers().save(Customer.create({ name: 'Ada' }));
  customer.contactInfo.addAddress({ line1: 'a' });
  await customers().save(customer);
  expect([customer.version, customer.contactInfo.version]).toEqual([1, 2]);
  customer.change({ name: ' Eve ' });
  await customers().save(customer);
  expect(await customers().get(customer.id)).toMatchObject({
    name: 'Eve',
    version: 2,
    contactInfo: { version: 2 },
  });
});

test('a stale contact info stops the save and the removal of its owner', async () => {
  const customer = await customers().save(Customer.create({ name: 'Ada' }));
  await customers().modify(customer.id, ({ contactInfo }) => contactInfo.addAddress({ line1: 'a' }));
  await expect(customers().remove(customer)).rejects.toThrow(ConflictError);
  customer.name = 'Eve';
  customer.contactInfo.addAddress({ line1: 'b' });
  await expect(customers().save(customer)).rejects.toThrow(ConflictError);
  expect((await customers().get(customer.id)).name).toBe('Ada');
});

test('a field that was assigned is checked at save', async () => {
  const customer = Customer.create({ name: 'Ada' });
  customer.name = 'a\0';
  expect(await rejectionOf(customers().save(customer))).toEqual(['storable-text name']);
});

test('a reference is unique per table, and the refusal does not quote it', async () => {
  await db.source.manager.save(
    [Customer, Company].map((type) => type.create({ name: 'x', reference: 'SECRET' })),
  );
  const error = await customers()
    .save(Customer.create({ name: 'y', reference: 'SECRET' }))
    .catch((e) => e);
  expect(error.violations).toEqual([
    { rule: 'unique', path: 'reference', message: 'is taken by another Customer' },
  ]);
  expect(error.cause).toBeUndefined();
});

test('a contact info has one owner, is not replaced, and is not removed from under it', async () => {
  const [first, second] = [await db.source.manager.save(new Supplier()), new Supplier()];
  second.contactInfo = first.contactInfo;
  expect(await rejectionOf(db.source.manager.save(second))).toEqual(['one-owner contactInfo']);
  expect(await rejectionOf(db.source.manager.remove(first.contactInfo))).toEqual(['in-use contactInfo']);
  first.contactInfo = ContactInfo.create();
  await expect(db.source.manager.save(first)).rejects.toThrow(ReadOnlyError);
  second.contactInfo = undefined as any;
  expect(await rejectionOf(db.source.manager.save(second))).toEqual(['not-null contactInfo']);
});

test('items load in the order that they were added, and a removal rewrites no other row', async () => {
  const order = Array.from({ length: 30 }, (_, n) => `${n}`);
  const contact = await storedContact(db, order);
  contact.removeAddress(contact.addresses[1]);
  expect(await db.writes(() => db.source.manager.save(contact))).toEqual([
    'UPDATE contact_info',
    'DELETE contact_address',
  ]);
  const expected = ['0*', ...order.slice(2)];
  expect(lines(await aggregates(ContactInfo, db.source).get(contact.id))).toEqual(expected);
  expect(lines(await db.source.manager.findOneBy(ContactInfo, { id: contact.id }))).toEqual(expected);
});

test('feeding a contact its own JSON changes nothing, and a real replace writes only the difference', async () => {
  const customer = await customers().save(filled(Customer.create({ name: 'Ada' })));
  const { contactInfo } = customer;
  const { addresses, phones, emails } = json(contactInfo);
  contactInfo.replaceAddresses(addresses);
  contactInfo.replacePhones(phones);
  contactInfo.replaceEmails(emails);
  expect(await db.statements(() => customers().save(customer))).toEqual([]);
  contactInfo.replaceAddresses([...addresses, { line1: 'c' }]);
  expect(await db.writes(() => customers().save(customer))).toEqual([
    'UPDATE contact_info',
    'INSERT contact_address',
  ]);
});

test('a clone saves as a new customer', async () => {
  const customer = await customers().save(filled(Customer.create({ name: 'Ada', reference: 'to clone' })));
  const copy = await customers().save((await customers().get(customer.id)).clone());
  expect(lines((await customers().get(copy.id)).contactInfo)).toEqual(['a', 'b*']);
  expect(lines((await customers().get(customer.id)).contactInfo)).toEqual(['a', 'b*']);
});

test('the longest address there can be is stored', async () => {
  const contact = ContactInfo.create();
  const text = (length) => Array.from({ length }, (_, n) => String.fromCodePoint(0x20000 + n * 97)).join('');
  contact.addAddress({
    line1: text(200),
    line2: text(200),
    city: text(100),
    region: text(100),
    postalCode: text(20),
  });
  await db.source.manager.save(contact);
  expect(json(await aggregates(ContactInfo, db.source).get(contact.id))).toEqual(json(contact));
});

describe('finding by email or phone', () => {
  const named = async (contactInfo) =>
    (await customers().find({ where: { contactInfo } })).map(({ name }) => name).sort();

  beforeAll(async () => {
    const [placed, unplaced] = ['placed', 'unplaced'].map((name) => Customer.create({ name }));
    placed.contactInfo.addPhone({ number: '(212) 555-0123', country: 'US' });
    placed.contactInfo.addEmail({ address: 'Ada.L@Example.com' });
    unplaced.contactInfo.addPhone({ number: '212.555.0123' });
    await customers().save([placed, unplaced]);
  });

  test('works however it is spelt', async () => {
    expect(await named(hasEmail(' ADA.L@example.COM '))).toEqual(['placed']);
    expect(await named(hasEmail('adal@example.com'))).toEqual([]);
    expect(await named(hasPhone('+1 212 555 0123'))).toEqual(['placed', 'unplaced']);
    expect(await named(hasPhone('212-555-0123', 'USA'))).toEqual(['placed', 'unplaced']);
    expect(await named(hasPhone('2125550123'))).toEqual(['unplaced']);
  });

  test.each([
    ['email', hasEmail('a@example.com'), ['a@example.com']],
    ['phone', hasPhone('555 0100'), [['5550100']]],
  ])('goes through the %s index', async (kind, where, parameters) => {
    const many = Array.from({ length: 1000 }, (_, n) => {
      const contact = ContactInfo.create();
      contact.addEmail({ address: `${n}@example.com` });
      contact.addPhone({ number: `555 ${n}` });
      return contact;
    });
    await db.source.manager.save(many);
    await db.sql('ANALYZE');
    const [sql] = await db.statements(() => aggregates(ContactInfo, db.source).find({ where }));
    expect(JSON.stringify(await db.sql(`EXPLAIN ${sql}`, parameters))).toContain(
      `contact_${kind}_duplicate_key`,
    );
  });
});
