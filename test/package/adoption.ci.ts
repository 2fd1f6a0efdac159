import { cpSync } from 'node:fs';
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
beforeAll(async () => {
  database = await scratchDatabase();
  app = await project('adoption', 'commonjs', [
    await pack(),
    ...pinned('typeorm', 'pg', 'reflect-metadata', 'typescript', 'ts-node', '@types/node'),
  ]);
  app.write(
    'tsconfig.json',
    samplesIn('docs/tutorial.md').find(({ file }) => file === 'tsconfig.json')?.code,
  );
});
afterAll(() => database.stop());

test('a plain TypeORM app with dirty tables is adopted', async () => {
  const client = new Client({ connectionString: database.url });
  await client.connect();
  const use = (stage) =>
    cpSync(join(ROOT, `examples/adoption/${stage}.ts`), join(app.folder, 'data-source.ts'));
  try {
    use('before');
    await app.sh('npx typeorm-ts-node-commonjs schema:sync -d data-source.ts');
    await client.query(`INSERT INTO member VALUES (1), (2); INSERT INTO card (number, "isDefault", position, "memberId")
        VALUES ('a', false, 1, 1), ('a', false, 2, 1), ('b', false, 7, 1), ('c', true, 0, 2), ('d', true, 1, 2)`);
    use('after');
    expect((await attempt(app.folder, 'npx typeorm-guarded audit -d data-source.ts')).stderr).toMatch(
      /^.*not migrated.*version.*\n$/,
    );

    const steps = samplesIn('docs/adopting.md')
      .filter(({ language }) => language === 'sh')
      .flatMap(({ code }) => code.trim().split('\n'));
    const results: any[] = [];
    for (const step of steps) results.push(await attempt(app.folder, step));
    expect(results).toMatchObject([0, 1, 1, 0, 0, 0, 0].map((code) => ({ code, stderr: '' })));
    const { rows } = await client.query(
      `SELECT concat(position, number, "isDefault") AS card FROM card ORDER BY id`,
    );
    expect(rows.map(({ card }) => card)).toEqual(['0at', '1bf', '0ct', '1df']);
    await expect(client.query('UPDATE card SET "isDefault" = false')).rejects.toMatchObject({
      code: '23514',
    });
    await app.sh('npx typeorm-ts-node-commonjs migration:revert -d data-source.ts');
    await client.query('UPDATE card SET "isDefault" = false');
  } finally {
    await client.end();
  }
});
