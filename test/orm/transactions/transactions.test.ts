import { connect, createServer } from 'node:net';
import {
  aggregates,
  ConflictError,
  GuardedDataSource,
  NotFoundError,
  UnknownOutcomeError,
} from 'typeorm-guarded';
import { contactEntities, ContactInfo } from 'typeorm-guarded/contacts';
import {
  contactWith,
  lines,
  signal,
  storedContact,
  storedLines,
  storedVersion,
} from '../../support/contacts';
import { useContacts } from '../../support/database';
import { testFrom } from '../../support/versions';

const db = useContacts();
const contacts = (source: any = db.source) => aggregates(ContactInfo, source);
const add = (line1) => (contact) => contact.addAddress({ line1 });
const bump = ({ id }) => db.sql('UPDATE contact_info SET version = version + 1 WHERE id = $1', [id]);

async function untilBlocked() {
  const waiting = "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  while ((await db.count(waiting)) === 0) await new Promise((resolve) => setTimeout(resolve, 5));
}

describe('several writes at once', () => {
  test('two copies of one root in one list are a conflict, and neither is written', async () => {
    const contact = await storedContact(db);
    const copies = [await contacts().get(contact.id), await contacts().get(contact.id)];
    copies.forEach((copy, n) => add(`${n}`)(copy));
    await expect(contacts().save(copies)).rejects.toThrow('Two copies of ContactInfo');
    expect([await storedLines(db, contact), await storedVersion(db, contact)]).toEqual([lines(contact), 1]);
  });

  test('saves after a swallowed error stay inside the failed transaction', async () => {
    const [first, ...rest] = [contactWith(['a']), contactWith(['b']), contactWith(['c'])];
    const before = await db.count('contact_info');
    const work = db.source.transaction(async (manager) => {
      await manager.save(first);
      await manager.query('SELECT 1 / 0').catch(() => undefined);
      for (const contact of rest) await manager.save(contact).catch(() => undefined);
    });
    await expect(work).rejects.toThrow('current transaction is aborted');
    expect(await db.count('contact_info')).toBe(before);
    expect([first, ...rest].map(({ version }) => version)).toEqual([0, 0, 0]);
  });

  test('a listener can save a root whose own save is waiting for the same connection', async () => {
    const [a, b] = [await storedContact(db), await storedContact(db)];
    [a, b].forEach(add('d'));
    const stop = db.source.inTransaction(async ({ root }, manager) => {
      if (root === a) await manager.save(b);
    });
    await db.source.transaction((manager) => Promise.all([manager.save(a), manager.save(b)])).finally(stop);
    expect([await storedVersion(db, a), await storedVersion(db, b)]).toEqual([2, 2]);
  });
});

describe('modify', () => {
  test('24 writers at once all succeed', async () => {
    const contact = await storedContact(db, []);
    await Promise.all(Array.from({ length: 24 }, (_, n) => contacts().modify(contact.id, add(`${n}`))));
    expect([(await storedLines(db, contact)).length, await storedVersion(db, contact)]).toEqual([24, 25]);
  });

  test('it gives up after its retries', async () => {
    const { id } = await storedContact(db);
    const change = jest.fn((contact) => bump(contact).then(() => add('d')(contact)));
    await expect(contacts().modify(id, change, { retries: 2 })).rejects.toThrow(ConflictError);
    expect(change).toHaveBeenCalledTimes(3);
  });

  test('with expectedVersion it does not retry', async () => {
    const { id } = await storedContact(db);
    const change = jest.fn((contact) => bump(contact).then(() => add('d')(contact)));
    await expect(contacts().modify(id, change, { expectedVersion: 1 })).rejects.toThrow(ConflictError);
    await expect(contacts().modify(id, change, { expectedVersion: 1 })).rejects.toThrow(
      'is at version 2, not 1',
    );
    expect(change).toHaveBeenCalledTimes(1);
    expect((await contacts().modify(id, add('d'), { expectedVersion: 2 })).version).toBe(3);
  });

  test("it does not retry a violation, the caller's own error or a missing root", async () => {
    const { id } = await storedContact(db);
    const change = jest.fn(add('a'));
    await expect(contacts().modify(id, change)).rejects.toMatchObject({ code: 'rule-violation' });
    await expect(contacts().modify(ContactInfo.create().id, change)).rejects.toThrow(NotFoundError);
    expect(change).toHaveBeenCalledTimes(1);
  });

  test('it retries a deadlock', async () => {
    const contact = await storedContact(db);
    const change = jest.fn((copy) => copy.changeAddress(copy.addresses[1], { city: 'x' }));
    let modifying;
    await db.source.transaction(async (manager) => {
      await manager.query("UPDATE contact_address SET label = 'held' WHERE id = $1", [
        contact.addresses[1].id,
      ]);
      modifying = contacts().modify(contact.id, change);
      await untilBlocked();
      // The save has waited longer, so its deadlock check comes first and it is the one that is aborted.
      await manager.query('SELECT pg_sleep(0.2)');
      await manager.query('SELECT FROM contact_info WHERE id = $1 FOR UPDATE', [contact.id]);
    });
    await modifying;
    expect(change).toHaveBeenCalledTimes(2);
    expect((await contacts().get(contact.id)).addresses[1]).toMatchObject({ city: 'x', label: 'held' });
  });

  testFrom('typeorm', '1.0.0')(
    "it retries a serialisation failure in its own transaction, but not in the caller's",
    async () => {
      const contact = await storedContact(db, []);
      const strict = new GuardedDataSource({
        type: 'postgres',
        url: db.url,
        entities: contactEntities,
        isolationLevel: 'SERIALIZABLE',
      });
      await strict.initialize();
      try {
        await Promise.all(
          Array.from({ length: 8 }, (_, n) => contacts(strict).modify(contact.id, add(`${n}`))),
        );
        expect(await storedLines(db, contact)).toHaveLength(8);
        const change = jest.fn((copy) => bump(copy).then(() => add('x')(copy)));
        const inside = strict.transaction((manager) => contacts(manager).modify(contact.id, change));
        await expect(inside).rejects.toMatchObject({ code: 'conflict', cause: { code: '40001' } });
        expect(change).toHaveBeenCalledTimes(1);
      } finally {
        await strict.destroy();
      }
    },
  );
});

describe('many roots', () => {
  test('are saved or removed all or none', async () => {
    const [fresh, sound, stale] = [contactWith(), await storedContact(db), await storedContact(db)];
    await bump(stale);
    [sound, stale].forEach(add('d'));
    await expect(contacts().save([fresh, sound, stale])).rejects.toThrow(
      `ContactInfo ${stale.id} was changed`,
    );
    await expect(contacts().remove([sound, stale])).rejects.toThrow(ConflictError);
    expect([await storedVersion(db, fresh), await storedVersion(db, sound), sound.version]).toEqual([
      undefined,
      1,
      1,
    ]);
    await contacts().save([fresh, sound, sound]);
    expect(await storedLines(db, sound)).toEqual(['a*', 'b', 'c', 'd']);
  });

  test('are locked in one order, so opposite lists conflict and never deadlock', async () => {
    const ids = (await contacts().save(Array.from({ length: 20 }, () => contactWith([])))).map(
      ({ id }) => id,
    );
    for (let round = 0; round < 10; round++) {
      const load = () => Promise.all(ids.map((id) => contacts().get(id)));
      const lists = [await load(), (await load()).reverse()];
      lists.flat().forEach(add(`${round}`));
      const results = await Promise.allSettled(lists.map((list) => contacts().save(list)));
      const errors = results.flatMap((result) => (result.status === 'rejected' ? result.reason : []));
      expect(errors.map(({ code, cause }) => [code, cause])).toEqual([['conflict', undefined]]);
    }
  });

  test('take the same number of statements as two', async () => {
    const count = async (size) => {
      const list = Array.from({ length: size }, () => contactWith());
      const created = await db.statements(() => contacts().save(list));
      for (const contact of list) contact.addAddress({ line1: 'd', isPrimary: true });
      const changed = await db.statements(() => contacts().save(list));
      return [created.length, changed.length, (await db.statements(() => contacts().remove(list))).length];
    };
    expect([await count(2), await count(300)]).toEqual([
      [4, 6, 4],
      [4, 6, 4],
    ]);
  });
});

describe('one object', () => {
  test('two overlapping saves write it once', async () => {
    const contact = contactWith();
    await Promise.all([contacts().save(contact), db.source.manager.save(contact)]);
    expect([contact.version, await storedLines(db, contact)]).toEqual([1, ['a*', 'b', 'c']]);
  });

  test('a change made while its save is in flight stays pending', async () => {
    const contact = await storedContact(db);
    const added = contact.addAddress({ line1: 'd' });
    const [, b] = contact.addresses;
    contact.removeAddress(b);
    let saves;
    await db.source.transaction(async (manager) => {
      await manager.query('SELECT FROM contact_info WHERE id = $1 FOR UPDATE', [contact.id]);
      const first = contacts().save(contact);
      await untilBlocked();
      contact.changeAddress(added, { line1: 'e', isPrimary: true });
      contact.addAddress(b);
      saves = [first];
    });
    await saves[0];
    expect(await storedLines(db, contact)).toEqual(['a*', 'c', 'd']);
    await contacts().save(contact);
    expect([await storedLines(db, contact), contact.version]).toEqual([['a', 'c', 'e*', 'b'], 3]);
  });

  test('while a transaction that saved it is open, a save outside does not report success', async () => {
    const contact = await storedContact(db);
    add('d')(contact);
    const undone = db.source.transaction(async (manager) => {
      await manager.save(contact);
      await expect(contacts().save(contact)).rejects.toThrow(/transaction that is still open/);
      throw new Error('undo');
    });
    await expect(undone).rejects.toThrow('undo');
    expect((await contacts().save(contact)).version).toBe(2);
  });

  test('a row that raw SQL deleted makes its update a conflict', async () => {
    const contact = await storedContact(db);
    await db.sql('DELETE FROM contact_address WHERE id = $1', [contact.addresses[1].id]);
    contact.changeAddress(contact.addresses[1], { city: 'x' });
    await expect(contacts().save(contact)).rejects.toThrow(ConflictError);
  });
});

describe('memory follows the transaction', () => {
  const undo = () => Promise.reject(new Error('undo'));

  test('a savepoint that rolls back undoes its own saves only', async () => {
    const contact = await storedContact(db, ['a']);
    await db.source.transaction(async (outer) => {
      await outer.save([add('b')(contact), contact][1]);
      await outer
        .transaction((inner) => inner.save([add('c')(contact), contact][1]).then(undo))
        .catch(() => undefined);
      expect(contact.version).toBe(2);
    });
    expect([await storedLines(db, contact), lines(contact)]).toEqual([
      ['a*', 'b'],
      ['a*', 'b', 'c'],
    ]);
    await contacts().save(contact);
    expect([await storedLines(db, contact), contact.version]).toEqual([['a*', 'b', 'c'], 3]);
  });

  test('a released savepoint is undone with the transaction around it, and so is a removal', async () => {
    const contact = await storedContact(db, ['a']);
    const work = db.source.transaction(async (outer) => {
      await outer.transaction((inner) => inner.save([add('b')(contact), contact][1]));
      await outer.remove(contact);
      await undo();
    });
    await expect(work).rejects.toThrow('undo');
    await contacts().save(contact);
    expect([await storedLines(db, contact), contact.version]).toEqual([['a*', 'b'], 2]);
  });

  test('a savepoint made in SQL counts too', async () => {
    const contact = contactWith();
    await db.source.transaction(async (manager) => {
      await manager.query('savepoint mine');
      await manager.save(contact);
      await manager.query('rollback to mine');
    });
    expect(contact.version).toBe(0);
  });

  test('a failed save leaves the transaction usable, and saves on one connection take turns', async () => {
    const [stale, ...sound] = [await storedContact(db), contactWith(), contactWith()];
    await bump(stale);
    add('d')(stale);
    const results = await db.source.transaction((manager) =>
      Promise.allSettled([sound[0], stale, sound[1]].map((contact) => manager.save(contact))),
    );
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    for (const contact of sound) expect(await storedVersion(db, contact)).toBe(1);
  });

  test('a swallowed error, which makes COMMIT roll back, does not pass for success', async () => {
    const contact = contactWith();
    const work = db.source.transaction(async (manager) => {
      await manager.save(contact);
      await manager.query('SELECT 1 / 0').catch(() => undefined);
    });
    await expect(work).rejects.toThrow(/transaction is aborted/);
    expect(contact.version).toBe(0);
  });

  test('a runner released with its transaction open is rolled back', async () => {
    const [contact, runner] = [contactWith(), db.source.createQueryRunner()];
    await runner.startTransaction();
    await runner.manager.save(contact);
    await runner.release();
    expect([contact.version, await storedVersion(db, contact)]).toEqual([0, undefined]);
  });

  test('a copy loaded from changes that were rolled back cannot be saved over their successor', async () => {
    const contact = await storedContact(db);
    const copies: ContactInfo[] = [];
    const work = db.source.transaction(async (manager) => {
      await contacts(manager).modify(contact.id, add('ghost'));
      copies.push(
        await contacts(manager).get(contact.id),
        await manager.findOneByOrFail(ContactInfo, { id: contact.id }),
      );
      await undo();
    });
    await expect(work).rejects.toThrow('undo');
    await contacts().modify(contact.id, add('real'));
    for (const copy of copies) {
      await expect(contacts().save([add('x')(copy), copy][1])).rejects.toThrow(
        /transaction that rolled back/,
      );
    }
  });

  test('a connection lost before COMMIT is a plain failure', async () => {
    const contact = contactWith();
    const work = db.source.transaction(async (manager) => {
      await manager.save(contact);
      await manager.query('SELECT pg_terminate_backend(pg_backend_pid())');
    });
    await expect(work).rejects.not.toThrow(UnknownOutcomeError);
    expect((await contacts().save(contact)).version).toBe(1);
  });
});

test('a connection lost during COMMIT is an unknown outcome, and is not retried', async () => {
  const target = new URL(db.url);
  const committed = signal();
  // Passes everything on, except the server's answer to COMMIT.
  const proxy = createServer((client) => {
    const server = connect(Number(target.port || 5432), target.hostname);
    for (const socket of [client, server]) socket.on('error', () => undefined);
    client.pipe(server);
    server.on('data', (data) =>
      data.includes('COMMIT\0') ? committed.open(client.destroy() && server.destroy()) : client.write(data),
    );
  });
  await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  const url = Object.assign(new URL(db.url), { host: `127.0.0.1:${(proxy.address() as any).port}` }).href;
  const source = await new GuardedDataSource({
    type: 'postgres',
    url,
    entities: contactEntities,
  }).initialize();
  try {
    const contact = await storedContact(db);
    const change = jest.fn(add('d'));
    await expect(contacts(source).modify(contact.id, change)).rejects.toThrow(UnknownOutcomeError);
    await committed;
    expect(change).toHaveBeenCalledTimes(1);
    expect(await storedLines(db, contact)).toEqual(['a*', 'b', 'c', 'd']);
    await expect(contacts().save(change.mock.calls[0][0])).rejects.toThrow(ConflictError);
  } finally {
    await source.destroy();
    proxy.close();
  }
});
