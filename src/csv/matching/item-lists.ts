import type { ContactInfo } from '../../entities/contact-info';
import type { ContactItem, ContactItemInput } from '../../entities/contact-item';
import { addressKey, emailKey, phoneKey } from '../../entities/fields/duplicate-keys';
import { tidy } from '../../entities/fields/tidy';
import type { ContactRecord } from '../contact-record';

/** An address, a phone or an email, stored or not. */
export interface Details extends ContactItemInput {
  readonly country?: string | null;
}

/** One of a contact's three collections, with what a record has for it. */
export interface ItemList {
  readonly stored: readonly (ContactItem & Details)[];
  readonly inputs: readonly Details[];
  /** The fields that a better reading of a row may fill in or set out differently, besides the country. */
  readonly fields: readonly string[];
  keyOf(input: object): string;
  add(input: Details): unknown;
  change(id: string, input: Details): unknown;
  remove(id: string, options?: { readonly successor: string }): void;
}

export function itemLists(contact: ContactInfo, record: ContactRecord): ItemList[] {
  return [
    {
      stored: contact.addresses,
      inputs: record.addresses,
      fields: ['line1', 'line2', 'city', 'region', 'postalCode'],
      keyOf: addressKey,
      add: contact.addAddress.bind(contact),
      change: contact.changeAddress.bind(contact),
      remove: contact.removeAddress.bind(contact),
    },
    {
      stored: contact.phones,
      inputs: record.phones,
      fields: ['number'],
      keyOf: phoneKey,
      add: contact.addPhone.bind(contact),
      change: contact.changePhone.bind(contact),
      remove: contact.removePhone.bind(contact),
    },
    {
      stored: contact.emails,
      inputs: record.emails,
      fields: [],
      keyOf: emailKey,
      add: contact.addEmail.bind(contact),
      change: contact.changeEmail.bind(contact),
      remove: contact.removeEmail.bind(contact),
    },
  ];
}

/** An input that the collection lacks, and the input as the record has it, by which its cells are found. */
export interface Missing {
  readonly input: Details;
  readonly origin: object;
}

/** The inputs that are no duplicates. Of repeats the first stays, as the primary if any of them is. */
export function missingFrom(list: ItemList): Missing[] {
  if (list.stored.length === 0 && list.inputs.length < 2)
    return list.inputs.map((input) => ({ input, origin: input }));
  const byKey = new Map<string, Missing>();
  for (const origin of list.inputs) {
    const input = tidy(origin);
    const key = list.keyOf(input);
    const first = byKey.get(key) ?? { input, origin };
    byKey.set(key, {
      ...first,
      input: { ...first.input, isPrimary: first.input.isPrimary || input.isPrimary },
    });
  }
  for (const { duplicateKey } of list.stored) byKey.delete(duplicateKey);
  return [...byKey.values()];
}
