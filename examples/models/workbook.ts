import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, minSize, ordered, OwnsMany, unique } from 'typeorm-guarded';

@Entity()
export class Workbook extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Sheet, (sheet) => sheet.workbook, {
    rules: [unique('name', { ignoreCase: true }), ordered('position'), minSize(1)],
  })
  protected _sheets?: Sheet[];

  get sheets(): readonly Sheet[] {
    return this.collection((workbook) => workbook._sheets).items;
  }

  addSheet(name: string): Sheet {
    return this.collection((workbook) => workbook._sheets).add({ name });
  }

  renameSheet(sheet: Sheet, name: string): void {
    this.collection((workbook) => workbook._sheets).update(sheet, { name });
  }

  swapNames(first: Sheet, second: Sheet): void {
    this.atomically(() => {
      const { name } = first;
      this.renameSheet(first, second.name);
      this.renameSheet(second, name);
    });
  }

  moveSheet(sheet: Sheet, index: number): void {
    this.collection((workbook) => workbook._sheets).move(sheet, index);
  }

  removeSheet(sheet: Sheet): void {
    this.collection((workbook) => workbook._sheets).remove(sheet);
  }
}

@Entity()
export class Sheet {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly name!: string;
  @Column('integer') readonly position!: number;
  @ManyToOne(() => Workbook, { nullable: false }) readonly workbook!: Workbook;
}
