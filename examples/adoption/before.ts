import { Column, DataSource, Entity, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Member {
  @PrimaryGeneratedColumn() id!: number;
  // eslint-disable-next-line typeorm-guarded/no-public-relation -- this is what after.ts mends
  @OneToMany(() => Card, (card) => card.member, { cascade: true }) cards!: Card[];
}

@Entity()
export class Card {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') number!: string;
  @Column('boolean') isDefault!: boolean;
  @Column('integer') position!: number;
  @ManyToOne(() => Member, (member) => member.cards) member!: Member;
}

export default new DataSource({ type: 'postgres', url: process.env.DATABASE_URL, entities: [Member, Card] });
