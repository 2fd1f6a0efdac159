import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printTable, withContacts } from './measure';

const CONTACTS = 200_000;
const IMPORT_SIZES = [10_000, 100_000];

/** Each kind's table, how many a contact has, and its own columns with their values. */
const ITEMS = [
  [
    'address',
    3,
    'line1, city, postal_code, country, duplicate_key',
    `n || ' Example St', 'Leeds', 'LS1', 'GB', n || 'examplest||leeds||ls1|GB'`,
  ],
  ['phone', 2, 'number, duplicate_key', `'555010' || n, '555010' || n`],
  ['email', 2, 'address, duplicate_key', `n || '@example.com', n || '@example.com'`],
] as const;

function job(
  name: string,
  url: string,
  expected: number,
  file = '',
): { milliseconds: number; cells: string[] } {
  // Through a shell that stays in between, because a child starts with its parent's peak memory as its own.
  const output = execFileSync(
    'sh',
    ['-c', '"$@"; exit $?', 'sh', process.execPath, join(__dirname, 'job.js'), name, file],
    {
      env: { ...process.env, JOB_URL: url },
      encoding: 'utf8',
    },
  );
  const { count, milliseconds, megabytes } = JSON.parse(output);
  strictEqual(count, expected, `The ${name} job miscounted.`);
  return { milliseconds, cells: [`${(milliseconds / 1000).toFixed(1)} s`, `${Math.round(megabytes)} MB`] };
}

export function measureIteration(server: string): Promise<void> {
  return withContacts(server, async (source, url) => {
    await source.query('INSERT INTO contact_info (id) SELECT gen_random_uuid() FROM generate_series(1, $1)', [
      CONTACTS,
    ]);
    for (const [kind, count, columns, values] of ITEMS) {
      await source.query(`ALTER TABLE contact_${kind} DISABLE TRIGGER USER`);
      await source.query(`INSERT INTO contact_${kind} (id, contact_info_id, is_primary, position, ${columns})
        SELECT gen_random_uuid(), id, n = 0, n, ${values} FROM contact_info, generate_series(0, ${count - 1}) n ORDER BY id`);
    }
    await source.query('ANALYZE');
    const rows = ['iterate', 'audit'].map((name) => [
      `${name}, 200,000 contacts`,
      ...job(name, url, CONTACTS).cells,
    ]);
    printTable(['Work', 'Time', 'Peak memory'], rows);
  });
}

/** Rows with no id column, which is the costlier case. */
export async function measureImport(server: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'typeorm-guarded-bench-'));
  const results: ReturnType<typeof job>[] = [];
  try {
    for (const size of IMPORT_SIZES) {
      const file = join(folder, `${size}.csv`);
      const row = (_: unknown, n: number): string =>
        `Person ${n},Firm ${n % 97},${n} Example St,New York,10001,USA,(212) ${5_000_000 + n},p${n}@example.com\n`;
      writeFileSync(
        file,
        `Name,Company,Street,City,Zip,Country,Phone,Email\n${Array.from({ length: size }, row).join('')}`,
      );
      results.push(await withContacts(server, async (_source, url) => job('import', url, size, file)));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  const ratio = (index: number): string =>
    `${(results[index].milliseconds / results[0].milliseconds).toFixed(1)}×`;
  const rows = IMPORT_SIZES.map((size, index) => [
    `import, ${size.toLocaleString('en')} rows`,
    ...results[index].cells,
    ratio(index),
  ]);
  printTable(['Work', 'Time', 'Peak memory', 'Ratio'], rows);
}
