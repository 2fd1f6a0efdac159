import {
  Column,
  Entity,
  ManyToOne,
  type MigrationInterface,
  PrimaryGeneratedColumn,
  type QueryRunner,
} from 'typeorm';
import {
  AggregateRoot,
  type GuardedCollection,
  GuardedDataSource,
  onePrimary,
  ordered,
  OwnsMany,
  unique,
} from 'typeorm-guarded';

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

export class AddVersion1700000000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE "member" ADD "version" integer NOT NULL DEFAULT 1');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE "member" DROP "version"');
  }
}

export default new GuardedDataSource({
  type: 'postgres',
  url: process.env.DATABASE_URL,
  entities: [Member, Card],
  migrations: [AddVersion1700000000000, 'migrations/*.ts'],
});
