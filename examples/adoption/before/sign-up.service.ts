import type { DataSource } from 'typeorm';
import { Cart } from './cart';
import { CartLine, type LineInput } from './cart-line';
import { Customer } from './customer';

export class SignUpService {
  constructor(private readonly dataSource: DataSource) {}

  /** Stores a new customer with what they chose as a guest. */
  signUp(name: string, chosen: LineInput[]): Promise<Customer> {
    const cart = new Cart({ lines: chosen.map((line) => new CartLine(line)) });
    return this.dataSource.manager.save(new Customer({ name, carts: [cart] }));
  }
}
