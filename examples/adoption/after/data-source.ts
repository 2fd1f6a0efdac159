import type { DataSourceOptions } from 'typeorm';
import { GuardedDataSource } from 'typeorm-guarded';
import { Cart } from './cart';
import { CartLine } from './cart-line';
import { Customer } from './customer';

const options: DataSourceOptions = {
  type: 'postgres',
  url: process.env.DATABASE_URL,
  entities: [Customer, Cart, CartLine],
  migrations: [`${__dirname}/migrations/*.ts`],
};

export default new GuardedDataSource(options, { directWrites: 'roots' });
