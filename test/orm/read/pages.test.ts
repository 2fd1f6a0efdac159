import * as fc from 'fast-check';
import { Column, Entity, Index, ManyToOne, MoreThan, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, UsageError } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';

@Entity()
class Owner {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
}

@Entity()
@Index(['at', 'id'])
class Note extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @Column('timestamptz', { nullable: true }) at!: Date | null;
  @Column('real', { nullable: true }) weight!: number | null;
  @Column('numeric', { nullable: true }) price!: string | null;
  @Column('text', { nullable: true }) title!: string | null;
  @Column('enum', { enum: ['low', 'high'], nullable: true }) level!: string | null;
  @Column('integer', { array: true, nullable: true }) marks!: number[] | null;
  @ManyToOne(() => Owner) owner?: Owner;
}

const db = useDatabase([Note, Owner]);
const notes = () => aggregates(Note, db.source);
const ids = (roots) => roots.map(({ id }) => id);

beforeAll(() =>
  db.sql(`INSERT INTO owner (name) VALUES ('b'), ('a');
    INSERT INTO note (at, weight, price, title, level, marks, "ownerId")
    SELECT '2026-01-01'::timestamptz + nullif(n % 5, 0) * interval '1 microsecond', nullif(n % 3, 0) / 10.0,
           1e20 + nullif(n % 4, 0), (ARRAY['', E'a\\n"b', 'é'])[n % 4], (enum_range(NULL::note_level_enum))[n % 3],
           CASE WHEN n % 7 > 0 THEN ARRAY[n % 2] END, nullif(n % 3, 0)
      FROM generate_series(1, 23) n`),
);

async function allPages(options) {
  const found = [];
  for (let after; ;) {
    const { roots, next } = await notes().findPage({ ...options, after });
    expect(roots.length).toBeGreaterThan(0);
    found.push(...roots);
    if (next === undefined || found.length > 50) return found;
    after = next;
  }
}

test('pages give the rows of one find, in any order, with nulls, ties and microseconds', async () => {
  const direction = fc.record(
    { direction: fc.constantFrom('ASC', 'DESC'), nulls: fc.constantFrom('FIRST', 'LAST') },
    { requiredKeys: ['direction'] },
  );
  const key = fc.tuple(
    fc.constantFrom('at', 'weight', 'price', 'title', 'level', 'marks', 'id', 'owner'),
    direction,
  );
  const property = fc.asyncProperty(
    fc.array(key, { maxLength: 3 }),
    fc.integer({ min: 1, max: 23 }),
    fc.nat(9),
    async (keys, take, least) => {
      const order = Object.fromEntries(
        keys.map(([name, way]) => [name, name === 'owner' ? { name: way } : way]),
      );
      const options = { order, where: { id: MoreThan(least) } };
      expect(ids(await allPages({ ...options, take }))).toEqual(ids(await notes().find(options)));
    },
  );
  await fc.assert(property, { seed: 20261220, numRuns: 120 });
});

test('a cursor outlives its row, and works with a builder and with load', async () => {
  const from = notes().createQueryBuilder('note').where('note.id > :id', { id: 20 });
  const { next } = await notes().findPage({ from, take: 1 });
  await db.source.transaction(async (manager) => {
    await manager.query('SAVEPOINT whole; DELETE FROM note WHERE id = 21');
    const page = await aggregates(Note, manager).findPage({ from, after: next, load: ['owner'] });
    expect([page.roots.map(({ id, owner }) => id + owner.name), page.next]).toEqual([
      ['22b', '23a'],
      undefined,
    ]);
    await manager.query('ROLLBACK TO whole');
  });
  await expect(notes().findPage({ from: from.clone().orderBy('note.title') })).rejects.toThrow(UsageError);
});

test('a damaged cursor, or one from another order, is refused before any query', async () => {
  const order = { at: 'ASC' } as const;
  const { next } = await notes().findPage({ order, take: 2 });
  const changed = [...next].map(
    (letter, at) => next.slice(0, at) + (letter === 'A' ? 'B' : 'A') + next.slice(at + 1),
  );
  const attempts = [
    ...[...changed, '', next.slice(1), `${next}=`, 7, null].map((after) => ({ order, after })),
    ...[{ at: 'DESC' }, { title: 'ASC' }, { at: { direction: 'ASC', nulls: 'FIRST' } }, {}].map((other) => ({
      order: other,
      after: next,
    })),
  ];
  const tryAll = () =>
    Promise.all(
      attempts.map((options) => expect(notes().findPage(options as never)).rejects.toThrow(UsageError)),
    );
  expect(await db.statements(tryAll)).toEqual([]);
});

test.each([
  [{ skip: 2, take: 3 }, 3],
  [{ skip: 18, take: 5 }, 2],
  [{ skip: 40 }, 0],
  [{ take: 0 }, 0],
])('findAndCount with %j counts all that match', async (paging, length) => {
  const [found, total] = await notes().findAndCount({ where: { id: MoreThan(3) }, ...paging });
  expect([found.length, total]).toEqual([length, 20]);
});

test('a late page reads no more rows than an early one', async () => {
  await db.sql(
    `INSERT INTO note (at) SELECT now() + n / 5000 * interval '1 s' FROM generate_series(1, 20000) n; ANALYZE note`,
  );
  const READ = `SELECT sum(pg_stat_get_xact_tuples_returned(oid))::int AS n FROM pg_class
    WHERE oid = 'note'::regclass OR oid IN (SELECT indexrelid FROM pg_index WHERE indrelid = 'note'::regclass)`;
  const order = { at: 'ASC' } as const;
  const { next: after } = await notes().findPage({ order, take: 12_000 });
  const read = await db.source.transaction(async (manager) => {
    const [before] = await manager.query(READ);
    expect((await aggregates(Note, manager).findPage({ order, take: 10, after })).roots).toHaveLength(10);
    return (await manager.query(READ))[0].n - before.n;
  });
  expect([read >= 10, read < 200]).toEqual([true, true]);
});
