import { Column, CreateDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, appendOnly, type GuardedCollection, OwnsMany } from 'typeorm-guarded';

@Entity()
export class Ledger extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Entry, (entry) => entry.ledger, { rules: [appendOnly({ lastEditable: true })] })
  protected _entries?: Entry[];

  private get entryList(): GuardedCollection<Entry> {
    return this.collection((ledger) => ledger._entries);
  }

  get entries(): readonly Entry[] {
    return this.entryList.items;
  }

  post(cents: number): Entry {
    return this.entryList.add({ cents });
  }

  /** Works on the last entry only. */
  correct(entry: Entry, cents: number): void {
    this.entryList.update(entry, { cents });
  }
}

@Entity()
export class Entry {
  @PrimaryGeneratedColumn({ type: 'bigint' }) readonly id!: string;
  @Column('integer') readonly cents!: number;
  @CreateDateColumn({ type: 'timestamptz' }) readonly postedAt!: Date;
  @ManyToOne(() => Ledger, { nullable: false }) readonly ledger!: Ledger;
}
