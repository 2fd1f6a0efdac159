import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, onePrimary, ordered, OwnsMany, unique } from '../../src';

@Entity()
export class Member extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => Card, (card) => card.member, {
    rules: [unique('number'), onePrimary('isDefault'), ordered('position')],
  })
  protected _cards?: Card[];

  private get cardList(): GuardedCollection<Card> {
    return this.collection((member) => member._cards);
  }

  get cards(): readonly Card[] {
    return this.cardList.items;
  }

  addCard(number: string): Card {
    return this.cardList.add({ number });
  }
}

@Entity()
export class Card {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly number!: string;
  @Column('boolean') readonly isDefault!: boolean;
  @Column('integer') readonly position!: number;
  @ManyToOne(() => Member) readonly member!: Member;
}
