import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, OwnsMany, unique } from 'typeorm-guarded';

/** A category with no parent is the root of its tree, and holds the version for all of it. */
@Entity()
export class Category extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly name!: string;
  @ManyToOne(() => Category) readonly parent!: Category | null;

  @OwnsMany(() => Category, (child) => child.parent, { rules: [unique('name')] })
  protected _children?: Category[];

  private get childList(): GuardedCollection<Category> {
    return this.collection((category) => category._children);
  }

  static named(name: string): Category {
    return Object.assign(new Category(), { name });
  }

  get children(): readonly Category[] {
    return this.childList.items;
  }

  addChild(child: Category): Category {
    return this.childList.add(child);
  }

  removeChild(child: Category): void {
    this.childList.remove(child);
  }

  moveTo(parent: Category): void {
    this.atomically(() => {
      this.parent?.removeChild(this);
      parent.addChild(this);
    });
  }
}
