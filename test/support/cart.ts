import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, OwnsMany } from 'typeorm-guarded';

/** The smallest aggregate, with no rules and its handle in the open. */
@Entity()
export class Cart extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') note = 'old';
  @OwnsMany(() => Line, (line) => line.cart) protected _lines?: Line[];

  static of(...skus: string[]) {
    const cart = new Cart();
    for (const sku of skus) cart.list.add({ sku });
    return cart;
  }

  get list() {
    return this.collection((cart) => cart._lines);
  }

  get lines() {
    return this.list.items;
  }
}

@Entity()
export class Line {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') sku!: string;
  @ManyToOne(() => Cart) cart!: Cart;
}

export const storedCart = async (db, { id }) =>
  (
    await db.sql(
      'SELECT note, version, ARRAY(SELECT sku FROM line WHERE "cartId" = $1 ORDER BY id) AS skus FROM cart WHERE id = $1',
      [id],
    )
  )[0];
