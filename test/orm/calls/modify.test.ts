import {
  aggregates,
  ConflictError,
  etagOf,
  GuardedDataSource,
  NotLoadedError,
  UsageError,
} from 'typeorm-guarded';
import { contactEntities, ContactInfo, Customer } from 'typeorm-guarded/contacts';
import { Cart, Line, storedCart } from '../../support/cart';
import { useContacts } from '../../support/database';

const db = useContacts([Cart, Line]);
const newCart = () => db.source.manager.save(Cart.of());
const times = (count, work) => Promise.all(Array.from({ length: count }, (_, n) => work(n)));

const others: GuardedDataSource[] = [];
afterEach(() => Promise.all(others.splice(0).map((source) => source.destroy())));

/** Stands for another process: it shares no queue with the first. */
async function otherSource(poolSize = 10) {
  const source = new GuardedDataSource({
    type: 'postgres',
    url: db.url,
    entities: [...contactEntities, Cart, Line],
    poolSize,
    installExtensions: false,
  });
  others.push(await source.initialize());
  return source;
}

describe('writers to one root', () => {
  test('take turns in one process, in their order, and one that throws holds up nobody', async () => {
    const cart = await newCart();
    const outcomes = await times(60, (n) =>
      aggregates(Cart, db.source)
        .modify(
          n % 2 ? cart.id : `${cart.id}`,
          (own) => (n === 7 ? Promise.reject(new Error('no')) : own.list.add({ sku: `${n}` })),
          { retries: 0 },
        )
        .then(() => n, String),
    );
    expect(outcomes[7]).toBe('Error: no');
    expect((await storedCart(db, cart)).skus).toEqual(outcomes.toSpliced(7, 1).map(String));
  });

  test('take turns across processes with a lock, on the roots that it owns too', async () => {
    const { id, contactInfo } = await db.source.manager.save(Customer.create({ name: 'Ada' }));
    const sources = [db.source, await otherSource(), await otherSource()];
    const options = { lock: true, retries: 0 };
    await times(30, (n) => {
      const add = (contact) => contact.addEmail({ address: `a${n}@example.com` });
      const source = sources[n % 3];
      return n % 2
        ? aggregates(Customer, source).modify(id, (customer) => add(customer.contactInfo), options)
        : aggregates(ContactInfo, source).modify(contactInfo.id, add, options);
    });
    expect((await aggregates(Customer, db.source).get(id)).contactInfo.emails).toHaveLength(30);
  });

  test.each([false, true])(
    'can query and modify in their function, with a pool of one (lock: %s)',
    async (lock) => {
      const [[cart, counter], source] = [await times(2, newCart), await otherSource(1)];
      const carts = aggregates(Cart, source);
      const change = async (own) => {
        await source.query('SELECT 1');
        await source.getRepository(Cart).findOneBy({ id: cart.id });
        await carts.get(cart.id);
        await source.transaction((manager) => manager.count(Line));
        await carts.modify(counter.id, (other) => other.list.add({ sku: 'inner' }), { lock });
        own.list.add({ sku: 'outer' });
      };
      await times(5, () => carts.modify(cart.id, change, { lock }));
      expect([(await storedCart(db, cart)).skus.length, (await storedCart(db, counter)).skus.length]).toEqual(
        [5, 5],
      );
    },
  );

  test('can modify the same root, or wait for a writer that came later', async () => {
    const [cart, carts] = [await newCart(), aggregates(Cart, db.source)];
    const add = (sku) => carts.modify(cart.id, (own) => own.list.add({ sku }));
    await carts.modify(cart.id, async () => void (await add('nested')));
    let later;
    const first = carts.modify(cart.id, (own) => later.then(() => own.list.add({ sku: 'first' })));
    await Promise.all([first, (later = add('later'))]);
    expect((await storedCart(db, cart)).skus).toEqual(['nested', 'later', 'first']);
  });

  test('do not wait in a transaction for a writer that waits for it', async () => {
    const cart = await newCart();
    const add = (source, sku) => aggregates(Cart, source).modify(cart.id, (own) => own.list.add({ sku }));
    let outside;
    await db.source.transaction(async (manager) => {
      await add(manager, 'a');
      outside = add(db.source, 'c');
      await add(manager, 'b');
    });
    expect(await storedCart(db, await outside)).toMatchObject({ skus: ['a', 'b', 'c'] });
  });

  test('a function that throws under a lock takes its own writes along, and frees the root', async () => {
    const [cart, carts] = [await newCart(), aggregates(Cart, db.source)];
    const failing = async () => {
      await db.sql(`UPDATE cart SET note = 'new' WHERE id = $1`, [cart.id]);
      throw new ConflictError('mine');
    };
    await expect(carts.modify(cart.id, failing, { lock: true })).rejects.toThrow('mine');
    expect(await db.sql('SELECT note FROM cart WHERE id = $1 FOR UPDATE NOWAIT', [cart.id])).toEqual([
      { note: 'old' },
    ]);
  });

  test('under a lock, transactions that run side by side or are not awaited lose nothing', async () => {
    const [[cart, other], carts] = [await times(2, newCart), aggregates(Cart, db.source)];
    const add = (manager, sku) => aggregates(Cart, manager).modify(other.id, (own) => own.list.add({ sku }));
    let outcomes;
    const change = (own) => {
      own.list.add({ sku: 'own' });
      outcomes = Promise.allSettled([
        db.source.transaction((manager) => add(manager, 'lost').then(() => Promise.reject(new Error('no')))),
        db.source.transaction((manager) => add(manager, 'a')),
        add(db.source, 'b'),
      ]);
    };
    await carts.modify(cart.id, change, { lock: true });
    expect((await outcomes).map(({ reason }) => reason?.message)).toEqual(['no', undefined, undefined]);
    expect([(await storedCart(db, cart)).skus, (await storedCart(db, other)).skus]).toEqual([
      ['own'],
      ['a', 'b'],
    ]);
  });

  test('a function that leaves a transaction open under a lock is refused', async () => {
    const cart = await newCart();
    const change = async (own) => {
      own.list.add({ sku: 'a' });
      await db.source.createQueryRunner().startTransaction();
    };
    await expect(aggregates(Cart, db.source).modify(cart.id, change, { lock: true })).rejects.toThrow(
      UsageError,
    );
  });

  test('of two with a lock in one transaction, the one that fails undoes only its own work', async () => {
    const [first, second] = await times(2, newCart);
    const failing = async () => {
      for (let n = 0; n < 20; n++) await db.sql('SELECT 1');
      throw new Error('no');
    };
    await db.source.transaction((manager) =>
      Promise.allSettled([
        aggregates(Cart, manager).modify(first.id, failing, { lock: true }),
        aggregates(Cart, manager).modify(second.id, (own) => own.list.add({ sku: 'a' }), { lock: true }),
      ]),
    );
    expect((await storedCart(db, second)).skus).toEqual(['a']);
  });

  test('a subscriber of the writer in front can modify the same root', async () => {
    const [cart, source] = [await newCart(), await otherSource()];
    const add = (sku) => aggregates(Cart, source).modify(cart.id, (own) => own.list.add({ sku }));
    const waiting = ['follow-up'];
    source.subscribers.push({ afterTransactionCommit: () => Promise.all(waiting.splice(0).map(add)) });
    await add('first');
    expect((await storedCart(db, cart)).skus).toEqual(['first', 'follow-up']);
  });

  test('get locks until its transaction ends, and needs one', async () => {
    const { id } = await newCart();
    await expect(aggregates(Cart, db.source).get(id, { lock: true })).rejects.toThrow(UsageError);
    await db.source.transaction(async (manager) => {
      await aggregates(Cart, manager).get(id, { lock: true });
      await expect(db.sql('SELECT FROM cart WHERE id = $1 FOR UPDATE NOWAIT', [id])).rejects.toMatchObject({
        code: '55P03',
      });
    });
  });
});

describe('an ETag', () => {
  const customers = () => aggregates(Customer, db.source);
  const newCustomer = () => customers().save(Customer.create({ name: 'Ada' }));
  const addEmail = ({ contactInfo }) =>
    contactInfo.addEmail({ address: `a${contactInfo.version}@example.com` });

  test('changes with the root and with what it owns, and not before a save', async () => {
    const ada = await newCustomer();
    const tags = [etagOf(ada)];
    for (const change of [addEmail, (own) => own.change({ name: 'A.' })]) {
      change(ada);
      expect(etagOf(ada)).toBe(tags.at(-1));
      tags.push(etagOf(await customers().save(ada)));
    }
    expect(new Set(tags).size).toBe(3);
    expect([
      etagOf(await customers().get(ada.id)),
      etagOf(await db.source.manager.findOneBy(Customer, { id: ada.id })),
    ]).toEqual([tags[2], tags[2]]);
    expect(tags[2]).toMatch(/^"[!#-~]+"$/);

    const bare = await customers().createQueryBuilder('c').where({ id: ada.id }).getOne();
    expect(() => etagOf(bare)).toThrow(NotLoadedError);
    for (const other of [Customer.create({ name: 'New' }), ada.toJSON()])
      expect(() => etagOf(other as never)).toThrow(UsageError);
  });

  test.each([
    ['TAG', true],
    ['*', true],
    [' "0", W/"1",TAG ', true],
    ['W/TAG', false],
    ['"0"', false],
    ['BARE', false],
    ['"0", *', false],
    ['', false],
  ])('If-Match: %s matches: %s', async (header, matches) => {
    const ada = await newCustomer();
    const ifMatch = header.replace('TAG', etagOf(ada)).replace('BARE', etagOf(ada).slice(1, -1));
    expect(
      await customers()
        .modify(ada.id, addEmail, { ifMatch })
        .then(
          () => true,
          ({ code }) => code,
        ),
    ).toBe(matches || 'conflict');
  });

  test('holds until the save, for a part that this writer does not change', async () => {
    const ada = await newCustomer();
    let runs = 0;
    const rename = async (own) => {
      runs++;
      await customers().modify(ada.id, addEmail);
      own.change({ name: 'Late' });
    };
    await expect(customers().modify(ada.id, rename, { ifMatch: etagOf(ada) })).rejects.toThrow(ConflictError);
    expect([runs, (await customers().get(ada.id)).name]).toEqual([1, 'Ada']);
  });
});
