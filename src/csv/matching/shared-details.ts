import type { ContactItem } from '../../entities/contact-item';
import type { Party } from '../../entities/party';
import { wordsOf } from '../values/text';
import type { Entry } from './entry';

/**
 * Format 1 may have read little more than a name, which a namesake's row in another file gives too. So a record
 * that has gained details since must have some of this row's, and no other person's email in place of its own.
 */
export function mayBeNamesake({ reference, contactInfo }: Party, { rows, party: own }: Entry): boolean {
  if (reference && own.reference) return reference !== own.reference;
  const words = new Set(rows.flatMap(({ cells }) => cells.flatMap(wordsOf)));
  const isInRow = (text: string): boolean => wordsOf(text).every((word) => words.has(word));
  const emails = contactInfo.emails.map(({ address }) => address);
  if (emails.length > 0 && own.contactInfo.emails.length > 0) {
    const keys = new Set(own.contactInfo.emails.map(({ duplicateKey }) => duplicateKey));
    return !contactInfo.emails.some(({ duplicateKey }) => keys.has(duplicateKey));
  }
  const details = [
    ...contactInfo.addresses.map(({ line1, city, postalCode }) =>
      [line1?.replace(/^PO Box/, ''), city, postalCode].join(' '),
    ),
    ...contactInfo.phones.map(({ number }) => number),
    ...emails,
  ];
  return details.length > 0 && !details.some(isInRow);
}

/** Where both have emails, only those count, since a household shares its phone and its address. */
export function sharesDetail(a: Party, b: Party): boolean {
  const keys = new Set(itemsOf(a).map(({ duplicateKey }) => duplicateKey));
  const haveEmails = a.contactInfo.emails.length > 0 && b.contactInfo.emails.length > 0;
  return (haveEmails ? b.contactInfo.emails : itemsOf(b)).some(({ duplicateKey }) => keys.has(duplicateKey));
}

function itemsOf({ contactInfo: { addresses, phones, emails } }: Party): ContactItem[] {
  return [...addresses, ...phones, ...emails];
}
