import { Column, Entity, ManyToOne, OneToMany } from 'typeorm';
import { AppEntity } from './app-entity';
import { CartLine } from './cart-line';
import { Customer } from './customer';

@Entity()
export class Cart extends AppEntity {
  @Column('text', { default: 'open' }) status!: 'open' | 'ordered';
  @Column('text', { nullable: true }) note!: string | null;
  @Column('integer') customerId!: number;
  @ManyToOne(() => Customer, (customer) => customer.carts) customer!: Customer;

  @OneToMany(() => CartLine, (line) => line.cart, { cascade: true })
  lines!: CartLine[];
}
