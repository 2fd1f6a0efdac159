import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, minSize, ordered, OwnsMany, unique } from 'typeorm-guarded';

@Entity()
export class Workbook extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Sheet, (sheet) => sheet.workbook, {
    rules: [unique('name', { ignoreCase: true }), ordered('position'), minSize(1)],
  })
  protected _sheets?: Sheet[];

  private get sheetList(): GuardedCollection<Sheet> {
    return this.collection((workbook) => workbook._sheets);
  }

  get sheets(): readonly Sheet[] {
    return this.sheetList.items;
  }

  addSheet(name: string): Sheet {
    return this.sheetList.add({ name });
  }

  renameSheet(sheet: Sheet, name: string): void {
    this.sheetList.update(sheet, { name });
  }

  swapNames(first: Sheet, second: Sheet): void {
    this.atomically(() => {
      const { name } = first;
      this.renameSheet(first, second.name);
      this.renameSheet(second, name);
    });
  }

  moveSheet(sheet: Sheet, index: number): void {
    this.sheetList.move(sheet, index);
  }

  removeSheet(sheet: Sheet): void {
    this.sheetList.remove(sheet);
  }
}

@Entity()
export class Sheet {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly name!: string;
  @Column('integer') readonly position!: number;
  @ManyToOne(() => Workbook, { nullable: false }) readonly workbook!: Workbook;
}
