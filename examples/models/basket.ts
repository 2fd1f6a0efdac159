import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, maxSize, ordered, OwnsMany, unique } from 'typeorm-guarded';

@Entity()
export class Basket extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => BasketLine, (line) => line.basket, {
    rules: [unique('sku'), ordered('number', { start: 1 }), maxSize(3)],
  })
  protected _lines?: BasketLine[];

  private get lineList(): GuardedCollection<BasketLine> {
    return this.collection((basket) => basket._lines);
  }

  get lines(): readonly BasketLine[] {
    return this.lineList.items;
  }

  addLine(sku: string): BasketLine {
    return this.lineList.add({ sku });
  }

  /** Save both baskets in one call. */
  takeLinesOf(other: Basket): void {
    this.atomically(() => {
      const { lines } = other;
      other.lineList.clear();
      for (const line of lines) this.lineList.adopt(line);
    });
  }
}

@Entity()
export class BasketLine {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly sku!: string;
  @Column('integer') readonly number!: number;
  @ManyToOne(() => Basket, { nullable: false }) readonly basket!: Basket;
}

/** A plain entity. It refers to a line, which must therefore keep its id. */
@Entity()
export class Reservation {
  @PrimaryGeneratedColumn() readonly id!: number;
  @ManyToOne(() => BasketLine, { nullable: false }) line!: BasketLine;
}
