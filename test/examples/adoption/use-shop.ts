import type { DataSource } from 'typeorm';
import type { Shop } from '../../../examples/adoption/shop-tests';
import { scratchDatabase } from '../../support/database';

/** The shop's services on a database of their own, with the tables that `prepare` makes. */
export function useShop(
  dataSource: DataSource,
  { SignUpService, CartService, LineService },
  prepare: (url: string) => Promise<unknown> = () => dataSource.synchronize(),
): () => Shop {
  let database;
  let shop: Shop;
  beforeAll(async () => {
    database = await scratchDatabase();
    await dataSource.setOptions({ url: database.url }).initialize();
    await prepare(database.url);
    shop = {
      dataSource,
      signUps: new SignUpService(dataSource),
      carts: new CartService(dataSource),
      lines: new LineService(dataSource),
    };
  });
  afterAll(async () => {
    if (dataSource.isInitialized) await dataSource.destroy();
    await database?.stop();
  });
  return () => shop;
}
