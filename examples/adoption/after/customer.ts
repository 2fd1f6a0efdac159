import { Column, Entity, OneToMany } from 'typeorm';
import { AppEntity } from './app-entity';
import { Cart } from './cart';

@Entity()
export class Customer extends AppEntity {
  @Column('text') name!: string;
  @OneToMany(() => Cart, (cart) => cart.customer, { cascade: true }) carts!: Cart[];
}
