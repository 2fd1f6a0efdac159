import { ClsPluginTransactional, Propagation, TransactionHost } from '@nestjs-cls/transactional';
import { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ClsModule } from 'nestjs-cls';
import { DataSource } from 'typeorm';
import { aggregates } from 'typeorm-guarded';
import { useDatabase } from '../support/database';
import { Purchase, SHOP } from '../support/shop';
import { testAmbientTransactions } from './ambient-transactions';

const db = useDatabase(SHOP);

@Module({ providers: [{ provide: DataSource, useFactory: () => db.source }], exports: [DataSource] })
class Database {}

const adapter = new TransactionalAdapterTypeOrm({ dataSourceToken: DataSource });

@Module({
  imports: [ClsModule.forRoot({ plugins: [new ClsPluginTransactional({ imports: [Database], adapter })] })],
})
class App {}

let app;
let host: TransactionHost<TransactionalAdapterTypeOrm>;
beforeAll(async () => {
  // A query before Nest has started must not hide the library.
  await aggregates(Purchase, db.source).count();
  app = await NestFactory.createApplicationContext(App, { logger: false, abortOnError: false });
  host = app.get(TransactionHost);
});
afterAll(() => app.close());

testAmbientTransactions({
  source: () => db.source,
  manager: () => host.tx,
  transaction: (work) => host.withTransaction(work),
  separately: (work) => host.withTransaction(Propagation.RequiresNew, work),
});

test('a nested transaction is rolled back alone', async () => {
  const purchases = aggregates(Purchase, db.source);
  const [outer, inner] = [Purchase.of('outer'), Purchase.of('inner')];
  await host.withTransaction(async () => {
    await purchases.save(outer);
    const nested = host.withTransaction(Propagation.Nested, async () => {
      await purchases.save(inner);
      throw new Error('undo');
    });
    await expect(nested).rejects.toThrow('undo');
  });
  expect([await purchases.count({ where: { id: outer.id } }), inner.id]).toEqual([1, undefined]);
});
