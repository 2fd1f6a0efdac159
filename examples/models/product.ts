import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, OwnsMany } from 'typeorm-guarded';

@Entity()
export class Product extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Variant, (variant) => variant.product)
  protected _variants?: Variant[];

  private get variantList(): GuardedCollection<Variant> {
    return this.collection((product) => product._variants);
  }

  get variants(): readonly Variant[] {
    return this.variantList.items;
  }

  addVariant(colour: string): Variant {
    return this.variantList.add({ colour });
  }

  removeVariant(variant: Variant): void {
    this.variantList.remove(variant);
  }
}

@Entity()
export class Variant {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly colour!: string;
  @ManyToOne(() => Product, { nullable: false }) readonly product!: Product;
}

/** A plain entity. Its foreign key is all it takes to keep a variant that was sold from being removed. */
@Entity()
export class Sale {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Variant, { nullable: false }) variant!: Variant;
}
