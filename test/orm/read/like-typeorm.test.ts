import { types } from 'pg';
import {
  Column,
  DeleteDateColumn,
  Entity,
  In,
  IsNull,
  JsonContains,
  Like,
  ManyToOne,
  MoreThan,
  Not,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { AggregateRoot, aggregates, NotLoadedError } from 'typeorm-guarded';
import { Cart, Line } from '../../support/cart';
import { applyGenerated, useDatabase } from '../../support/database';

const wrapped = { to: (value) => value && { wrapped: value }, from: (value) => value?.wrapped };

@Entity()
class Maker {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { nullable: true }) name!: string;
  @DeleteDateColumn() deletedAt?: Date;
}

@Entity('shop.job')
class Job extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column({ type: Boolean }) isOpen!: boolean;
  @Column('simple-json') profile!: object;
  @Column('jsonb', { transformer: wrapped }) plan!: object;
  @Column('timestamptz') seenAt!: Date;
  @ManyToOne(() => Maker, { eager: true }) maker!: Maker;
  @DeleteDateColumn() deletedAt?: Date;
}

const db = useDatabase([Maker, Job, Cart, Line], {}, async (source) => {
  await source.query('CREATE SCHEMA shop');
  await applyGenerated(source);
  await source.query(`INSERT INTO maker VALUES (1, 'gone', now()), (2, NULL, NULL);
    INSERT INTO shop.job (id, "isOpen", profile, plan, "seenAt", "makerId", "deletedAt")
    SELECT n, n % 2 = 1, '{"n":' || n || '}', jsonb_build_object('wrapped', jsonb_build_object('n', n)),
      '2024-01-01 10:00:00.123456Z'::timestamptz + n * interval '1 microsecond', nullif(n % 3, 0), CASE n WHEN 6 THEN now() END
    FROM generate_series(1, 6) n`);
});
const jobs = (source: any = db.source) => aggregates(Job, source);
const ids = (found) => found.map(({ id }) => id);

describe.each([false, true])('with withDeleted: %p', (withDeleted) => {
  test.each<[string, () => any]>([
    ['text for a boolean', () => ({ isOpen: 'true' })],
    ['a number for a boolean', () => ({ isOpen: 1 })],
    ['Like on simple-json', () => ({ profile: Like('%2%') })],
    ['JsonContains through a transformer', () => ({ plan: JsonContains({ n: 3 }) })],
    ['microseconds', () => ({ seenAt: MoreThan('2024-01-01T10:00:00.123458Z') })],
    ['a soft-deleted relation', () => ({ maker: { id: 1 } })],
    ['a null in a relation', () => ({ maker: { name: IsNull() } })],
    ['an operator on a relation', () => ({ maker: In([1]) })],
    ['a relation that is set', () => ({ maker: Not(IsNull()) })],
    ['an empty alternative', () => [{}, { id: 2 }]],
  ])("a filter with %s gives what TypeORM's find gives", async (_name, where) => {
    const options = () => ({ where: where(), withDeleted, order: { id: 'ASC' as const } });
    const theirs = await db.source.manager.find(Job, options());
    expect(await jobs().find(options())).toEqual(theirs);
    expect(theirs.length).toBeLessThan(6);
  });
});

test("pg's type parsers are asked for every type", async () => {
  const { id } = await db.source.manager.save(Cart.of('a'));
  const original = types.getTypeParser(types.builtins.INT4);
  types.setTypeParser(types.builtins.INT4, (text) => `#${text}`);
  const cart = await aggregates(Cart, db.source)
    .get(id)
    .finally(() => types.setTypeParser(types.builtins.INT4, original));
  expect(cart.lines[0].id).toMatch(/^#/);
});

test('loadRelationIds leaves a collection not loaded, and the root can be saved', async () => {
  const { id } = await db.source.manager.save(Cart.of('a'));
  const cart = await db.source.manager.findOneOrFail(Cart, { where: { id }, loadRelationIds: true });
  expect(() => cart.lines).toThrow(NotLoadedError);
  expect((await db.source.manager.save(Object.assign(cart, { note: 'new' }))).version).toBe(2);
});

describe('from', () => {
  test('keeps what the builder orders by, and its withDeleted', async () => {
    const from = jobs()
      .createQueryBuilder('job')
      .addSelect('job.id * 2', 'score')
      .orderBy('score', 'DESC')
      .withDeleted();
    expect(ids(await jobs().find({ from }))).toEqual([6, 5, 4, 3, 2, 1]);
  });

  const locking = (manager) =>
    jobs(manager)
      .createQueryBuilder('job')
      .where('job.id = 1')
      .orWhere('job.id > 1')
      .setLock('pessimistic_write');
  const unlocked = async () =>
    ids(await db.sql('SELECT id FROM shop.job ORDER BY id FOR UPDATE SKIP LOCKED'));

  test('locks just the roots that it gives', () =>
    db.source.transaction(async (manager) => {
      const found = await jobs(manager).find({
        from: locking(manager),
        where: { isOpen: true },
        order: { seenAt: 'DESC' },
        take: 2,
      });
      expect([ids(found), await unlocked()]).toEqual([
        [5, 3],
        [1, 2, 4, 6],
      ]);
    }));

  test('gives each worker of a queue another job', () =>
    db.source.transaction(async (first) => {
      const take = async (manager) =>
        ids(await jobs(manager).find({ from: locking(manager).setOnLocked('skip_locked'), take: 1 }));
      expect([await take(first), await db.source.transaction(take)]).toEqual([[1], [2]]);
    }));

  test('needs a transaction for a lock', () =>
    expect(jobs().find({ from: locking(db.source) })).rejects.toThrow('open transaction'));
});
