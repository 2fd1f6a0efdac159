import { Like } from 'typeorm';
import {
  aggregates,
  ConflictError,
  NotLoadedError,
  ReadOnlyError,
  UsageError,
  withoutGuards,
} from 'typeorm-guarded';
import { Address, ContactInfo, Customer } from 'typeorm-guarded/contacts';
import { contactWith, lines, storedContact, storedLines, storedVersion } from '../support/contacts';
import { useContacts } from '../support/database';
import { refusalOf, rejectionOf } from '../support/violations';
import { rowFrom } from '../support/versions';

// The numbers in the names are reports in TypeORM's issue tracker.

const db = useContacts();
const contacts = () => aggregates(ContactInfo, db.source);
const ABC = ['a*', 'b', 'c'];

describe.each([
  [
    'aggregates()',
    (root, manager) => aggregates(root.constructor, manager).save(root),
    (id) => contacts().get(id),
  ],
  [
    "TypeORM's save()",
    (root, manager) => manager.save(root),
    (id) => db.source.manager.findOneBy(ContactInfo, { id }),
  ],
  [
    'a repository, with listeners and transaction off',
    (root, manager) =>
      manager.getRepository(root.constructor).save(root, { listeners: false, transaction: false }),
    (id) => db.source.manager.findOne(ContactInfo, { where: { id }, relationLoadStrategy: 'query' }),
  ],
])('through %s', (_way, saveWith, load) => {
  const save = (root, manager = db.source.manager) => saveWith(root, manager);

  async function partlyLoadedCustomer() {
    const customer = Customer.create({ name: 'Ada' });
    customer.contactInfo.merge(contactWith());
    await save(customer);
    return db.source.manager
      .createQueryBuilder(Customer, 'customer')
      .innerJoinAndSelect('customer.contactInfo', 'contact')
      .innerJoinAndSelect('contact._addresses', 'address', "address.line1 = 'b'")
      .where({ id: customer.id })
      .getOneOrFail();
  }

  test('4343: a collection that is not loaded is not empty', async () => {
    const { id } = await storedContact(db);
    const contact = await db.source.manager.findOneOrFail(ContactInfo, {
      where: { id },
      loadEagerRelations: false,
    });
    expect(() => contact.addAddress({ line1: 'd' })).toThrow(NotLoadedError);
    expect(() => contact.addresses).toThrow(`"addresses" of ContactInfo ${id} is not loaded`);
    expect(contact.toJSON()).not.toHaveProperty('addresses');
    await save(contact);
    expect(await storedLines(db, contact)).toEqual(ABC);
  });

  test('11005: renaming after a filtered load keeps the rows that were not loaded', async () => {
    const customer = await partlyLoadedCustomer();
    customer.name = 'Eve';
    await save(customer);
    expect((await aggregates(Customer, db.source).get(customer.id)).name).toBe('Eve');
    expect(await storedLines(db, customer.contactInfo)).toEqual(ABC);
  });

  test.each([
    ['add', (contact) => contact.addAddress({ line1: 'd' })],
    ['change', (contact) => contact.changeAddress(contact.addresses[0], { city: 'x' })],
    ['remove', (contact) => contact.removeAddress(contact.addresses[0])],
  ])('11005: %s after a filtered load writes nothing', async (_name, change) => {
    const customer = await partlyLoadedCustomer();
    customer.name = 'Eve';
    change(customer.contactInfo);
    await expect(save(customer)).rejects.toThrow(NotLoadedError);
    expect((await aggregates(Customer, db.source).get(customer.id)).name).toBe('Ada');
    expect(await storedLines(db, customer.contactInfo)).toEqual(ABC);
  });

  test('11005: so does a change after a load that left out columns', async () => {
    const { id } = await storedContact(db);
    const contact = await db.source.manager
      .createQueryBuilder(ContactInfo, 'contact')
      .leftJoin('contact._addresses', 'address')
      .addSelect(['address.id', 'address.line1'])
      .where({ id })
      .getOneOrFail();
    contact.addAddress({ line1: 'a' });
    await expect(save(contact)).rejects.toThrow(NotLoadedError);
  });

  test('12033: removing an address deletes that row and no other', async () => {
    const contact = await load((await storedContact(db)).id);
    contact.removeAddress(contact.addresses[1]);
    expect(await db.writes(() => save(contact))).toEqual(['UPDATE contact_info', 'DELETE contact_address']);
    expect(await storedLines(db, contact)).toEqual(['a*', 'c']);
  });

  test('2848: a stale save is a conflict and the version stays', async () => {
    const { id } = await storedContact(db);
    const [first, second] = [await load(id), await load(id)];
    for (const line1 of ['d', 'e']) await save([first.addAddress({ line1 }), first][1]);
    second.addEmail({ address: 'x@example.com' });
    await expect(save(second)).rejects.toThrow(ConflictError);
    expect([await storedVersion(db, first), second.version]).toEqual([3, 1]);
  });

  test('11147: of two copies that each add an address the second conflicts, and modify keeps both', async () => {
    const { id } = await storedContact(db);
    const [first, second] = [await load(id), await load(id)];
    first.addAddress({ line1: 'd' });
    second.addAddress({ line1: 'e' });
    await save(first);
    await expect(save(second)).rejects.toThrow(ConflictError);
    await Promise.all(
      ['e', 'f'].map((line1) => contacts().modify(id, (contact) => contact.addAddress({ line1 }))),
    );
    expect((await storedLines(db, first)).sort()).toEqual([...ABC, 'd', 'e', 'f']);
  });

  test('11147: a contact that was deleted meanwhile is not created again', async () => {
    const original = await storedContact(db);
    const copy = await load(original.id);
    await contacts().remove(original);
    copy.addAddress({ line1: 'd' });
    await expect(save(copy)).rejects.toThrow(ConflictError);
    await expect(save(original)).rejects.toThrow(ConflictError);
    expect(await storedVersion(db, copy)).toBeUndefined();
  });

  test('5647: of two writers that choose a primary at once, one wins', async () => {
    for (let race = 0; race < 20; race++) {
      const { id } = await storedContact(db);
      const copies = [await load(id), await load(id)];
      copies.forEach((copy, index) => copy.setPrimaryAddress(copy.addresses[index + 1]));
      const results = await Promise.allSettled(copies.map((copy) => save(copy)));
      const winner = results.findIndex(({ status }) => status === 'fulfilled');
      expect(results[1 - winner]).toMatchObject({ reason: expect.any(ConflictError) });
      expect(await storedLines(db, { id })).toEqual(lines(copies[winner]));
    }
  });

  test('9090: a change to a child moves the version and updatedAt', async () => {
    const { id } = await storedContact(db);
    await db.sql("UPDATE contact_info SET updated_at = '2001-01-01Z' WHERE id = $1", [id]);
    const contact = await load(id);
    contact.changeAddress(contact.addresses[2], { city: 'Leeds' });
    await save(contact);
    expect(contact.updatedAt.getFullYear()).toBeGreaterThan(2001);
    expect(await contacts().get(id)).toMatchObject({ version: 2, updatedAt: contact.updatedAt });
  });

  test("5872: one contact's address cannot join another's list, even once removed", async () => {
    const [mine, theirs] = [
      await load((await storedContact(db, ['x'])).id),
      await load((await storedContact(db)).id),
    ];
    const [address] = theirs.addresses;
    const alone = await db.source.manager.findOneByOrFail(Address, { id: address.id });
    expect(refusalOf(() => mine.addAddress(address))).toEqual(['one-owner addresses[1]']);
    expect(refusalOf(() => mine.addAddress(alone))).toEqual(['one-owner addresses[1]']);
    theirs.removeAddress(address);
    expect(refusalOf(() => mine.addAddress(address))).toEqual(['one-owner addresses[1]']);
    expect(refusalOf(() => ContactInfo.create().addAddress(address))).toEqual(['one-owner addresses[0]']);
  });

  test.each([
    [
      '10465: remove c and add an equal c',
      (c) => [c.removeAddress(c.addresses[2]), c.addAddress({ line1: 'C' })],
      ['a*', 'b', 'C'],
    ],
    ['add a new primary', (c) => c.addAddress({ line1: 'd', isPrimary: true }), ['a', 'b', 'c', 'd*']],
    ['move the primary', (c) => c.setPrimaryAddress(c.addresses[1]), ['a', 'b*', 'c']],
    [
      'swap two unique values',
      (c) =>
        c.atomically(() =>
          ['b', 'a'].forEach((line1, index) => c.changeAddress(c.addresses[index], { line1 })),
        ),
      ['b*', 'a', 'c'],
    ],
  ])('%s, and save', async (_name, change, expected) => {
    const contact = await load((await storedContact(db)).id);
    change(contact);
    await save(contact);
    expect(await storedLines(db, contact)).toEqual(expected);
    contact.setPrimaryAddress(contact.addresses[0]);
    await save(contact);
    expect((await storedLines(db, contact))[0]).toMatch(/\*$/);
  });

  test('after the outer transaction rolls back, the changes are pending again', async () => {
    const contact = await load((await storedContact(db)).id);
    const { updatedAt } = contact;
    contact.removeAddress(contact.addresses[0]);
    contact.addAddress({ line1: 'd' });
    const work = db.source.transaction(async (manager) => {
      await save(contact, manager);
      expect(contact.version).toBe(2);
      throw new Error('changed my mind');
    });
    await expect(work).rejects.toThrow('changed my mind');
    expect([contact.version, contact.updatedAt, await storedLines(db, contact)]).toEqual([1, updatedAt, ABC]);
    await save(contact);
    expect([contact.version, await storedLines(db, contact)]).toEqual([2, ['b*', 'c', 'd']]);
  });

  test('after COMMIT fails, the changes are pending again', async () => {
    const contact = await load((await storedContact(db)).id);
    contact.addAddress({ line1: 'd' });
    const work = db.source.transaction(async (manager) => {
      await save(contact, manager);
      await manager.query('UPDATE contact_address SET is_primary = false WHERE contact_info_id = $1', [
        contact.id,
      ]);
    });
    expect(await rejectionOf(work)).toEqual(['one-primary addresses']);
    expect(contact.version).toBe(1);
    await save(contact);
    expect(await storedLines(db, contact)).toEqual([...ABC, 'd']);
  });

  test('1115: editing one of 4,000 writes one child row', async () => {
    const contact = await load(
      (
        await storedContact(
          db,
          Array.from({ length: 4000 }, (_, n) => `${n}`),
        )
      ).id,
    );
    contact.changeAddress(contact.addresses[2000], { city: 'Leeds' });
    await save(contact);
    const rewritten = await db.sql(
      'SELECT a.line1 FROM contact_address a JOIN contact_info c ON c.id = $1 AND a.xmin = c.xmin',
      [contact.id],
    );
    expect(rewritten).toEqual([{ line1: '2000' }]);
  });

  test('a save that fails half-way writes nothing', async () => {
    await save(Customer.create({ name: 'x', reference: `taken ${_way}` }));
    const customer = Customer.create({ name: 'y', reference: `taken ${_way}` });
    customer.contactInfo.addAddress({ line1: 'a' });
    expect(await rejectionOf(save(customer))).toEqual(['unique reference']);
    expect(await storedVersion(db, customer.contactInfo)).toBeUndefined();
  });
});

test('8736: a plain object or a spread copy is refused with the reason', async () => {
  const customer = await db.source.manager.save(Customer.create({ name: 'Ada' }));
  const repository = db.source.getRepository(Customer);
  for (const copy of [
    { ...customer, name: 'Eve' },
    { id: customer.id, name: 'Eve' },
  ]) {
    await expect(repository.save(copy)).rejects.toThrow(/plain object cannot stand in for Customer/);
    await expect(db.source.manager.save('Customer', [copy])).rejects.toThrow(UsageError);
    await expect(aggregates(Customer, db.source).save(copy as any)).rejects.toThrow(UsageError);
  }
  await expect(
    repository.save(repository.create({ id: customer.id, name: 'Eve', version: 1 })),
  ).rejects.toThrow(UsageError);
  const twin = Object.assign(Customer.create({ name: 'Eve' }), { id: customer.id });
  await expect(repository.save(twin)).rejects.toThrow(ConflictError);
  expect((await repository.findOneByOrFail({ id: customer.id })).name).toBe('Ada');

  await repository.save((await repository.preload({ id: customer.id, name: 'Eve' })) as Customer);
  expect(await repository.findOneByOrFail({ id: customer.id })).toMatchObject({ name: 'Eve', version: 2 });
});

describe('5385, 5872: a direct write is refused, naming the owner', () => {
  const builder = () => db.source.createQueryBuilder();
  test.each([
    ['update', (addresses, { id }) => addresses.update(id, { city: 'x' })],
    ...rowFrom('typeorm', '0.3.24', ['updateAll', (addresses) => addresses.updateAll({ city: 'x' })]),
    ['insert', (addresses) => addresses.insert({ city: 'x' })],
    ['upsert', (addresses, { id }) => addresses.upsert({ id, city: 'x' }, ['id'])],
    ['delete', (addresses, { id }) => addresses.delete(id)],
    ['increment', (addresses, { id }) => addresses.increment({ id }, 'position', 1)],
    ['clear', (addresses) => addresses.clear()],
    ['save', (addresses, address) => addresses.save(address)],
    ['remove', (addresses, address) => addresses.remove(address)],
    ['a builder by table name', () => builder().delete().from('contact_address').execute()],
    [
      'a builder with listeners off',
      () => builder().update(Address).set({ city: 'x' }).callListeners(false).execute(),
    ],
    [
      'a cloned builder',
      (addresses) => addresses.createQueryBuilder().clone().update().delete().clone().execute(),
    ],
    [
      'a builder in a CTE',
      async () =>
        builder()
          .addCommonTableExpression(builder().delete().from(Address), 'gone')
          .select('1')
          .from('gone', 'g')
          .execute(),
    ],
    [
      'a relation builder',
      (_addresses, { id, contactInfo }) =>
        builder().relation(ContactInfo, '_addresses').of(contactInfo.id).remove(id),
    ],
  ])('%s', async (_name, write) => {
    const contact = await storedContact(db);
    const attempt = write(db.source.getRepository(Address), contact.addresses[1]);
    await expect(attempt).rejects.toThrow(ReadOnlyError);
    await expect(attempt).rejects.toThrow(/Load the ContactInfo/);
    expect(await storedLines(db, contact)).toEqual(ABC);
  });

  test('so is one to a root, which would skip its rules and leave its contact info behind', async () => {
    const { id } = await db.source.manager.save(Customer.create({ name: 'Ada' }));
    await expect(db.source.manager.update(Customer, id, { name: '' })).rejects.toThrow(ReadOnlyError);
    await expect(db.source.manager.delete(Customer, id)).rejects.toThrow(ReadOnlyError);
  });

  test('withoutGuards lets a script write rows, under the rules of the database and for its own manager only', async () => {
    const contact = await storedContact(db);
    const [a, b] = contact.addresses;
    await withoutGuards(db.source, async (manager) => {
      await manager.update(Address, b.id, { line1: 'B' });
      await manager.increment(ContactInfo, { id: contact.id }, 'version', 1);
      await expect(db.source.manager.delete(Address, b.id)).rejects.toThrow(ReadOnlyError);
    });
    expect([await storedLines(db, contact), await storedVersion(db, contact)]).toEqual([['a*', 'B', 'c'], 2]);
    expect(await rejectionOf(withoutGuards(db.source, (m) => m.delete(Address, a.id)))).toEqual([
      'one-primary addresses',
    ]);
    await db.source.transaction(async (manager) => {
      await withoutGuards(manager, async () => undefined);
      await expect(manager.delete(Address, b.id)).rejects.toThrow(ReadOnlyError);
    });
  });
});

test('3548, 9350: the protected relation is queried by its public name', async () => {
  const contact = await storedContact(db, ['sought', 'b']);
  const found = await contacts().find({ where: { addresses: { some: { line1: 'sought' } } } });
  expect(found.map((one) => [one.id, lines(one)])).toEqual([[contact.id, ['sought*', 'b']]]);
});

test('4499, 9719, 4084: three collections of 50 load as one row of one statement, and so from one snapshot', async () => {
  const contact = ContactInfo.create();
  for (let n = 0; n < 50; n++) {
    contact.addAddress({ line1: `${n}` });
    contact.addPhone({ number: `555 ${n}` });
    contact.addEmail({ address: `${n}@example.com` });
  }
  await contacts().save(contact);
  const statements = await db.statements(() => contacts().get(contact.id));
  expect(statements).toHaveLength(1);
  const rows = await db.sql(statements[0], [contact.id]);
  expect(rows.map(({ row }) => JSON.parse(row).slice(1).flat().length)).toEqual([150]);
});

test('9719: a reader never sees a version with the children of another', async () => {
  const { id } = await storedContact(db, ['0']);
  let writing = true;
  const writer = (async () => {
    for (let n = 1; n < 60; n++)
      await contacts().modify(id, (c) => c.addAddress({ line1: `${n}`, isPrimary: true }));
  })().finally(() => (writing = false));
  const versions = new Set();
  while (writing) {
    const { version, addresses, primaryAddress } = await contacts().get(id);
    expect([addresses.length, primaryAddress?.line1]).toEqual([version, `${version - 1}`]);
    versions.add(version);
  }
  await writer;
  expect(versions.size).toBeGreaterThan(1);
});

test('12877: pages are full, and hold whole aggregates', async () => {
  await contacts().save(Array.from({ length: 7 }, () => contactWith(['paged 1', 'paged 2', 'other'])));
  const where = { addresses: { some: { line1: Like('paged%') } } };
  const pages = await Promise.all([0, 3, 6].map((skip) => contacts().find({ where, skip, take: 3 })));
  expect(pages.map((page) => page.map(({ addresses }) => addresses.length))).toEqual([
    [3, 3, 3],
    [3, 3, 3],
    [3],
  ]);
  expect(new Set(pages.flat().map(({ id }) => id)).size).toBe(7);
  expect(await contacts().count({ where })).toBe(7);
});

test('4639: aggregates(Root, manager) joins the transaction', async () => {
  const contact = contactWith();
  const work = db.source.transaction(async (manager) => {
    await aggregates(ContactInfo, manager).save(contact);
    await aggregates(ContactInfo, manager).modify(contact.id, (copy) => copy.addAddress({ line1: 'd' }));
    throw new Error('undo');
  });
  await expect(work).rejects.toThrow('undo');
  expect([contact.version, await storedVersion(db, contact)]).toEqual([0, undefined]);
});
