import { DataSource, type DataSourceOptions } from 'typeorm';
import { Cart } from './cart';
import { CartLine } from './cart-line';
import { Customer } from './customer';

const options: DataSourceOptions = {
  type: 'postgres',
  url: process.env.DATABASE_URL,
  entities: [Customer, Cart, CartLine],
  migrations: [`${__dirname}/migrations/*.ts`],
};

export default new DataSource(options);
