import { open } from 'node:fs/promises';
import type { EntityManager } from 'typeorm';
import type { EntityState } from '../domain/state/entity-state';
import { contextOf, tableOf } from '../orm/context/context';
import { keyParameter } from '../orm/read/keys';
import { columnName } from '../schema/table';

/**
 * Appends the items' rows to a file, one `{"table", "row"}` per line, and returns once they are on disk. PostgreSQL
 * writes the JSON, so it holds every column, mapped or not, with no number rounded.
 */
export async function backUp(
  manager: EntityManager,
  items: readonly EntityState[],
  path: string,
): Promise<void> {
  let text = '';
  for (const table of new Set(items.map(({ shape }) => tableOf(contextOf(manager), shape.type)))) {
    const keys = items
      .filter(({ shape }) => shape === table.shape)
      .map(({ key }) => keyParameter(table, key));
    const rows = await manager.query<{ line: string }[]>(
      `SELECT jsonb_build_object('table', $1::text, 'row', to_jsonb(item.*))::text AS line
         FROM ${table.name} item WHERE ${columnName(table.key)} = ANY($2) ORDER BY ${columnName(table.key)}`,
      [table.metadata.tablePath, keys],
    );
    text += rows.map(({ line }) => `${line}\n`).join('');
  }
  const file = await open(path, 'a', 0o600);
  try {
    await file.appendFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}
