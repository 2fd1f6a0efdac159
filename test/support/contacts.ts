import { aggregates } from 'typeorm-guarded';
import { ContactInfo } from 'typeorm-guarded/contacts';

/** A contact with the addresses a (primary), b and c, or the given ones. */
export function contactWith(lines = ['a', 'b', 'c']) {
  const contact = ContactInfo.create();
  for (const line1 of lines) contact.addAddress({ line1 });
  return contact;
}

export const storedContact = (db, lines?) => aggregates(ContactInfo, db.source).save(contactWith(lines));

/** The first lines, with a star on the primary. */
export const lines = (contact) =>
  contact.addresses.map(({ line1, isPrimary }) => line1 + (isPrimary ? '*' : ''));

/** The same, read with plain SQL. */
export async function storedLines(db, { id }) {
  const addresses = await db.sql(
    'SELECT line1, is_primary AS "isPrimary" FROM contact_address WHERE contact_info_id = $1 ORDER BY position',
    [id],
  );
  return lines({ addresses });
}

export async function storedVersion(db, { id }) {
  return (await db.sql('SELECT version FROM contact_info WHERE id = $1', [id]))[0]?.version;
}

/** A promise with its `resolve` on it. */
export function signal() {
  let open;
  const promise = new Promise((resolve) => (open = resolve));
  return Object.assign(promise, { open });
}
