import { Column, Entity, ManyToOne } from 'typeorm';
import { AsAggregateRoot, type GuardedCollection, OwnsMany, unique } from 'typeorm-guarded';
import { AppEntity } from './app-entity';
import { CartLine, type LineInput } from './cart-line';
import { Customer } from './customer';

@Entity()
export class Cart extends AsAggregateRoot(AppEntity) {
  @Column('text', { default: 'open' }) status!: 'open' | 'ordered';
  @Column('text', { nullable: true }) note!: string | null;
  @Column('integer') customerId!: number;
  @ManyToOne(() => Customer, (customer) => customer.carts) customer!: Customer;

  @OwnsMany(() => CartLine, (line) => line.cart, { rules: [unique('sku')] })
  protected _lines?: CartLine[];

  private get lineList(): GuardedCollection<CartLine> {
    return this.collection((cart) => cart._lines);
  }

  get lines(): readonly CartLine[] {
    return this.lineList.items;
  }

  addLine({ sku, quantity = 1 }: LineInput): void {
    const line = this.lines.find((one) => one.sku === sku);
    if (line) this.lineList.update(line, { quantity: line.quantity + quantity });
    else this.lineList.add({ sku, quantity });
  }

  setQuantity(id: number, quantity: number): void {
    this.lineList.update(id, { quantity });
  }

  removeLine(id: number): void {
    this.lineList.remove(id);
  }
}
