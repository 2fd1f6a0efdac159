import { IsInt, IsNotEmpty, Min } from 'class-validator';
import { Column, Entity, ManyToOne } from 'typeorm';
import { AppEntity } from './app-entity';
import { Cart } from './cart';

export interface LineInput {
  sku: string;
  quantity?: number;
}

@Entity()
export class CartLine extends AppEntity {
  @Column('text') @IsNotEmpty() sku!: string;
  @Column('integer', { default: 1 }) @IsInt() @Min(1) quantity!: number;
  @Column('integer') cartId!: number;
  @ManyToOne(() => Cart, (cart) => cart.lines, { onDelete: 'CASCADE' }) cart!: Cart;
}
