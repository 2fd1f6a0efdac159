import { validateOrReject } from 'class-validator';
import type { DataSource, Repository } from 'typeorm';
import { type AggregateRepository, aggregates } from 'typeorm-guarded';
import { Cart } from './cart';
import { CartLine, type LineInput } from './cart-line';

export class LineService {
  private readonly lines: Repository<CartLine>;
  private readonly carts: AggregateRepository<Cart>;

  constructor(dataSource: DataSource) {
    this.lines = dataSource.getRepository(CartLine);
    this.carts = aggregates(Cart, dataSource);
  }

  async add(cartId: number, { sku, quantity = 1 }: LineInput): Promise<void> {
    await validateOrReject(new CartLine({ sku, quantity }));
    await this.carts.modify(cartId, (cart) => cart.addLine({ sku, quantity }));
  }

  async setQuantity(cartId: number, id: number, quantity: number): Promise<void> {
    await this.carts.modify(cartId, (cart) => cart.setQuantity(id, quantity));
  }

  async remove(cartId: number, id: number): Promise<void> {
    await this.carts.modify(cartId, (cart) => cart.removeLine(id));
  }

  async unitsInCarts(sku: string): Promise<number> {
    return (await this.lines.sum('quantity', { sku })) ?? 0;
  }
}
