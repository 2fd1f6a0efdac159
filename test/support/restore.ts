import { readFileSync } from 'node:fs';
import { Client } from 'pg';

/** Runs a dump on a connection of its own, since a dump changes its session's settings. */
export async function restore(url, path) {
  const client = new Client({ connectionString: url });
  await client.connect();
  await client.query(readFileSync(path, 'utf8')).finally(() => client.end());
}
