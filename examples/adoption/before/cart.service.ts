import type { DataSource, Repository } from 'typeorm';
import { Cart } from './cart';

export class CartService {
  private readonly carts: Repository<Cart>;

  constructor(dataSource: DataSource) {
    this.carts = dataSource.getRepository(Cart);
  }

  async open(customerId: number): Promise<number> {
    const { identifiers } = await this.carts.insert({ customerId });
    return identifiers[0].id;
  }

  get(id: number): Promise<Cart | null> {
    return Cart.findOne({ where: { id }, relations: { lines: true }, order: { lines: { id: 'ASC' } } });
  }

  holding(sku: string): Promise<Cart[]> {
    return this.carts.find({
      where: { lines: { sku } },
      relations: { customer: true },
      order: { id: 'ASC' },
    });
  }

  ordersOf(customerId: number): Promise<Cart[]> {
    return this.carts
      .createQueryBuilder('cart')
      .leftJoinAndSelect('cart.lines', 'line')
      .where({ customerId, status: 'ordered' })
      .orderBy({ 'cart.id': 'ASC', 'line.id': 'ASC' })
      .getMany();
  }

  async setNote(id: number, note: string): Promise<void> {
    await this.carts.save({ id, note });
  }

  async order(id: number): Promise<void> {
    await this.carts.update(id, { status: 'ordered' });
  }

  async abandon(id: number): Promise<void> {
    const cart = await Cart.findOneByOrFail({ id });
    await cart.softRemove();
  }
}
