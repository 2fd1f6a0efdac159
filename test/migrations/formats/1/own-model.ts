import { Column, CreateDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  appendOnly,
  derived,
  GuardedEntity,
  maxSize,
  minSize,
  onePrimary,
  ordered,
  OwnsMany,
  OwnsOne,
  rule,
  sameValue,
  unique,
} from 'typeorm-guarded';

/** A tree. */
@Entity('topic')
export class Topic extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') name!: string;
  @ManyToOne(() => Topic) readonly parent!: Topic | null;

  @OwnsMany(() => Topic, (topic) => topic.parent, { rules: [unique('name')] })
  protected _children?: Topic[];

  get children(): readonly Topic[] {
    return this.collection((topic) => topic._children).items;
  }
}

@Entity('budget')
export class Budget extends AggregateRoot {
  @PrimaryGeneratedColumn('uuid') readonly id!: string;
  @Column('integer') limit!: number;

  @OwnsMany(() => Expense, (expense) => expense.budget, {
    rules: [
      appendOnly(),
      sameValue('currency'),
      rule('affordable', (expenses, { limit }) =>
        expenses.some(({ cents }) => cents > limit) ? 'is over the limit' : undefined,
      ),
    ],
  })
  protected _expenses?: Expense[];

  get expenses(): readonly Expense[] {
    return this.collection((budget) => budget._expenses).items;
  }
}

@Entity('expense')
export class Expense {
  @PrimaryGeneratedColumn({ type: 'bigint' }) readonly id!: string;
  @Column('integer') readonly cents!: number;
  @Column('text') readonly currency!: string;
  @CreateDateColumn({ type: 'timestamptz' }) readonly spentAt!: Date;
  @ManyToOne(() => Budget, { nullable: false }) readonly budget!: Budget;
}

@Entity('course')
export class Course extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') title!: string;
  @OwnsOne(() => Budget) readonly budget: Budget = new Budget();

  @OwnsMany(() => Chapter, (chapter) => chapter.course, {
    rules: [
      unique('title', { ignoreCase: true }),
      onePrimary('isPreview'),
      ordered('position'),
      minSize(1),
      maxSize(3),
    ],
  })
  protected _chapters?: Chapter[];

  get chapters(): readonly Chapter[] {
    return this.collection((course) => course._chapters).items;
  }
}

@Entity('chapter')
export class Chapter extends GuardedEntity {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly title!: string;
  @Column('boolean') readonly isPreview!: boolean;
  @Column('integer') readonly position!: number;
  @ManyToOne(() => Course, { nullable: false }) readonly course!: Course;

  @OwnsMany(() => Handout, (handout) => handout.chapter, {
    rules: [
      derived('slug', ({ name }) => name?.toLowerCase().replace(/\W+/g, '-')),
      unique('slug', 'language'),
      onePrimary('isMain', { per: 'language' }),
      ordered('rank', { gaps: true }),
    ],
  })
  protected _handouts?: Handout[];

  get handouts(): readonly Handout[] {
    return this.collection((chapter) => chapter._handouts).items;
  }
}

@Entity('handout')
export class Handout {
  @PrimaryGeneratedColumn('uuid') readonly id!: string;
  @Column('text') readonly name!: string;
  @Column('text') readonly slug!: string;
  @Column('enum', { enum: ['en', 'de'] }) readonly language!: 'en' | 'de';
  @Column('boolean') readonly isMain!: boolean;
  @Column('integer') readonly rank!: number;
  @Column('jsonb', { nullable: true }) readonly details!: { pages: number[] } | null;
  @ManyToOne(() => Chapter, { nullable: false }) readonly chapter!: Chapter;
}

export const ownEntities = [Topic, Budget, Expense, Course, Chapter, Handout];
