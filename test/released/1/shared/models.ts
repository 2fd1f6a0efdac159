import 'reflect-metadata';
import { Min } from 'class-validator';
import { Column, DeleteDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  appendOnly,
  type Fields,
  type GuardedCollection,
  GuardedEntity,
  type Id,
  type ItemData,
  maxSize,
  onePrimary,
  ordered,
  OwnsMany,
  type Rule,
  rule,
  sameValue,
  unique,
} from 'typeorm-guarded';

const withinLimit: Rule<Line, Order> = rule('within-limit', (lines, order) =>
  lines.filter((line) => line.quantity > order.limit).map((line) => `too many of ${line.sku}`),
);

@Entity('orders')
export class Order extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') buyer!: string;
  @Column('integer') readonly limit: number = 10;
  @DeleteDateColumn() readonly deletedAt!: Date | null;

  @OwnsMany(() => Line, (line) => line.order, {
    rules: [
      unique('sku', { ignoreCase: true }),
      onePrimary('featured'),
      ordered('position'),
      sameValue('currency'),
      maxSize(4),
      withinLimit,
    ],
  })
  protected _lines?: Line[];

  static of(buyer: string, ...skus: string[]): Order {
    const order = new Order();
    order.buyer = buyer;
    for (const sku of skus) order.addLine({ sku });
    return order;
  }

  private get handle(): GuardedCollection<Line> {
    return this.collection((order) => order._lines);
  }

  get lines(): readonly Line[] {
    return this.collection((order) => order._lines).items;
  }

  get featuredLine(): Line | undefined {
    return this.collection((order) => order._lines).primary;
  }

  addLine(line: Line | Fields<Line>): Line {
    return this.handle.add(line);
  }

  changeLine(line: Line | Id, patch: Fields<Line>): Line {
    return this.handle.update(line, patch);
  }

  removeLine(line: Line | Id, successor?: Line | Id): void {
    this.handle.remove(line, { successor });
  }

  feature(line: Line | Id): void {
    this.handle.setPrimary(line);
  }

  moveLine(line: Line | Id, index: number): void {
    this.handle.move(line, index);
  }

  replaceLines(lines: readonly ItemData<Line>[]): void {
    this.handle.replace(lines);
  }

  empty(): void {
    this.handle.clear();
  }

  limitTo(limit: number): void {
    this.applyPatch({ limit });
  }
}

@Entity('line')
export class Line extends GuardedEntity {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly sku!: string;
  @Column('integer') @Min(1) readonly quantity: number = 1;
  @Column('text') readonly currency: string = 'EUR';
  @Column('boolean') readonly featured!: boolean;
  @Column('integer') readonly position!: number;
  @ManyToOne(() => Order, { nullable: false }) readonly order!: Order;

  @OwnsMany(() => Note, (note) => note.line, {
    name: 'notes',
    eager: false,
    rules: [appendOnly({ lastEditable: true })],
  })
  protected noteRows?: Note[];

  get notes(): readonly Note[] {
    return this.collection((line) => line.noteRows).items;
  }

  addNote(text: string): Note {
    return this.collection((line) => line.noteRows).add({ text });
  }

  reword(note: Note, text: string): void {
    this.collection((line) => line.noteRows).update(note, { text });
  }
}

@Entity('note')
export class Note {
  @PrimaryGeneratedColumn('uuid') readonly id!: string;
  @Column('text') readonly text!: string;
  @ManyToOne(() => Line, { nullable: false }) readonly line!: Line;
}

@Entity('folder')
export class Folder extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') name!: string;
  @ManyToOne(() => Folder) readonly parent!: Folder | null;

  @OwnsMany(() => Folder, (child) => child.parent, { rules: [unique('name')] })
  protected _children?: Folder[];

  static named(name: string): Folder {
    return Object.assign(new Folder(), { name });
  }

  get children(): readonly Folder[] {
    return this.collection((folder) => folder._children).items;
  }

  put(child: Folder): Folder {
    return this.collection((folder) => folder._children).add(child);
  }

  take(child: Folder): Folder {
    this.collection((folder) => folder._children).remove(child);
    return child;
  }
}

/** Each line's SKU, with a star on the featured one. */
export const skus = (order: Order): string =>
  order.lines.map(({ sku, featured }) => sku + (featured ? '*' : '')).join(' ');
