import { join } from 'node:path';
import { useDatabase } from '../support/database';
import { useFiles } from '../support/files';
import { ROOT, runTypeScript } from '../support/run';

const file = useFiles();
const db = useDatabase([], {}, (source) =>
  source.query(`CREATE TABLE member (id serial PRIMARY KEY, version int DEFAULT 1); INSERT INTO member DEFAULT VALUES;
    CREATE TABLE card (id serial PRIMARY KEY, number text, "isDefault" bool DEFAULT false, position int,
      "memberId" int DEFAULT 1 REFERENCES member, credit int);
    INSERT INTO card (number, position, credit) VALUES ('a', 0, 5), ('a', 1, 5), ('a', 2, 7)`),
);

function plan(...flags: string[]) {
  const source = file(
    `const { GuardedDataSource } = require(${JSON.stringify(join(ROOT, 'src'))});
    const entities = Object.values(require(${JSON.stringify(join(ROOT, 'test/audit/members'))}));
    exports.source = new GuardedDataSource({ type: 'postgres', url: process.env.DATABASE_URL, entities });`,
    'source.js',
  );
  return runTypeScript(
    [join(ROOT, 'src/cli/main.ts'), 'repair', '-d', source, '--drop-duplicates', ...flags],
    {
      env: { DATABASE_URL: db.url },
    },
  );
}

test('the plan says what a duplicate would lose, and which flag is mended', async () => {
  expect((await plan()).stdout.split('\n')).toEqual([
    'Member 1: drop-duplicate cards 2 (repeats 1)',
    'Member 1: drop-duplicate cards 3 (repeats 1, but differs in credit)',
    'Member 1: promote cards 1 (isDefault)',
    'Would mend 1 of 1 root. Add --apply to do it.',
    expect.stringContaining('its values are lost'),
    '',
  ]);
});

test('so does its JSON', async () => {
  expect(JSON.parse((await plan('--json')).stdout).steps).toMatchObject([
    { duplicateOf: 1, differsIn: [] },
    { duplicateOf: 1, differsIn: ['credit'] },
    { flag: 'isDefault' },
  ]);
});
