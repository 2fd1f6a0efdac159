import type { DataSource } from 'typeorm';
import { type AggregateRepository, aggregates, withoutGuards } from 'typeorm-guarded';
import { Position, Purchase, skus } from '../support/shop';

export interface Library {
  source(): DataSource;
  /** Runs `work` in the library's transaction, or in the one that is open. */
  transaction(work: () => Promise<unknown>): Promise<unknown>;
  /** The same, always in one of its own. */
  separately(work: () => Promise<unknown>): Promise<unknown>;
  /** What the library tells applications to use for TypeORM's own calls. */
  manager(): DataSource['manager'];
}

/** What must hold with every library that opens a transaction around a call. */
export function testAmbientTransactions(library: Library) {
  const undone = (work) =>
    expect(
      library.transaction(async () => {
        await work();
        throw new Error('undo');
      }),
    ).rejects.toThrow('undo');

  describe.each<[string, () => any]>([
    ['the data source', () => library.source()],
    ['its manager', () => library.source().manager],
  ])('aggregates() of %s, kept in a field', (_name, source) => {
    let purchases: AggregateRepository<Purchase>;
    beforeAll(() => void (purchases = aggregates(Purchase, source())));

    test('saves and reads in the transaction, and commits with it', async () => {
      const purchase = Purchase.of('a');
      const count = () => purchases.count({ where: { id: purchase.id } });
      const committed: unknown[] = [];
      const stop = (library.source() as any).afterCommit((change) => committed.push(change));
      await library.transaction(async () => {
        await purchases.save(purchase);
        expect([await count(), committed.length]).toEqual([1, 0]);
        await library.separately(async () => expect(await count()).toBe(0));
      });
      stop();
      expect([await count(), committed.length]).toEqual([1, 1]);
    });

    test('a rollback undoes the rows and restores memory, so the save can be repeated', async () => {
      const [stored, fresh] = [await purchases.save(Purchase.of('a')), Purchase.of('x')];
      const before = await purchases.count();
      stored.addPosition({ sku: 'b' });
      await undone(() => purchases.save([stored, fresh]));
      expect([stored.revision, fresh.id, await purchases.count()]).toEqual([1, undefined, before]);
      expect(skus(await purchases.get(stored.id))).toEqual(['a']);

      await purchases.save([stored, fresh]);
      expect(skus(await purchases.get(stored.id))).toEqual(['a', 'b']);
    });

    test('modify and remove are rolled back too', async () => {
      const [changed, removed] = await purchases.save([Purchase.of('a'), Purchase.of('b')]);
      await undone(async () => {
        await purchases.modify(changed.id, (purchase) => purchase.addPosition({ sku: 'c' }));
        await purchases.remove(removed);
      });
      expect([skus(await purchases.get(changed.id)), skus(await purchases.get(removed.id))]).toEqual([
        ['a'],
        ['b'],
      ]);
    });

    test('transactions that run side by side stay apart', async () => {
      const [kept, lost] = [Purchase.of('kept'), Purchase.of('lost')];
      await Promise.all([
        library.transaction(() => purchases.save(kept)),
        undone(() => purchases.save(lost)),
      ]);
      expect([skus(await purchases.get(kept.id)), lost.id]).toEqual([['kept'], undefined]);
    });
  });

  test("a save by TypeORM's own calls is rolled back, in memory too", async () => {
    const purchase = Purchase.of('a');
    await undone(() => library.manager().getRepository(Purchase).save(purchase));
    expect(purchase.id).toBeUndefined();
  });

  test.each<[string, () => Promise<unknown>]>([
    ['a manager', () => library.manager().update(Position, { sku: 'a' }, { quantity: 9 })],
    ['a repository', () => library.source().getRepository(Position).delete({ sku: 'a' })],
    [
      'a builder',
      () => library.source().createQueryBuilder().update(Position).set({ quantity: 9 }).execute(),
    ],
    ['a builder with an alias', () => library.manager().createQueryBuilder(Position, 'p').delete().execute()],
  ])('a direct write through %s is refused, in a transaction and outside', async (_name, write) => {
    await expect(library.transaction(write)).rejects.toThrow('withoutGuards');
    await expect(async () => write()).rejects.toThrow('withoutGuards');
  });

  test('withoutGuards joins the transaction, and the guard is back after it', async () => {
    const { id } = await aggregates(Purchase, library.source()).save(Purchase.of('a'));
    await undone(async () => {
      await withoutGuards(library.source(), (manager) => manager.update(Purchase, id, { note: 'direct' }));
      await expect(library.manager().update(Purchase, id, { note: 'again' })).rejects.toThrow(
        'withoutGuards',
      );
    });
    expect((await aggregates(Purchase, library.source()).get(id)).note).toBe('old');
  });
}
