import { refusal } from '../domain/errors';
import type { ContactItem, ContactItemInput } from '../entities/contact-item';
import { addressKey, emailKey, phoneKey } from '../entities/fields/duplicate-keys';
import { tidy } from '../entities/fields/tidy';
import type { Party } from '../entities/party';
import { type ContactRecord, extraOf, type Kind } from './contact-record';
import { couldBeSameName } from './identity';

/** Makes a new owner through the domain methods. Also returns how many of the record's values were repeats. */
export function createFrom(record: ContactRecord, { type, extra }: Kind): { party: Party; repeats: number } {
  const party = type.create({
    name: record.name,
    reference: record.reference,
    ...(extra && { [extra]: record[extra] }),
  });
  return { party, repeats: addItems(party, record) };
}

/** Adds what an owner lacks, all or none of it. Nothing that it has is overwritten. */
export function mergeInto(party: Party, record: ContactRecord, kind: Kind): void {
  if (!couldBeSameName(party.name, record.name)) {
    throw refusal('input', '', 'has the id of a record with a quite different name; mend the id or the name');
  }
  party.atomically(() => {
    const { extra } = kind;
    if (extra && record[extra] && !extraOf(party, kind)) party.change({ [extra]: record[extra] });
    addItems(party, record);
  });
}

function addItems(party: Party, { addresses, phones, emails }: ContactRecord): number {
  const contact = party.contactInfo;
  const additions = [
    missing(contact.addresses, addresses, addressKey).map((address) => contact.addAddress(address)),
    missing(contact.phones, phones, phoneKey).map((phone) => contact.addPhone(phone)),
    missing(contact.emails, emails, emailKey).map((email) => contact.addEmail(email)),
  ];
  return addresses.length + phones.length + emails.length - additions.flat().length;
}

/** The inputs that are no duplicates. Of repeats the first stays, as the primary if any of them is. */
function missing<Input extends ContactItemInput>(
  present: readonly ContactItem[],
  inputs: readonly Input[],
  keyOf: (input: Input) => string,
): readonly Input[] {
  if (present.length === 0 && inputs.length < 2) return inputs;
  const byKey = new Map<string, Input>();
  for (const input of inputs) {
    const key = keyOf(tidy(input));
    const first = byKey.get(key);
    byKey.set(key, first ? { ...first, isPrimary: first.isPrimary || input.isPrimary } : input);
  }
  for (const { duplicateKey } of present) byKey.delete(duplicateKey);
  return [...byKey.values()];
}
