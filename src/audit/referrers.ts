import type { EntityManager } from 'typeorm';
import { keyText } from '../domain/shape/keys';
import type { EntityState } from '../domain/state/entity-state';
import { keyParameter } from '../orm/read/keys';
import { columnName, quote, type Table, tableName } from '../schema/table';

/** Each foreign key to a table, as the `FROM … WHERE …` of the rows that refer to its row `item`. */
const FOREIGN_KEYS = `
SELECT format('FROM %s referrer WHERE %s', conrelid::regclass, (
  SELECT string_agg(format('referrer.%I = item.%I', theirs.attname, ours.attname), ' AND ')
    FROM unnest(conkey, confkey) pair(their_number, our_number)
    JOIN pg_attribute theirs ON theirs.attrelid = conrelid AND theirs.attnum = their_number
    JOIN pg_attribute ours ON ours.attrelid = confrelid AND ours.attnum = our_number)) AS rows
  FROM pg_constraint WHERE contype = 'f' AND confrelid = to_regclass($1)`;

/**
 * The items that a row of any table refers to. Trying the DELETE would not tell, since a foreign key may cascade.
 * With `lock`, no new reference can appear before the transaction ends.
 */
export async function referredTo(
  manager: EntityManager,
  table: Table,
  items: readonly EntityState[],
  lock: boolean,
): Promise<Set<EntityState>> {
  const { key, metadata, shape } = table;
  const parameters = [items.map((item) => keyParameter(table, item.key))];
  const chosen = `SELECT item.${columnName(key)} AS id FROM ${table.name} item WHERE item.${columnName(key)} = ANY($1)`;
  if (lock) await manager.query(`${chosen} ORDER BY 1 FOR UPDATE`, parameters);

  const declared = await manager.query<{ rows: string }[]>(FOREIGN_KEYS, [table.name]);
  const unenforced = manager.dataSource.entityMetadatas
    .flatMap(({ relationsWithJoinColumns }) => relationsWithJoinColumns)
    .filter(
      (relation) => relation.inverseEntityMetadata === metadata && !relation.createForeignKeyConstraints,
    )
    .map(({ entityMetadata, joinColumns }) => {
      const pairs = joinColumns.map(
        (column) =>
          `referrer.${columnName(column)} = item.${quote(column.referencedColumn?.databaseName ?? '')}`,
      );
      return `FROM ${tableName(entityMetadata)} referrer WHERE ${pairs.join(' AND ')}`;
    });
  const tests = [...declared.map(({ rows }) => rows), ...unenforced].map((rows) => `EXISTS (SELECT ${rows})`);
  if (tests.length === 0) return new Set();

  const found = await manager.query<{ id: unknown }[]>(`${chosen} AND (${tests.join(' OR ')})`, parameters);
  const keys = new Set(
    found.map(({ id }) => keyText(shape, manager.dataSource.driver.prepareHydratedValue(id, key))),
  );
  return new Set(items.filter((item) => keys.has(keyText(shape, item.key))));
}
