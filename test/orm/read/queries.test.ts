import {
  And,
  Any,
  ArrayContainedBy,
  ArrayContains,
  ArrayOverlap,
  Between,
  Column,
  Entity,
  Equal,
  ILike,
  In,
  IsNull,
  JsonContains,
  LessThan,
  LessThanOrEqual,
  Like,
  ManyToOne,
  MoreThan,
  MoreThanOrEqual,
  Not,
  Or,
  PrimaryGeneratedColumn,
  Raw,
} from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  ConflictError,
  GuardedEntity,
  NotLoadedError,
  OwnsMany,
  UsageError,
} from 'typeorm-guarded';
import { Customer } from 'typeorm-guarded/contacts';
import { useContacts } from '../../support/database';
import { handle } from '../../support/handle';

@Entity()
class Shelf extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') private _title = '';
  @Column('text', { array: true }) tags: string[] = [];
  @Column('jsonb') facts: object = {};
  @OwnsMany(() => Book, (book) => book.shelf, { eager: false, name: 'stock' }) _books?: Book[];

  get title() {
    return this._title;
  }
}

@Entity()
class Book extends GuardedEntity {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Shelf) shelf!: Shelf;
  @OwnsMany(() => Loan, (loan) => loan.book, { eager: false }) _loans?: Loan[];
}

@Entity()
class Loan {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') days!: number;
  @ManyToOne(() => Book) book!: Book;
}

const db = useContacts([Shelf, Book, Loan]);
const customers = () => aggregates(Customer, db.source);
const shelves = () => aggregates<any>(Shelf, db.source);
const names = async (options) =>
  (await customers().find({ order: { name: 'ASC' }, ...options })).map(({ name }) => name).join('');
const addresses = (condition) => ({ where: { contactInfo: { addresses: condition } } });

beforeAll(async () => {
  const cities = {
    a: ['New York', 'Leeds'],
    b: ['Leeds', 'New York'],
    c: ['Athens'],
    d: [],
    e: [null, 'Leeds'],
  };
  for (const [name, list] of Object.entries(cities)) {
    const customer = Customer.create({ name, organization: name < 'c' ? 'Acme' : null });
    for (const city of list) customer.contactInfo.addAddress({ line1: 'x', city });
    await customers().save(customer);
  }
});

describe('filters', () => {
  test.each([
    [{ some: { city: 'New York' } }, 'ab'],
    [{ some: { city: 'New York', isPrimary: true } }, 'a'],
    [{ some: [{ city: 'Athens' }, { city: null }] }, 'ce'],
    [{ some: {} }, 'abce'],
    [{ none: {} }, 'd'],
    [{ none: { city: 'Leeds' } }, 'cd'],
    [{ every: { city: In(['Leeds', 'New York']) } }, 'abd'],
    [{ some: { city: 'Leeds' }, none: { city: 'New York' } }, 'e'],
    [{ primary: { city: 'Leeds' } }, 'b'],
    [{ primary: null }, 'd'],
  ])('addresses: %j', async (condition, expected) => {
    expect(await names(addresses(condition))).toBe(expected);
    expect(await customers().count(addresses(condition))).toBe(expected.length);
  });

  test.each([
    [Equal('a'), 'a'],
    [Not('a'), 'bcde'],
    [Not(In(['a', 'b'])), 'cde'],
    [In([]), ''],
    [Any(['a', 'e']), 'ae'],
    [LessThan('b'), 'a'],
    [LessThanOrEqual('b'), 'ab'],
    [MoreThan('d'), 'e'],
    [MoreThanOrEqual('d'), 'de'],
    [Between('b', 'c'), 'bc'],
    [Like('_'), 'abcde'],
    [ILike('A%'), 'a'],
    [And(MoreThan('a'), LessThan('c')), 'b'],
    [Or(Equal('a'), IsNull(), MoreThan('d')), 'ae'],
    [Raw((name) => `${name}::text = :one OR ${name} IN (:...more)`, { one: 'a', more: ['c', 'd'] }), 'acd'],
  ])('operator %#', async (name, expected) => {
    expect(await names({ where: { name } })).toBe(expected);
  });

  test('an array is OR, and null is IS NULL', async () => {
    expect(await names({ where: [{ name: 'a' }, { organization: null, name: Not('d') }] })).toBe('ace');
    expect(await names({ where: { organization: Not(IsNull()) } })).toBe('ab');
    expect(await names({ where: [] })).toBe('');
  });

  test('a getter for the primary can be filtered by', async () => {
    expect(await names({ where: { contactInfo: { primaryAddress: { city: 'Leeds' } } } })).toBe('b');
  });

  test('a filter never trims a collection', async () => {
    const found = await customers().findOne(addresses({ some: { city: 'New York', isPrimary: true } }));
    expect(found?.contactInfo.addresses.map(({ city }) => city)).toEqual(['New York', 'Leeds']);
    expect(await customers().findOne({ where: { name: 'nobody' } })).toBeNull();
  });

  test('values are always parameters, however many', async () => {
    const name = "'; DROP TABLE contact_customer; --";
    const many = In([...Array.from({ length: 70_000 }, String), 'a']);
    const [sql] = await db.statements(async () =>
      expect(await names({ where: [{ name }, { name: Like(name) }, { name: many }] })).toBe('a'),
    );
    expect(sql).not.toContain('DROP');
  });

  test.each([
    [{ where: undefined }, /Customer is undefined/],
    [{ where: { name: undefined } }, /Customer.name is undefined/],
    [{ where: [{ name: 'a' }, undefined] }, /is undefined/],
    [{ where: { name: In(['a', undefined]) } }, /Customer.name is undefined/],
    [{ where: { name: Not(undefined) } }, /Customer.name is undefined/],
    [addresses({ some: undefined }), /addresses.some is undefined/],
    [addresses({ some: { city: undefined } }), /Customer.contactInfo.addresses.some.city is undefined/],
    [addresses({ some: { citty: 'x' } }), /has no stored field "citty". It has .*city/],
    [addresses({ city: 'x' }), /takes some, every, none or primary, not "city"/],
    [{ where: { contactInfo: { _addresses: {} } } }, /no stored field "_addresses"/],
    [{ where: { constructor: 'x' } }, /no stored field/],
    [{ where: { name: ['a'] } }, /single value or a find operator/],
    [{ where: { name: { $ne: null } } }, /single value or a find operator/],
    [{ where: { id: 'not a uuid' } }, /does not fit its column/],
    [{ where: 'name = 1' }, /takes an object of conditions/],
    [{ name: 'a' }, /has no option "name"/],
    [{ order: { name: 'ASC; DROP TABLE x' } }, /must be 'ASC'/],
    [{ order: { contactInfo: { addresses: { city: 'ASC' } } } }, /sorts only by its one primary item/],
    [{ take: -1 }, /whole number/],
    [{ skip: '1' }, /whole number/],
    [{ load: ['contactInfo.faxes'] }, /no collection "faxes"/],
  ])('bad query %# is refused', async (options, message) => {
    const attempt = customers().find(options as any);
    await expect(attempt).rejects.toThrow(UsageError);
    await expect(attempt).rejects.toThrow(message);
  });

  test('get(undefined) is refused, not read as any root', async () => {
    await expect(customers().get(undefined as any)).rejects.toThrow(UsageError);
  });
});

describe('order and pages', () => {
  test('by a field of the primary item', async () => {
    const order = (city) => ({ contactInfo: { addresses: { primary: { city } } }, name: 'ASC' });
    expect(await names({ order: order('ASC') })).toBe('cbade');
    expect(await names({ order: order({ direction: 'DESC', nulls: 'LAST' }), skip: 1, take: 3 })).toBe('bcd');
    expect(await names({ order: { contactInfo: { primaryAddress: { city: 'desc' } }, name: 'DESC' } })).toBe(
      'edabc',
    );
    expect(await names({ take: 0 })).toBe('');
  });

  test('a query builder picks and orders the roots, which still load whole', async () => {
    const from = customers()
      .createQueryBuilder('customer')
      .innerJoinAndSelect('customer.contactInfo', 'contact')
      .innerJoin('contact._addresses', 'address')
      .where('length(address.city) > :length', { length: 4 })
      .orderBy('customer.name', 'DESC');
    const found = await customers().find({ from, where: { name: Not('c') } });
    expect(found.map(({ name, contactInfo }) => name + contactInfo.addresses.length)).toEqual([
      'e2',
      'b2',
      'a2',
    ]);
    expect(await names({ from, order: undefined, skip: 1, take: 2 })).toBe('cb');
    expect([await names({ from }), await customers().count({ from })]).toEqual(['abce', 4]);
    await expect(customers().find({ from: from.take(1) })).rejects.toThrow(/Give take and skip to find/);
  });

  test('iterate pages by key, so removing what it has given skips nothing', async () => {
    await customers().save(Array.from({ length: 25 }, () => Customer.create({ name: 'many' })));
    const ids: string[] = [];
    const statements = await db.statements(async () => {
      for await (const customer of customers().iterate({ where: { name: 'many' }, batchSize: 10 })) {
        ids.push(customer.id);
        await customers().remove(customer);
      }
    });
    expect([ids.length, ids]).toEqual([25, [...new Set(ids)].sort()]);
    expect(statements.filter((sql) => sql.includes('json_build_array'))).toHaveLength(3);
  });
});

describe('collections that are not eager', () => {
  const books = (shelf) => handle(shelf, '_books');
  async function stored(count, values = {}) {
    const list = Array.from({ length: count }, () => Object.assign(new Shelf(), values));
    for (const shelf of list) handle(books(shelf).add({}), '_loans').add({ days: 7 });
    return { where: { id: In((await shelves().save(list)).map(({ id }) => id)) } };
  }

  test('load on request, with one statement for any number of roots', async () => {
    const options = await stored(30);
    const found = await shelves().find(options);
    expect(() => books(found[0]).items).toThrow(NotLoadedError);
    expect(await db.statements(() => shelves().load(found, 'stock'))).toHaveLength(1);
    const [book] = books(found[29]).items;
    expect(() => handle(book, '_loans').items).toThrow(NotLoadedError);

    books(found[29]).add({});
    await shelves().load(found[29], 'stock.loans');
    expect([books(found[29]).items[0], books(found[29]).items.length]).toEqual([book, 2]);
    expect(handle(book, '_loans').items).toMatchObject([{ days: 7 }]);

    let eager;
    expect(
      await db.statements(async () => (eager = await shelves().find({ ...options, load: ['stock.loans'] }))),
    ).toHaveLength(1);
    expect(eager[0].toJSON().stock).toMatchObject([{ loans: [{ days: 7 }] }]);
  });

  test('a late load does not mix two versions', async () => {
    const [sound, stale] = await shelves().find(await stored(2));
    await shelves().modify(stale.id, (shelf) => books(shelf).add({}), { load: ['stock'] });
    await expect(shelves().load([sound, stale], 'stock')).rejects.toThrow(ConflictError);
    expect(() => books(stale).items).toThrow(NotLoadedError);
  });

  test('filters reach any depth, and arrays, JSON and fields behind a getter', async () => {
    await stored(1, { _title: 'sought', tags: ['x', 'y'], facts: { room: 4, lit: true } });
    const count = (where) => shelves().count({ where: { title: 'sought', ...where } });
    expect(await count({ stock: { every: { loans: { some: { days: MoreThan(6) } } } } })).toBe(1);
    expect(await count({ stock: { some: { loans: { none: { days: 7 } } } } })).toBe(0);
    for (const tags of [
      ['x', 'y'],
      ArrayContains(['x']),
      ArrayOverlap(['y', 'z']),
      ArrayContainedBy(['x', 'y', 'z']),
    ]) {
      expect(await count({ tags, facts: JsonContains({ room: 4 }) })).toBe(1);
    }
    expect(await count({ facts: JsonContains({ room: 5 }) })).toBe(0);
  });
});
