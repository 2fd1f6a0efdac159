import { IsInt, Min } from 'class-validator';
import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, maxSize, OwnsMany, unique } from 'typeorm-guarded';

@Entity()
export class Order extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => OrderLine, (line) => line.order, { rules: [unique('sku'), maxSize(50)] })
  protected _lines?: OrderLine[];

  private get lineList(): GuardedCollection<OrderLine> {
    return this.collection((order) => order._lines);
  }

  get lines(): readonly OrderLine[] {
    return this.lineList.items;
  }

  addLine(sku: string, quantity: number): OrderLine {
    return this.lineList.add({ sku, quantity });
  }

  changeQuantity(line: OrderLine, quantity: number): void {
    this.lineList.update(line, { quantity });
  }

  removeLine(line: OrderLine): void {
    this.lineList.remove(line);
  }
}

@Entity()
export class OrderLine {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly sku!: string;
  @Column('integer') @IsInt() @Min(1) readonly quantity!: number;
  @ManyToOne(() => Order, { nullable: false }) readonly order!: Order;
}
