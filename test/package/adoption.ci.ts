import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { scratchDatabase } from '../support/database';
import { pinned, useProjects } from '../support/projects';
import { ROOT } from '../support/run';
import { samplesIn } from '../support/samples';

// Follows docs/adopting.md in a project that has installed the package.

jest.setTimeout(600_000);
const { pack, project, attempt } = useProjects(() => database?.url);
let database;
let app;
let client: Client;
beforeAll(async () => {
  database = await scratchDatabase();
  app = await project('adoption', 'commonjs', [
    await pack(),
    ...pinned('typeorm', 'pg', 'reflect-metadata', 'typescript', 'ts-node', '@types/node'),
    ...pinned('class-validator', 'eslint', 'typescript-eslint'),
  ]);
  app.write(
    'tutorial.json',
    samplesIn('docs/tutorial.md').find(({ file }) => file === 'tsconfig.json')?.code,
  );
  app.write(
    'tsconfig.json',
    JSON.stringify({ extends: './tutorial.json', compilerOptions: { useDefineForClassFields: false } }),
  );
  app.write('eslint.config.mjs', samplesIn('docs/lint-rules.md')[0].code);
  client = new Client({ connectionString: database.url });
  await client.connect();
});
afterAll(async () => {
  await client?.end();
  await database?.stop();
});

const read = (stage, file) => readFileSync(join(ROOT, 'examples/adoption', stage, file), 'utf8');
const takeOver = (...files) => files.forEach((file) => app.write(file, read('after', file)));
const liveLines = async () =>
  (await client.query('SELECT sku, quantity FROM cart_line WHERE "deletedAt" IS NULL ORDER BY id')).rows;
const addLine = (values) =>
  client.query(`INSERT INTO cart_line ("cartId", sku, quantity) VALUES (${values})`);

async function directWrites() {
  const { stdout } = await attempt(app.folder, 'npx eslint --format json line.service.ts');
  return JSON.parse(stdout)[0].messages.map(({ message }) => message.split(' skips')[0]);
}

const SHOPPING = `
import dataSource from './data-source';
import { LineService } from './line.service';

void dataSource.initialize().then(async () => {
  await new LineService(dataSource).add(1, { sku: 'jam' });
  await dataSource.destroy();
});`;

// Each test goes on from where the one before it ended.

test('the plain application has stored a duplicate', async () => {
  cpSync(join(ROOT, 'examples/adoption/before'), app.folder, { recursive: true });
  app.write('shopping.ts', SHOPPING);
  await app.sh('npx typeorm-ts-node-commonjs schema:sync -d data-source.ts');
  await client.query(
    `INSERT INTO customer (name) VALUES ('Ada'); INSERT INTO cart ("customerId") VALUES (1)`,
  );
  for (const quantity of [2, 3]) await addLine(`1, 'tea', ${quantity}`);
  expect(await directWrites()).toEqual([]);
});

test('the first deploy compiles and runs on those tables, and its direct writes are listed', async () => {
  takeOver('cart.ts', 'sign-up.service.ts');
  app.write('data-source.ts', read('after', 'data-source.ts').replace("'roots'", "'warn'"));
  await app.sh('npx tsc --noEmit');
  expect(await attempt(app.folder, 'npx ts-node -T shopping.ts')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/TYPEORM_GUARDED_DIRECT_WRITE.*insert of CartLine.*line\.service\.ts:\d+/),
  });
  expect(await directWrites()).toEqual(
    ['save', 'insert', 'update', 'softDelete'].map((method) => `This ${method} of CartLine`),
  );
});

test('the second has none left, and works beside the duplicate', async () => {
  takeOver('line.service.ts', 'data-source.ts');
  expect(await attempt(app.folder, 'npx ts-node shopping.ts')).toMatchObject({ code: 0, stderr: '' });
  expect(await directWrites()).toEqual([]);
});

test('an audit says so when the version column is missing', async () => {
  await client.query('ALTER TABLE cart RENAME revision TO hidden');
  const { stderr } = await attempt(app.folder, 'npx typeorm-guarded audit -d data-source.ts');
  await client.query('ALTER TABLE cart RENAME hidden TO revision');
  expect(stderr).toMatch(/^.*not migrated.*revision.*\n$/);
});

test("the page's commands drop the duplicate, with its quantity, and add the constraint", async () => {
  const linesIn = (wanted) =>
    samplesIn('docs/adopting.md')
      .filter(({ language }) => language === wanted)
      .flatMap(({ code }) => code.trim().split('\n'));
  const results: any[] = [];
  for (const step of linesIn('sh')) results.push(await attempt(app.folder, step));
  expect(results).toMatchObject([1, 1, 0, 0, 0, 0].map((code) => ({ code, stderr: '' })));
  expect(results[1].stdout).toContain(linesIn('text')[0]);
  expect(await liveLines()).toEqual([
    { sku: 'tea', quantity: 2 },
    { sku: 'jam', quantity: 2 },
  ]);
  expect(JSON.parse(readFileSync(join(app.folder, 'dropped.jsonl'), 'utf8')).row).toMatchObject({
    quantity: 3,
  });
  await expect(addLine("1, 'tea', 1")).rejects.toMatchObject({
    constraint: expect.stringMatching(/^guard_/),
  });
});

test('the migration can be reverted', async () => {
  await app.sh('npx typeorm-ts-node-commonjs migration:revert -d data-source.ts');
  await addLine("1, 'tea', 1");
  expect(await liveLines()).toHaveLength(3);
});
