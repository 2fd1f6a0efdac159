import type { Party } from '../../entities/party';
import type { ContactRecord, Kind } from '../contact-record';
import type { Blame } from '../records/reject-reason';
import { itemLists, missingFrom } from './item-lists';

/** Makes a new owner through the domain methods. Also returns how many of the record's values were repeats. */
export function createParty(
  record: ContactRecord,
  { type, extra }: Kind,
  blame: Blame = (_, work) => work(),
): { party: Party; repeats: number } {
  const party = blame(record, () =>
    type.create({ name: record.name, reference: record.reference, ...(extra && { [extra]: record[extra] }) }),
  );
  let repeats = 0;
  for (const list of itemLists(party.contactInfo, record)) {
    const missing = missingFrom(list);
    for (const { input, origin } of missing) blame(origin, () => list.add(input));
    repeats += list.inputs.length - missing.length;
  }
  return { party, repeats };
}
