import { Column, CreateDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, appendOnly, OwnsMany } from 'typeorm-guarded';

@Entity()
export class Ledger extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Entry, (entry) => entry.ledger, { rules: [appendOnly({ lastEditable: true })] })
  protected _entries?: Entry[];

  get entries(): readonly Entry[] {
    return this.collection((ledger) => ledger._entries).items;
  }

  post(cents: number): Entry {
    return this.collection((ledger) => ledger._entries).add({ cents });
  }

  /** Works on the last entry only. */
  correct(entry: Entry, cents: number): void {
    this.collection((ledger) => ledger._entries).update(entry, { cents });
  }
}

@Entity()
export class Entry {
  @PrimaryGeneratedColumn({ type: 'bigint' }) readonly id!: string;
  @Column('integer') readonly cents!: number;
  @CreateDateColumn({ type: 'timestamptz' }) readonly postedAt!: Date;
  @ManyToOne(() => Ledger, { nullable: false }) readonly ledger!: Ledger;
}
