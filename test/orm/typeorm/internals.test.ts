import { Column, DataSource, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { transactionStep } from '../../../src/orm/transactions/transaction-steps';
import { builderGuard } from '../../../src/orm/typeorm/builder-guard';
import { blankEntity, hookHydration } from '../../../src/orm/typeorm/hydration-hooks';
import { queryEach, textParserOf, toParameter } from '../../../src/orm/typeorm/pg-values';
import { extendSchemaBuilder } from '../../../src/orm/typeorm/schema-builder';
import { scratchDatabase } from '../../support/database';

// Each test states one thing that we assume of TypeORM or pg, on a plain DataSource.

@Entity()
@Index('ours', ['name'])
class Thing {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
}

let database, source: DataSource, statements: string[];
beforeEach(async () => {
  database = await scratchDatabase();
  statements = [];
  source = await new DataSource({
    type: 'postgres',
    url: database.url,
    entities: [Thing],
    synchronize: true,
  }).initialize();
  source.logger.logQuery = (sql) => statements.push(sql);
});
afterEach(async () => {
  await source.destroy();
  await database.stop();
});

test('pg turns values into parameters, and text into values', async () => {
  expect([['a"', null], 1n, null].map(toParameter)).toEqual(['{"a\\"",NULL}', '1', null]);
  const runner = source.createQueryRunner();
  expect((await textParserOf(runner))(1007, '{1,2}')).toEqual([1, 2]);
  await runner.release();
});

test("a query's own type parser sees each row, and the query is logged as any other", async () => {
  const runner = source.createQueryRunner();
  const sql = 'SELECT generate_series(1, $1)';
  expect([await queryEach(runner, sql, [2], (text) => `<${text}>`), statements]).toEqual([
    ['<1>', '<2>'],
    [sql],
  ]);
  await expect(queryEach(runner, sql, [2], () => JSON.parse('{'))).rejects.toThrow(SyntaxError);

  const client = await runner.connect();
  const withoutParsers = { query: ({ text, values }) => client.query(text, values) };
  runner.connect = async () => withoutParsers;
  expect(await queryEach(runner, sql, [2], (text) => `<${text}>`)).toEqual(['<1>', '<2>']);
  await runner.release();
});

test('find makes each entity with metadata.create, and then calls its afterLoadListeners', async () => {
  const calls: string[] = [];
  await source.manager.insert(Thing, { name: 'a' });
  hookHydration(source.getMetadata(Thing), {
    created: ({ name }) => calls.push(`created ${name}`),
    loaded: ({ name }) => calls.push(`loaded ${name}`),
  });
  expect([blankEntity(source.getMetadata(Thing)), source.manager.create(Thing)]).toEqual([
    expect.any(Thing),
    expect.any(Thing),
  ]);
  await source.manager.find(Thing);
  expect(calls).toEqual(['created undefined', 'loaded a']);
});

test("every write comes from a builder of the data source's createQueryBuilder, and asks its getQuery", async () => {
  const check = jest.fn();
  const [guard, create] = [builderGuard(check), source.createQueryBuilder.bind(source) as any];
  source.createQueryBuilder = (...args) => guard(create(...args));
  const thing = await source.manager.save(Thing, { name: 'a' });
  await source.manager.save(Thing, { ...thing, name: 'b' });
  await source.manager.upsert(Thing, thing, ['id']);
  await source.manager.remove(Thing, thing);
  expect([
    check.mock.calls.length,
    statements.filter((sql) => /^(INSERT|UPDATE|DELETE)/.test(sql)).length,
  ]).toEqual([4, 4]);
});

test('the schema builder takes steps around its own, and leaves alone what it is not shown', async () => {
  await source.query('DROP INDEX ours; CREATE INDEX theirs ON thing (name)');
  extendSchemaBuilder(source, {
    owns: (name) => name === 'theirs',
    plan: async () => ({
      before: [{ up: 'first', down: 'undo first' }],
      after: [{ up: 'last', down: 'undo last' }],
    }),
  });
  const { upQueries, downQueries } = await source.driver.createSchemaBuilder().log();
  expect(upQueries.map(({ query }) => query)).toEqual([
    'first',
    expect.stringContaining('CREATE INDEX "ours"'),
    'last',
  ]);
  expect(downQueries.map(({ query }) => query)).toEqual(['undo first', expect.any(String), 'undo last']);
});

test('transactions and savepoints end with statements that we recognise', async () => {
  const fail = () => Promise.reject(new Error('undo'));
  await source.transaction(async (manager) => {
    await manager.transaction(async () => undefined);
    await manager.transaction(fail).catch(() => undefined);
  });
  await source.transaction(fail).catch(() => undefined);
  expect(statements.flatMap((sql) => transactionStep(sql)?.kind ?? [])).toEqual([
    'savepoint',
    'release',
    'savepoint',
    'rollback-to',
    'commit',
    'rollback',
  ]);
});
