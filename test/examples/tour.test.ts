import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { useDatabase } from '../support/database';
import { useFiles } from '../support/files';
import { run, runTypeScript, useFolder } from '../support/run';

const db = useDatabase([], {}, () => undefined);
const file = useFiles();
const temporary = useFolder();
chmodSync(temporary, 0o777);
const leftovers = () => readdirSync(temporary).filter((name) => name.startsWith('typeorm-guarded-'));
const connect = (connectionString) => new Client({ connectionString }).connect();

test('npm start shows the tour and leaves nothing behind', async () => {
  const { code, stdout } = await run('npm', ['start'], { env: { TMPDIR: temporary } });
  expect([code, leftovers()]).toEqual([0, []]);
  expect(stdout).toMatch(
    /5 customers, 5 addresses, 5 phones, 5 emails[^]*14 of 14[^]*- 1 Main St[^]*\* 12 Harbour[^]*is a duplicate[^]*TypeError[^]*ConflictError[^]*2 customers in Leeds/,
  );
});

test('one of a thing is not a plural', async () => {
  const path = file('Name,City,Email\nAda Example,Leeds,ada@example.com');
  const { stdout } = await run('npm', ['start', '--', path], { env: { DATABASE_URL: db.url } });
  expect(stdout).toMatch(/1 row:[^]*1 customer, 1 address, 0 phones, 1 email\n[^]*1 customer in Leeds/);
});

test('with DATABASE_URL it uses that server, and touches nothing there', async () => {
  const { code, stderr } = await run('npm', ['start', '--', 'absent.csv'], {
    env: { DATABASE_URL: db.url, TMPDIR: join(temporary, 'absent') },
  });
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^The tour stopped: There is no file .*absent.csv/),
  ]);
  expect(await db.count("pg_tables WHERE schemaname = 'public'")).toBe(0);
});

describe.each([
  ['its own server', () => undefined, /ECONNREFUSED/],
  ['a given server', () => db.url, /does not exist/],
])('a database on %s', (_name, server, gone) => {
  const start = (then) =>
    runTypeScript(
      [
        '-e',
        `require('./src/testing').startDatabase({ server: process.env.SERVER }).then(({ url }) => { console.log(url); ${then} })`,
      ],
      {
        env: { SERVER: server(), TMPDIR: temporary },
      },
    );

  test('goes at Ctrl-C', async () => {
    const running = start('setInterval(() => {}, 1000)');
    running.child.stdout.once('data', () => running.child.kill('SIGINT'));
    const { signal, stdout } = await running;
    expect([signal, leftovers()]).toEqual(['SIGINT', []]);
    await expect(connect(stdout.trim())).rejects.toThrow(gone);
  });

  test('goes when the process ends without stopping it', async () => {
    const { code, stdout } = await start('');
    expect([code, leftovers()]).toEqual([0, []]);
    await expect(connect(stdout.trim())).rejects.toThrow(gone);
  });
});

test.each([0, 200, 700])('Ctrl-C %p ms into starting the server leaves nothing behind', async (delay) => {
  const running = runTypeScript(['examples/tour/main.ts'], { env: { TMPDIR: temporary }, detached: true });
  while (running.child.exitCode === null && leftovers().length === 0) await sleep(2);
  await sleep(delay);
  // A terminal signals the whole process group.
  if (running.child.exitCode === null) process.kill(-running.child.pid!, 'SIGINT');
  await running;
  expect(leftovers()).toEqual([]);
});
