import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, OwnsOne } from 'typeorm-guarded';
import {
  Address,
  type AddressInput,
  Company,
  type CompanyInput,
  contactEntities,
  ContactInfo,
  contactMigrations,
  Customer,
  type CustomerInput,
  Email,
  type EmailInput,
  Employee,
  type EmployeeInput,
  hasEmail,
  hasPhone,
  Phone,
  type PhoneInput,
} from 'typeorm-guarded/contacts';
import { assertHas, violating } from '../shared/checks';
import { column, CONTACTS, testOn } from '../shared/database';

const HOME: AddressInput = {
  label: 'home',
  line1: '12 Main St.',
  line2: 'Apt 4',
  city: 'New York',
  region: 'NY',
  postalCode: '10001',
  country: 'USA',
};
const MOBILE: PhoneInput = { number: '(212) 555-0123', country: 'US', label: 'mobile' };
const WORK: EmailInput = { address: 'Ada@Example.com', isPrimary: true };

function filled(contact = ContactInfo.create()): ContactInfo {
  contact.addAddress(HOME);
  contact.addPhone(MOBILE);
  contact.addEmail(WORK);
  return contact;
}

test('addresses are added, changed, chosen, removed and replaced', () => {
  const contact = ContactInfo.create();
  const [a, b, c]: Address[] = ['a', 'b', 'c'].map((city) => contact.addAddress({ city, label: 'x' }));
  assert.ok(a instanceof Address && a.contactInfo === contact && a.position < b.position);
  assertHas(contact.changeAddress(a.id, { line1: ' 1 High St ', label: null }), {
    line1: '1 High St',
    label: null,
  });
  contact.setPrimaryAddress(b);
  contact.removeAddress(b, { successor: c });
  assert.equal(contact.primaryAddress, c);
  contact.replaceAddresses([{ id: c.id, city: 'z' }, { city: 'new' }]);
  assertHas(contact.addresses, [{ id: c.id, city: 'z', isPrimary: true }, { city: 'new' }]);
});

test('phones are added, changed, chosen, removed and replaced', () => {
  const contact = ContactInfo.create();
  const [a, b, c]: Phone[] = ['111', '222', '333'].map((number) => contact.addPhone({ number }));
  assert.ok(a instanceof Phone);
  assertHas(contact.changePhone(a, { country: 'UK' }), { number: '111', country: 'GB' });
  contact.setPrimaryPhone(b.id);
  contact.removePhone(b.id, { successor: c.id });
  assert.equal(contact.primaryPhone, c);
  contact.replacePhones([{ number: '333' }, { number: '444', isPrimary: true }]);
  assertHas(contact.phones, [{ id: c.id, isPrimary: false }, { number: '444' }]);
});

test('emails are added, changed, chosen, removed and replaced', () => {
  const contact = ContactInfo.create();
  const [a, b]: Email[] = ['a', 'b'].map((name) => contact.addEmail({ address: `${name}@example.com` }));
  assert.ok(a instanceof Email);
  assertHas(contact.changeEmail(a, { label: 'work' }), { address: 'a@example.com', label: 'work' });
  contact.setPrimaryEmail(b);
  assert.equal(contact.primaryEmail, b);
  contact.removeEmail(b);
  assert.equal(contact.primaryEmail, a);
  contact.replaceEmails([]);
  assertHas(contact, { emails: [], primaryEmail: undefined });
});

test('another spelling is a duplicate, and a bad value is refused', () => {
  const contact = filled();
  const rulesOf = (change: () => unknown) => contact.check(change).map(({ rule }) => rule);
  const again = [
    () => contact.addAddress({ ...HOME, line1: '12  main st', label: 'other' }),
    () => contact.addPhone({ number: '+1 212 555 0123' }),
    () => contact.addEmail({ address: 'ada@example.com' }),
  ];
  assert.deepEqual(again.map(rulesOf), [['unique'], ['unique'], ['unique']]);
  assert.equal(contact.emails[0].duplicateKey, filled().emails[0].duplicateKey);
  const { contactInfo } = Customer.create({ name: 'Ada' });
  assert.throws(
    () => contactInfo.addAddress({ city: 'Atlantis', country: 'Atlantis' }),
    violating('isCountry contactInfo.addresses[0].country'),
  );
});

test('merge copies what is missing, and keeps the primaries', () => {
  const [contact, other] = [ContactInfo.create(), filled()];
  contact.addAddress({ city: 'Leeds' });
  contact.addEmail({ address: 'ada@example.com' });
  contact.merge(other);
  assertHas(contact, {
    addresses: [{ city: 'Leeds', isPrimary: true }, { city: 'New York' }],
    phones: [{ isPrimary: true }],
    emails: [{ address: 'ada@example.com' }],
  });
  assert.equal(other.addresses.length, 1);
});

testOn(
  CONTACTS,
  'a customer is stored in the documented tables, and found by its contact details',
  async (source) => {
    const input: CustomerInput = { name: 'Ada', reference: 'C-1', organization: 'Acme' };
    const ada = Customer.create(input);
    filled(ada.contactInfo);
    const customers = aggregates(Customer, source);
    await customers.save([ada, Customer.create({ name: 'Bob' })]);

    for (const contactInfo of [
      hasEmail('ADA@example.com'),
      hasPhone('212.555.0123', 'US'),
      hasPhone('+12125550123'),
      {
        primaryAddress: { city: 'New York' },
        primaryPhone: { country: 'US' },
        primaryEmail: { isPrimary: true },
      },
    ]) {
      assertHas(await customers.find({ where: { contactInfo } }), [
        {
          ...input,
          id: ada.id,
          contactInfo: { addresses: [{ ...HOME, country: 'US' }], phones: [MOBILE], emails: [WORK] },
        },
      ]);
    }
    const { createdAt, updatedAt, contactInfo } = await customers.get(ada.id);
    assert.ok(
      [createdAt, updatedAt, contactInfo.createdAt, contactInfo.updatedAt].every((at) => at instanceof Date),
    );
    assertHas(await source.query('SELECT * FROM contact_address'), [
      { contact_info_id: contactInfo.id, postal_code: '10001', is_primary: true },
    ]);
    const from = customers
      .createQueryBuilder('customer')
      .innerJoin('customer.contactInfo', 'contact')
      .innerJoin('contact._addresses', 'address')
      .innerJoin('contact._phones', 'phone')
      .innerJoin('contact._emails', 'email');
    assertHas(await customers.find({ from }), [{ name: 'Ada' }]);

    await aggregates(ContactInfo, source).modify(contactInfo.id, (contact) => contact.replaceAddresses([]), {
      expectedVersion: contactInfo.version,
    });
    assertHas(await customers.get(ada.id), { version: 1, contactInfo: { version: 2, addresses: [] } });
  },
);

testOn(CONTACTS, 'companies and employees are changed, cloned and removed', async (source) => {
  const company: CompanyInput = { name: 'Acme', reference: 'A-1' };
  const employee: EmployeeInput = { name: 'Ada', jobTitle: 'Engineer' };
  const [acme, ada] = [Company.create(company), Employee.create(employee)];
  filled(acme.contactInfo);
  ada.change({ jobTitle: 'Manager' });
  await aggregates(Employee, source).save(ada);
  await aggregates(Company, source).save([acme, acme.clone()]);
  await aggregates(Company, source).remove(acme);

  assert.deepEqual(await column(source, 'SELECT job_title FROM contact_employee'), ['Manager']);
  assertHas(await aggregates(Company, source).find(), [{ name: 'Acme', reference: null }]);
  assert.deepEqual(await column(source, 'SELECT address FROM contact_email'), [WORK.address]);
});

testOn(CONTACTS, 'each migration can be reverted', async (source) => {
  for (let left = contactMigrations.length; left > 0; left--) await source.undoLastMigration();
  assert.deepEqual(
    await column(source, "SELECT tablename FROM pg_tables WHERE tablename LIKE 'contact%'"),
    [],
  );
});

@Entity('supplier')
class Supplier extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;
  // Without emitDecoratorMetadata, TypeORM has to be told the type.
  @Column(Reflect.hasMetadata('design:type', Supplier.prototype, 'id') ? {} : { type: 'text' }) name!: string;
  @OwnsOne(() => ContactInfo) readonly contactInfo: ContactInfo = ContactInfo.create();
  @OwnsOne(() => ContactInfo, { column: 'returns_id', nullable: true }) returns: ContactInfo | null = null;
}

testOn(
  { entities: [...contactEntities, Supplier], synchronize: true },
  "a root of one's own loads, saves and removes the contacts that it owns",
  async (source) => {
    const suppliers = aggregates(Supplier, source);
    const supplier = Object.assign(new Supplier(), { name: 'Acme' });
    filled(supplier.contactInfo);
    await suppliers.save(supplier);
    assertHas(await suppliers.get(supplier.id), {
      name: 'Acme',
      contactInfo: { phones: [MOBILE] },
      returns: null,
    });
    supplier.returns = ContactInfo.create();
    await suppliers.save(supplier);
    assert.deepEqual(await column(source, 'SELECT returns_id FROM supplier'), [supplier.returns.id]);
    await suppliers.remove(supplier);
    assert.deepEqual(await column(source, 'SELECT id FROM contact_info'), []);
  },
);
