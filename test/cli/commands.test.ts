import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeFailure } from '../../src/cli/failure';
import { freePort } from '../../src/testing/cluster';
import { useDatabase } from '../support/database';
import { useFiles } from '../support/files';
import { ROOT, run, runTypeScript } from '../support/run';

const db = useDatabase([], {}, () => undefined);
const file = useFiles();
const MAIN = join(ROOT, 'src/cli/main.ts');
const environment = (url) => ({ DATABASE_URL: url, TS_NODE_PROJECT: join(ROOT, 'tsconfig.json') });
const cli = (args, url = db.url) =>
  runTypeScript([MAIN, ...args], { cwd: file.folder, env: environment(url) });
const oneLine = (pattern) => ({
  code: 2,
  stdout: '',
  stderr: expect.stringMatching(new RegExp(`^typeorm-guarded: .*${pattern}.*\\n$`)),
});

test('every command has --help and --json, and a wrong call exits with 2', async () => {
  for (const command of ['migrate', 'import', 'export', 'audit', 'repair']) {
    expect(await cli([command, '--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('--json'),
    });
  }
  expect(await cli(['import', 'x.csv', '--as', 'robot'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('customer, company'),
  });
});

test('a database that is not there, not named or not migrated gets one line and no password', async () => {
  const unreachable = await cli(['migrate'], `postgres://ada:hunter2@127.0.0.1:${await freePort()}/app`);
  expect(unreachable).toMatchObject(oneLine('cannot reach the database'));
  expect(unreachable.stderr).not.toContain('hunter2');
  expect(await cli(['export'], '')).toMatchObject(oneLine('DATABASE_URL is not set'));
  expect(await cli(['import', file('Name\nAda')])).toMatchObject(oneLine('not migrated'));
  expect(describeFailure(new Error('bad postgres://a:p@ss@h/db?password=x\n  at y'))).toBe(
    'bad postgres://a:***@h/db?password=*** at y',
  );
});

test('a dry run needs no database, and prints the records as JSON', async () => {
  const { code, stdout } = await cli(
    ['import', file('Wer,Notes\nAda,x'), '--dry-run', '--json', '--map', 'Wer=name'],
    '',
  );
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { stored: 1, ignoredColumns: ['Notes'], records: [{ name: 'Ada' }] },
  ]);
});

describe('once migrated', () => {
  beforeAll(async () => {
    expect(JSON.parse((await cli(['migrate', '--json'])).stdout).ran).toHaveLength(1);
  });

  test('import says what it used and rejected, and export writes what it stored', async () => {
    const { code, stdout } = await cli([
      'import',
      file('Name,Email,Notes\nAda,a@example.com\nBen,nope', 'people.csv'),
      '--as',
      'employee',
    ]);
    expect([code, stdout.split('\n').slice(1, 5)]).toEqual([
      1,
      [
        'Columns used: Name (name), Email (email).',
        'Columns ignored: Notes.',
        'Read 2 rows: 1 stored, 0 merged, 1 rejected.',
        '  line 3: emails[0].address must be an email address',
      ],
    ]);
    expect(readFileSync(file.path('people.rejects.csv'), 'utf8')).toContain('Ben,nope');

    expect(JSON.parse((await cli(['export', 'out.csv', '--as', 'employee', '--json'])).stdout)).toEqual({
      records: 1,
      file: 'out.csv',
    });
    expect((await cli(['export', '--as', 'employee'])).stdout).toBe(
      readFileSync(file.path('out.csv'), 'utf8'),
    );
    expect(await cli(['export', 'no/such.csv'])).toMatchObject(oneLine('ENOENT'));
  });

  test('an import that was killed half-way is completed by the next', async () => {
    const path = file(
      `Name,Street\n${Array.from({ length: 4000 }, (_, n) => `Person ${n},${n} A St`).join('\n')}`,
    );
    const first = cli(['import', path]);
    while (first.child.exitCode === null && (await db.count('contact_customer')) === 0) await sleep(5);
    first.child.kill('SIGKILL');
    expect((await first).signal).toBe('SIGKILL');
    const { stored, merged } = JSON.parse((await cli(['import', path, '--json'])).stdout);
    expect([
      stored > 0,
      merged > 0,
      await db.count('contact_customer'),
      await db.count('contact_address'),
    ]).toEqual([true, true, 4000, 4000]);
  });

  test("audit and repair take the TypeORM CLI's data source file", async () => {
    const source = ['-d', join(ROOT, 'ormconfig.ts')];
    expect(await cli(['audit', ...source])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Nothing is wrong'),
    });
    await db.sql("UPDATE contact_email SET address = 'b@example.com'");
    expect(await cli(['audit', ...source])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('ContactInfo.emails: stale-key, 1 violation'),
    });
    expect(await cli(['repair', ...source])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/refresh-key emails[^]*Would mend 1/),
    });
    expect(await cli(['repair', ...source, '--apply', '--json'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('"mended": 1'),
    });
    expect(await cli(['audit', '-d', 'absent.js'])).toMatchObject(oneLine('Unable to open file'));
  });

  (process.platform === 'linux' ? test : test.skip)('a terminal is shown progress', async () => {
    const path = file(`Name\n${Array.from({ length: 20_000 }, (_, n) => `Person ${n}`).join('\n')}`);
    const command = `'${process.execPath}' -r ts-node/register '${MAIN}' import '${path}' --dry-run`;
    expect((await run('script', ['-qec', command, '/dev/null'])).stdout).toMatch(/\d of 20,000 rows/);
  });
});

test('importing the core loads no library for files, encodings or arguments', async () => {
  const script =
    "require('./src'); require('./src/contacts'); console.log(Object.keys(require.cache).join('\\n'))";
  const { stdout } = await runTypeScript(['-e', script]);
  expect(stdout).toContain('guarded-data-source');
  expect(stdout).not.toMatch(/node_modules.(csv-|iconv-lite|chardet|commander|@nestjs|eslint)/);
});
