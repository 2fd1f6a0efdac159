import { refusal } from '../domain/errors';
import type { AddressInput } from '../entities/address';
import type { ContactItemInput } from '../entities/contact-item';
import type { EmailInput } from '../entities/email';
import type { PhoneInput } from '../entities/phone';
import { damageOf, meansNothing, unprotect } from './cells';
import type { ContactRecord, Kind } from './contact-record';
import type { Layout, Slot } from './layout';
import type { Row } from './rows';

type Parts = Partial<Record<string, string>>;

/** What the rows of one record say. Nothing in it is validated yet. */
export interface Reading {
  readonly record: ContactRecord;
  readonly uuid: string | undefined;
  /** Addresses that had only a country or a region, and so are none. */
  readonly placeless: number;
}

const CODES = ['reference', 'postalCode'];
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const YES = /^(yes|y|true|1|x)$/i;
const NO = /^(no|n|false|0|)$/i;

/** Whether a row carries on the record that `first` began. */
export function continues(layout: Layout, first: Row, row: Row): boolean {
  const text = ({ cells }: Row, part: string, slot: Slot | undefined = layout.record): string =>
    cells[slot?.columns.get(part)?.[0] ?? -1] ?? '';
  const id = (of: Row): string => text(of, 'uuid') || text(of, 'reference');
  if (id(row))
    return (
      id(row) === id(first) &&
      (text(row, 'uuid') !== '' || !['name', 'firstName', 'lastName'].some((part) => text(row, part)))
    );

  const email = (of: Row): string =>
    text(
      of,
      'value',
      layout.items.find(({ section }) => section === 'email'),
    ).toLowerCase();
  const names = ['name', 'firstName', 'lastName', ...(layout.isShopify ? [] : ['organization'])];
  return email(row) !== '' && email(row) === email(first) && !names.some((part) => text(row, part));
}

/** `country` is for the addresses and phones that name none. */
export function readRecord(
  layout: Layout,
  rows: readonly Row[],
  kind: Kind,
  country: string | undefined,
): Reading {
  const { header, items } = layout;
  const long = rows.find(({ cells }) => cells.slice(header.length).some(Boolean));
  if (long)
    throw refusal(
      'input',
      '',
      'has more cells than the header; a value that holds the delimiter needs quotes',
    );

  const own = partsOf(layout, layout.record, rows[0]);
  const person = own.name ?? [own.firstName, own.middleName, own.lastName].filter(Boolean).join(' ');
  const name = kind.name === 'company' ? (own.organization ?? person) : person || own.organization;
  // A rule or a fence, such as ---, is no record, unless an export says that it is.
  if (!name || (!own.uuid && !/[\p{L}\p{N}\p{So}]/u.test(name))) throw refusal('input', '', 'has no name');
  if (own.uuid && !UUID.test(own.uuid)) throw refusal('input', 'Contact UUID', 'must be a UUID, or empty');

  const all = (section: string): { slot: Slot; parts: Parts }[] =>
    rows.flatMap((row) =>
      items
        .filter((slot) => slot.section === section)
        .flatMap((slot) => split(layout, partsOf(layout, slot, row)).map((parts) => ({ slot, parts }))),
    );
  const places = all('address').map(({ slot, parts }) => ({
    ...addressOf(parts, country),
    ...common(layout, slot, parts),
  }));
  const addresses = places.filter(
    ({ line1, line2, city, postalCode }) => line1 || line2 || city || postalCode,
  );
  const dialledFrom = places.find((place) => place.country)?.country ?? country;
  const withValue = (section: string): ReturnType<typeof all> =>
    all(section).filter(({ parts }) => parts.value);

  const phones = withValue('phone').map(({ slot, parts }): PhoneInput => {
    const number = parts.value as string;
    const isPlaced = slot.columns.has('country') || number.startsWith('+');
    return {
      number,
      country: parts.country ?? (isPlaced ? country : dialledFrom),
      ...common(layout, slot, parts),
    };
  });
  const emails = withValue('email').map(({ slot, parts }): EmailInput => ({
    address: parts.value as string,
    ...common(layout, slot, parts),
  }));
  const extra = kind.extra && { [kind.extra]: own[kind.extra] ?? null };
  return {
    record: { name, reference: own.reference ?? null, ...extra, addresses, phones, emails },
    uuid: own.uuid?.toLowerCase(),
    placeless: places.filter(
      (place) => !addresses.includes(place) && (place.region ?? place.country !== country),
    ).length,
  };
}

function partsOf({ header }: Layout, { section, columns }: Slot, { cells }: Row): Parts {
  const parts: Parts = {};
  for (const [part, indexes] of columns) {
    const index = indexes.find((at) => cells[at] && (part.endsWith('ame') || !meansNothing(cells[at])));
    if (index === undefined) continue;
    const isCode = CODES.includes(part) || (section === 'phone' && part === 'value');
    // Data tools write the id 12 as 12.0. A postal code or phone number written so may have lost a leading zero.
    const cell = part === 'reference' ? cells[index].replace(/^([1-9]\d*)\.0$/, '$1') : cells[index];
    const damage = damageOf(cell, isCode);
    if (damage) throw refusal('input', header[index], damage);
    parts[part] = unprotect(cell, isCode) || undefined;
  }
  return parts;
}

/** One set of parts for each of the values that Google joins with ` ::: `. Only the first can be the primary. */
function split({ isGoogle }: Layout, parts: Parts): Parts[] {
  const entries = Object.entries(parts) as [string, string][];
  if (!isGoogle) return entries.length > 0 ? [parts] : [];
  const lists = entries.map(
    ([part, text]) => [part, text.split(':::').map((piece) => piece.trim())] as const,
  );
  const count = Math.max(0, ...lists.map(([, pieces]) => pieces.length));
  return Array.from({ length: count }, (_, index) => ({
    ...Object.fromEntries(lists.map(([part, pieces]) => [part, pieces[index] || undefined])),
    ...(index > 0 && !parts.label?.includes(':::') && { label: parts.label?.replace(/^\*\s*/, '') }),
  }));
}

function common(
  { isGoogle }: Layout,
  slot: Slot,
  { label = slot.label, primary = '' }: Parts,
): ContactItemInput {
  if (!YES.test(primary) && !NO.test(primary))
    throw refusal('input', `${slot.section} primary`, 'must be yes, no or empty');
  const isStarred = isGoogle && /^\*(\s|$)/.test(label ?? '');
  return { label: isStarred ? label?.slice(1) : label, isPrimary: isStarred || YES.test(primary) };
}

function addressOf(parts: Parts, defaultCountry: string | undefined): AddressInput {
  const { city, region, postalCode, country = defaultCountry, poBox } = parts;
  const box = poBox && (/^\d/.test(poBox) ? `PO Box ${poBox}` : poBox);
  const line1 = parts.line1 ?? box ?? (city || postalCode ? undefined : parts.formatted);
  const line2 = [parts.line2, parts.line3, parts.line1 && box].filter(Boolean).join(', ');
  return { line1, line2, city, region, postalCode, country };
}
