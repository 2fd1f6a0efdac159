import { connect, createServer } from 'node:net';
import { Client } from 'pg';
import { aggregates, GuardedDataSource, UnknownOutcomeError, UsageError } from 'typeorm-guarded';
import { Cart, Line, storedCart } from '../../support/cart';
import { useDatabase } from '../../support/database';
import { rowFrom } from '../../support/versions';

const db = useDatabase([Cart, Line]);
const carts = (source: any = db.source) => aggregates(Cart, source);
const UNTOUCHED = { note: 'old', version: 1, skus: ['a', 'b'] };
const changed = async () => Object.assign(await carts().save(Cart.of('a', 'b')), { note: 'new' });
const fail = () => Promise.reject(new Error('undo'));

async function another(options, work) {
  const source = await new GuardedDataSource({
    type: 'postgres',
    url: db.url,
    entities: [Cart, Line],
    ...options,
  }).initialize();
  return work(source).finally(() => source.destroy());
}

async function subscribed(subscriber, work) {
  db.source.subscribers.push(subscriber);
  return work().finally(() => db.source.subscribers.pop());
}

describe('memory follows a rollback', () => {
  const onClient =
    (...args) =>
    async ({ queryRunner }) =>
      (await queryRunner.connect()).query(...args);
  test.each<[string, (manager) => Promise<unknown>]>([
    ...rowFrom('typeorm', '0.3.24', [
      'with the sql tag',
      (manager) => manager.sql`ROLLBACK TO SAVEPOINT step`,
    ]),
    ['with empty parameters', (manager) => manager.query('ROLLBACK TRANSACTION TO STEP', [])],
    [
      'among other statements',
      (manager) => manager.query('SELECT 1; /* again */ ROLLBACK TO "step"; SELECT 2'),
    ],
    ['as ABORT', (manager) => manager.query('ABORT')],
    ['that starts another transaction', (manager) => manager.query('ROLLBACK AND CHAIN')],
    ["on pg's client", onClient({ text: 'ROLLBACK TO step' })],
    ['with a callback', (manager) => new Promise((done) => onClient('ROLLBACK TO step', done)(manager))],
  ])('sent %s', async (_name, rollBack) => {
    const cart = await changed();
    const heard = jest.fn();
    const stop = db.source.afterCommit(heard);
    await db.source.transaction(async (manager) => {
      await manager.query('SAVEPOINT step');
      await manager.save(cart);
      await rollBack(manager);
    });
    stop();
    expect([cart.version, heard.mock.calls]).toEqual([1, []]);
    expect(await storedCart(db, await carts().save(cart))).toMatchObject({ note: 'new', version: 2 });
  });

  test.each([
    ['ROLLBACK', 1],
    ['END', 2],
  ])('and a transaction that is all SQL, ended by %s', async (end, version) => {
    const [cart, runner] = [await changed(), db.source.createQueryRunner()];
    await runner.query('BEGIN');
    await runner.manager.save(cart);
    await runner.query(end);
    await runner.release();
    expect([cart.version, (await storedCart(db, cart)).version]).toEqual([version, version]);
  });

  test("that COMMIT turns into after an error on pg's client", async () => {
    const cart = await changed();
    const work = db.source.transaction(async (manager) => {
      await manager.save(cart);
      await onClient('SELECT 1 / 0')(manager as any).catch(() => undefined);
    });
    await expect(work).rejects.toMatchObject({ code: '25P02' });
    expect([cart.version, await storedCart(db, cart)]).toEqual([1, UNTOUCHED]);
  });

  test('and says that it cannot tell when a COMMIT is one of several statements that fail', async () => {
    const cart = await changed();
    const work = db.source.transaction((manager) =>
      manager.save(cart).then(() => manager.query('COMMIT; SELECT 1 / 0')),
    );
    await expect(work).rejects.toThrow(UnknownOutcomeError);
  });
});

describe('subscribers', () => {
  test("hear of no transaction but the caller's", async () => {
    const events: string[] = [];
    const names = [
      'afterTransactionStart',
      'afterUpdate',
      'afterTransactionCommit',
      'afterTransactionRollback',
    ];
    const cart = await changed();
    await subscribed(Object.fromEntries(names.map((name) => [name, () => void events.push(name)])), () =>
      db.source.transaction((manager) => manager.save(cart)),
    );
    expect(events).toEqual(names.slice(0, 3));
  });

  test.each([
    'beforeTransactionStart',
    'afterTransactionStart',
    'beforeTransactionCommit',
    'afterTransactionCommit',
    'beforeTransactionRollback',
  ])('cannot end the transaction around a nested one by throwing in %s', async (event) => {
    const [first, second] = [await changed(), await changed()];
    const work = db.source.transaction(async (manager) => {
      await manager.save(first);
      const nested = () => manager.transaction(async () => event.endsWith('Rollback') && fail());
      await expect(subscribed({ [event]: fail }, nested)).rejects.toThrow('undo');
      expect(first.version).toBe(2);
      await manager.save(second);
      await fail();
    });
    await expect(work).rejects.toThrow('undo');
    expect([await storedCart(db, first), await storedCart(db, second)]).toEqual([UNTOUCHED, UNTOUCHED]);
  });

  test('cannot leave half a save for the next user by throwing before the rollback', async () => {
    const cart = await changed();
    const subscriber = { afterUpdate: fail, beforeTransactionRollback: fail };
    await expect(subscribed(subscriber, () => carts().save(cart))).rejects.toThrow('undo');
    await carts().save(new Cart());
    expect([cart.version, await storedCart(db, cart)]).toEqual([1, UNTOUCHED]);
  });
});

describe('a connection in doubt serves nobody else', () => {
  test.each<[string, (source, cart) => Promise<unknown>]>([
    ['in its own transaction', (source, cart) => source.manager.save(cart)],
    [
      "in the caller's, which goes on to commit",
      (source, cart) => source.transaction((manager) => manager.save(cart).catch(() => undefined)),
    ],
  ])('after a save times out %s', (_name, save) =>
    another({ poolSize: 1, extra: { query_timeout: 1000 } }, async (source) => {
      const cart = await changed();
      cart.list.remove(cart.lines[0]);
      const blocker = new Client(db.url);
      await blocker.connect();
      await blocker.query('BEGIN; SELECT FROM line FOR UPDATE');
      await expect(save(source, cart)).rejects.toThrow();
      await blocker.end();
      await carts(source).save(new Cart());
      expect([cart.version, await storedCart(db, cart)]).toEqual([1, UNTOUCHED]);
    }),
  );

  test('after it is released in a failed transaction', () =>
    another({ poolSize: 1 }, async (source) => {
      await expect(source.query('BEGIN; SELECT 1 / 0')).rejects.toThrow('division by zero');
      expect((await carts(source).save(new Cart())).version).toBe(1);
    }));

  test('and one that ends as it becomes ready does not end the process', async () => {
    const fields = Buffer.from('SFATAL\0C57P01\0Mterminating connection\0\0');
    const fatal = Buffer.concat([Buffer.from([69, 0, 0, 0, fields.length + 4]), fields]);
    const target = new URL(db.url);
    let isArmed = false;
    const proxy = createServer((client) => {
      const [server, isDoomed] = [connect(Number(target.port), target.hostname), isArmed];
      isArmed = false;
      for (const socket of [client, server]) socket.on('error', () => undefined);
      client.pipe(server);
      server.on('data', (data) =>
        isDoomed && data.includes('Z\0\0\0\x05I')
          ? client.end(Buffer.concat([data, fatal]))
          : client.write(data),
      );
      server.on('end', () => client.end());
    });
    await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    const url = Object.assign(new URL(db.url), { host: `127.0.0.1:${(proxy.address() as any).port}` }).href;
    await another({ url }, (source) =>
      source.transaction(async () => {
        isArmed = true;
        await expect(source.query('SELECT 1')).rejects.toThrow('not queryable');
        expect(await source.query('SELECT 1 AS one')).toEqual([{ one: 1 }]);
      }),
    ).finally(() => proxy.close());
  });
});

test('a root is saved through another data source only where that has the same table', async () => {
  const cart = await changed();
  await db.sql('CREATE SCHEMA elsewhere');
  await another({ schema: 'elsewhere', synchronize: true }, async (source) => {
    await expect(source.manager.save(cart)).rejects.toThrow(UsageError);
    await expect(
      source.manager.remove(await db.source.manager.findOneByOrFail(Cart, { id: cart.id })),
    ).rejects.toThrow(UsageError);
    expect((await source.manager.save(cart.clone())).lines).toHaveLength(2);
  });
  await another({}, (source) => source.manager.save(cart));
  expect(await storedCart(db, cart)).toMatchObject({ note: 'new' });
});
