import {
  addTransactionalDataSource,
  deleteDataSourceByName,
  initializeTransactionalContext,
  Propagation,
  runInTransaction,
  StorageDriver,
} from 'typeorm-transactional';
import { useDatabase } from '../support/database';
import { Purchase, SHOP } from '../support/shop';
import { testAmbientTransactions } from './ambient-transactions';

initializeTransactionalContext({ storageDriver: StorageDriver.AUTO });
const db = useDatabase(SHOP);
beforeAll(() => void addTransactionalDataSource(db.source));
afterAll(() => deleteDataSourceByName('default'));

testAmbientTransactions({
  source: () => db.source,
  manager: () => db.source.manager,
  transaction: (work) => runInTransaction(work),
  separately: (work) => runInTransaction(work, { propagation: Propagation.REQUIRES_NEW }),
});

test("a repository kept in a field, and BaseEntity's save, join the transaction", async () => {
  const repository = db.source.getRepository(Purchase);
  const purchases = [Purchase.of('a'), Purchase.of('b')];
  const failing = runInTransaction(async () => {
    await repository.save(purchases[0]);
    await purchases[1].save();
    throw new Error('undo');
  });
  await expect(failing).rejects.toThrow('undo');
  expect(purchases.map(({ id }) => id)).toEqual([undefined, undefined]);
});
