import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, appendOnly, type GuardedCollection, OwnsMany, unique } from 'typeorm-guarded';

@Entity()
export class Journal extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  /** Kept here, since adding up the postings would mean loading them. */
  @Column('integer') balance: number = 0;

  @OwnsMany(() => Posting, (posting) => posting.journal, {
    large: true,
    rules: [appendOnly(), unique('ref')],
  })
  protected _postings?: Posting[];

  private get postingList(): GuardedCollection<Posting> {
    return this.collection((journal) => journal._postings);
  }

  /** Throws unless they were asked for with `load`. */
  get postings(): readonly Posting[] {
    return this.postingList.items;
  }

  post(ref: string, cents: number): Posting {
    const posting = this.postingList.add({ ref, cents });
    this.balance += cents;
    return posting;
  }
}

@Entity()
export class Posting {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly ref!: string;
  @Column('integer') readonly cents!: number;
  @ManyToOne(() => Journal, { nullable: false }) readonly journal!: Journal;
}
