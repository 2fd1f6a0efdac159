import { readFileSync } from 'node:fs';
import { Client } from 'pg';

export type Verdict = Record<
  'acknowledged' | 'failed' | 'unknown' | 'lost' | 'partial' | 'phantom' | 'versions' | 'broken',
  number
>;

/** A change was applied if it was acknowledged, if its rows are there, or if an applied change removed them. */
const CHECK = `
WITH RECURSIVE
present AS (
  SELECT token, count(*) AS rows FROM (
    SELECT line1 AS token FROM contact_address WHERE contact_info_id IS NOT NULL
    UNION ALL SELECT split_part(address, '@', 1) FROM contact_email WHERE contact_info_id IS NOT NULL) stored GROUP BY 1),
applied(token) AS (
  SELECT token FROM log WHERE outcome = 'acknowledged' OR token IN (SELECT token FROM present)
  UNION SELECT unnest(removes) FROM applied JOIN log USING (token)),
removed AS (SELECT DISTINCT unnest(removes) AS token FROM applied JOIN log USING (token)),
item AS (
  SELECT 'address' AS kind, contact_info_id, is_primary, duplicate_key FROM contact_address
  UNION ALL SELECT 'email', contact_info_id, is_primary, duplicate_key FROM contact_email
  UNION ALL SELECT 'phone', contact_info_id, is_primary, duplicate_key FROM contact_phone)
SELECT
  (SELECT count(*) FROM log WHERE outcome = 'acknowledged')::int AS acknowledged,
  (SELECT count(*) FROM log WHERE outcome = 'failed')::int AS failed,
  (SELECT count(*) FROM log WHERE outcome = 'unknown')::int AS unknown,
  (SELECT count(*) FROM (SELECT token FROM log WHERE outcome = 'acknowledged'
     EXCEPT SELECT token FROM present EXCEPT SELECT token FROM removed) gone)::int AS lost,
  (SELECT count(*) FROM present WHERE rows <> 2 OR token IN (SELECT token FROM removed))::int AS partial,
  (SELECT count(*) FROM log JOIN applied USING (token) WHERE outcome = 'failed')::int AS phantom,
  (SELECT count(*) FROM contact_info c WHERE version <>
     1 + (SELECT count(*) FROM log JOIN applied USING (token) WHERE contact = c.id))::int AS versions,
  (SELECT count(*) FROM (SELECT FROM item GROUP BY kind, contact_info_id
     HAVING count(*) FILTER (WHERE is_primary) <> 1 OR count(DISTINCT duplicate_key) <> count(*)) bad)::int AS broken`;

/** Compares the stored rows with the writers' logs in plain SQL, using none of the library. */
export async function check(url: string, logs: readonly string[]): Promise<Verdict> {
  const entries = logs
    .flatMap((log) => readFileSync(log, 'utf8').split('\n').slice(0, -1))
    .map((line) => JSON.parse(line));
  const latest = new Map(entries.map((entry) => [entry.token, entry]));
  const client = new Client({ connectionString: url });
  await client.connect();
  try {
    await client.query(
      'CREATE TEMPORARY TABLE log (token text PRIMARY KEY, contact uuid, removes text[], outcome text)',
    );
    await client.query('INSERT INTO log SELECT * FROM json_populate_recordset(NULL::log, $1)', [
      JSON.stringify([...latest.values()]),
    ]);
    await client.query('ANALYZE');
    return (await client.query(CHECK)).rows[0];
  } finally {
    await client.end();
  }
}
