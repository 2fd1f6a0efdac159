import type { EntityManager } from 'typeorm';

export type KeyFunctions = Readonly<
  Record<'addressKey' | 'phoneKey' | 'emailKey', (fields: object) => string>
>;

interface Item {
  readonly id: string;
  readonly contact: string;
  readonly stored: string;
}

const BATCH_SIZE = 1000;
const TABLES = [
  ['contact_address', 'addressKey', 'line1, line2, city, region, postal_code AS "postalCode", country'],
  ['contact_phone', 'phoneKey', 'number, country'],
  ['contact_email', 'emailKey', 'address'],
] as const;

/** Rewrites the duplicate keys that differ, and no other column. It holds one batch and one contact's items at a time. */
export async function recomputeKeys(manager: EntityManager, keys: KeyFunctions): Promise<void> {
  for (const [table, keyName, fields] of TABLES) {
    await manager.query(`DECLARE contact_items NO SCROLL CURSOR FOR
      SELECT id, contact_info_id AS contact, duplicate_key AS stored, ${fields} FROM ${table}
       ORDER BY contact_info_id, is_primary DESC, position, id`);
    const items: Item[] = [];
    for (let isLast = false; !isLast;) {
      const batch = await manager.query<Item[]>(`FETCH ${BATCH_SIZE} FROM contact_items`);
      isLast = batch.length < BATCH_SIZE;
      items.push(...batch);
      // The last contact may go on in the next batch.
      const whole = isLast
        ? items.length
        : items.findIndex(({ contact }) => contact === batch.at(-1)?.contact);
      const changed = changedKeys(items.splice(0, whole), keys[keyName]);
      if (changed.size === 0) continue;
      await manager.query(
        `UPDATE ${table} t SET duplicate_key = c.key FROM unnest($1::uuid[], $2::text[]) c(id, key)
          WHERE t.id = c.id AND t.id = ANY($1)`,
        [[...changed.keys()], [...changed.values()]],
      );
    }
    await manager.query('CLOSE contact_items');
  }
}

/**
 * Of a contact's items that now have one key, the primary gets it, or else the first. The others get it with their
 * id appended, which satisfies the constraint, and which `audit` reports as stale.
 */
function changedKeys(items: readonly Item[], keyOf: (fields: object) => string): Map<string, string> {
  const taken = new Set<string>();
  const changed = new Map<string, string>();
  for (const item of items) {
    const fresh = keyOf(item);
    const key = taken.has(item.contact + fresh) ? `${fresh}#${item.id}` : fresh;
    taken.add(item.contact + fresh);
    if (key !== item.stored) changed.set(item.id, key);
  }
  return changed;
}
