import { validateOrReject } from 'class-validator';
import type { DataSource, Repository } from 'typeorm';
import { CartLine, type LineInput } from './cart-line';

export class LineService {
  private readonly lines: Repository<CartLine>;

  constructor(dataSource: DataSource) {
    this.lines = dataSource.getRepository(CartLine);
  }

  async add(cartId: number, { sku, quantity = 1 }: LineInput): Promise<void> {
    await validateOrReject(new CartLine({ sku, quantity }));
    // Two requests at once both find nothing, and both insert.
    const line = await this.lines.findOneBy({ cartId, sku });
    if (line) await this.lines.save({ id: line.id, quantity: line.quantity + quantity });
    else await this.lines.insert({ cartId, sku, quantity });
  }

  async setQuantity(cartId: number, id: number, quantity: number): Promise<void> {
    await this.lines.update({ cartId, id }, { quantity });
  }

  async remove(cartId: number, id: number): Promise<void> {
    await this.lines.softDelete({ cartId, id });
  }

  async unitsInCarts(sku: string): Promise<number> {
    return (await this.lines.sum('quantity', { sku })) ?? 0;
  }
}
