import { GuardedDataSource } from 'typeorm-guarded';
import { Line, Note, Order } from './models';

// The command line must turn dropSchema off.
export default new GuardedDataSource({
  type: 'postgres',
  url: process.env.DATABASE_URL,
  entities: [Order, Line, Note],
  dropSchema: true,
});
