import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { assertHas } from '../shared/checks';
import { column, ORDERS, testInPlace, testOn } from '../shared/database';
import { storeFaultyOrders } from '../shared/faulty-orders';

const BIN = resolve('node_modules/.bin/typeorm-guarded');

/** Gives a function that runs a line, checks its exit code and returns its output. */
function commandLine({ url, folder }: { url?: string; folder: string }) {
  writeFileSync(
    join(folder, 'source.js'),
    `module.exports = require(${JSON.stringify(require.resolve('../shared/data-source'))});`,
  );
  return (line: string, code = 0): string => {
    const env = { ...process.env, DATABASE_URL: url };
    const { status, stdout, stderr } = spawnSync(BIN, line.split(' '), {
      cwd: folder,
      env,
      encoding: 'utf8',
    });
    assert.equal(status, code, `${line}\n${stdout}${stderr}`);
    return stdout;
  };
}

testInPlace('each command has help, and exits with 2 when it cannot run', async ({ folder }) => {
  const cli = commandLine({ folder });
  assert.match(cli('migrate --help'), /--schema/);
  assert.match(cli('migrate -h'), /--json/);
  assert.match(cli('import --help'), /--dry-run/);
  assert.match(cli('import -h'), /--json/);
  assert.match(cli('export --help'), /--as/);
  assert.match(cli('export -h'), /--json/);
  assert.match(cli('audit --help'), /--max-ids/);
  assert.match(cli('audit -h'), /--json/);
  assert.match(cli('repair --help'), /--apply/);
  assert.match(cli('repair -h'), /--json/);
  cli('migrate', 2);
  cli('audit', 2);
});

testInPlace('a dry run needs no database', async ({ folder }) => {
  writeFileSync(join(folder, 'in.csv'), Buffer.from('Who,Where\n\xc8\xe2\xe0\xed,Leeds\n', 'latin1'));
  const cli = commandLine({ folder });
  assertHas(
    JSON.parse(
      cli(
        'import in.csv --dry-run --json --encoding windows-1251 --map Who=name --map Where=city --country GB',
      ),
    ),
    { read: 1, stored: 1, records: [{ name: 'Иван', addresses: [{ city: 'Leeds', country: 'GB' }] }] },
  );
});

testOn({}, 'contacts are migrated, imported and exported in a schema', async (source, place) => {
  const cli = commandLine(place);
  const read = (name: string): string => readFileSync(join(place.folder, name), 'utf8');
  await source.query('CREATE SCHEMA crm');
  assert.ok(JSON.parse(cli('migrate --schema crm --json')).ran.length > 0);
  assertHas(JSON.parse(cli('migrate --schema crm --json')), { ran: [] });

  writeFileSync(
    join(place.folder, 'in.csv'),
    'Name,Email\nAcme,info@example.com\nBroken,info@@example.com\n',
  );
  assertHas(JSON.parse(cli('import in.csv --as company --schema crm --rejects bad.csv --json', 1)), {
    stored: 1,
    rejected: 1,
    rejectsFile: 'bad.csv',
  });
  assert.match(read('bad.csv'), /Broken/);
  cli('import in.csv --schema crm', 1);
  assert.match(read('in.rejects.csv'), /Broken/);
  assert.deepEqual(
    await column(
      source,
      'SELECT name FROM crm.contact_company UNION ALL SELECT name FROM crm.contact_customer',
    ),
    ['Acme', 'Acme'],
  );

  assertHas(JSON.parse(cli('export out.csv --as company --schema crm --json')), {
    records: 1,
    file: 'out.csv',
  });
  assert.match(read('out.csv'), /info@example\.com/);
  assert.match(cli('export --schema crm'), /info@example\.com/);
});

testOn(ORDERS, "a model of one's own is audited and repaired", async (source, place) => {
  const cli = commandLine(place);
  await storeFaultyOrders(source);
  assertHas(JSON.parse(cli('audit --data-source source.js --max-ids 1 --json', 1)), {
    clean: false,
    findings: [
      { roots: 2, ids: [1] },
      { roots: 2, ids: [1] },
    ],
  });
  assertHas(JSON.parse(cli('repair --data-source source.js --json', 1)), { applied: false, mended: 2 });
  cli('repair -d source.js --apply --drop-duplicates --backup dropped.jsonl');
  assert.deepEqual(await column(source, 'SELECT sku FROM line ORDER BY id'), ['a', 'b', 'a', 'b']);
  assert.equal(readFileSync(join(place.folder, 'dropped.jsonl'), 'utf8').trim().split('\n').length, 2);

  await source.query('ALTER TABLE line ENABLE TRIGGER USER');
  await source.synchronize();
  cli('audit -d source.js');
});
