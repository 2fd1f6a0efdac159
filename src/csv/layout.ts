import type { ContactKind } from './contact-record';
import { FileError } from './file-error';
import { type Meaning, meaningOf, normalizeHeader, type Section } from './headers';

/** The columns of the record's own fields, or of one address, phone or email. */
export interface Slot {
  readonly section: Section;
  readonly label: string | undefined;
  readonly rank: number;
  /** For each part, the columns that may hold it, best first. */
  readonly columns: Map<string, number[]>;
}

/** How to read the rows under a header. */
export interface Layout {
  readonly header: readonly string[];
  readonly record: Slot;
  readonly items: readonly Slot[];
  /** Each column's field, or `undefined` where it is ignored. */
  readonly fields: readonly (string | undefined)[];
  /** Google joins several values in a cell, and stars the label of the primary. */
  readonly isGoogle: boolean;
  /** Shopify spreads one customer over several rows. */
  readonly isShopify: boolean;
}

export type ColumnMap = Readonly<Record<string, string>>;

const FIELD_HELP =
  'name, firstName, middleName, lastName, reference, organization, jobTitle, line1, line2, city, region, ' +
  'postalCode, country, phone, fax, mobile, email, ignore, or a header such as "Home City"';
/** These give one value under several names, such as a province and its code. */
const ALTERNATIVES = ['region', 'country'];

/** The meanings that the caller gave, by normalised header. `null` means ignore. */
export function readColumnMap(map: ColumnMap, kind: ContactKind): Map<string, Meaning | null> {
  const entries = Object.entries(map).map(([header, field]): [string, Meaning | null] => {
    const name = normalizeHeader(field);
    if (name === 'ignore') return [normalizeHeader(header), null];
    const meaning =
      name === 'middlename' ? ({ section: 'record', part: 'middleName' } as const) : meaningOf(field, kind);
    if (!meaning)
      throw new FileError(`"${header}" cannot be mapped to "${field}". The fields are ${FIELD_HELP}.`);
    return [normalizeHeader(header), meaning.part === 'value' ? meaning : { ...meaning, rank: -1 }];
  });
  return new Map(entries);
}

export function layoutOf(
  header: readonly string[],
  kind: ContactKind,
  mapped: Map<string, Meaning | null>,
): Layout {
  const names = header.map(normalizeHeader);
  const meanings = header.map((title, index) =>
    mapped.has(names[index]) ? mapped.get(names[index]) : meaningOf(title, kind),
  );
  const record: Slot = { section: 'record', label: undefined, rank: 0, columns: new Map() };
  const slots = new Map<string, Slot>([['record', record]]);

  meanings.forEach((meaning, index) => {
    if (!meaning || (meaning.part === 'jobTitle' && kind !== 'employee')) return;
    const { section, part, group, label, rank = 0 } = meaning;
    const key = section === 'record' ? section : `${section} ${group ?? `#${index}`}`;
    const slot: Slot = slots.get(key) ?? {
      section,
      label,
      rank: group === undefined ? rank : 0,
      columns: new Map(),
    };
    slots.set(key, slot);
    const columns = [...(slot.columns.get(part) ?? []), index];
    columns.sort((a, b) => (meanings[a]?.rank ?? 0) - (meanings[b]?.rank ?? 0));
    slot.columns.set(part, ALTERNATIVES.includes(part) ? columns : columns.slice(0, 1));
  });

  const isGoogle = names.some((name) => /^((email|phone)\d+value|address\d+(formatted|street))$/.test(name));
  const items = [...slots.values()]
    .filter((slot) => slot !== record && holdsItem(slot))
    .sort((a, b) => a.rank - b.rank);
  const fields: (string | undefined)[] = header.map(() => undefined);
  for (const { section, columns } of [record, ...items]) {
    // Outlook's `E-mail 2 Type` says SMTP, and is no label.
    const type = columns.get('label')?.[0];
    if (type !== undefined && !isGoogle && section === 'email' && names[type].endsWith('type'))
      columns.delete('label');
    for (const [part, indexes] of columns) {
      for (const index of indexes)
        fields[index] = section === 'record' ? part : part === 'value' ? section : `${section}.${part}`;
    }
  }
  const isShopify = names.some((name) => /^(provincecode|taxexempt|accepts(email)?marketing)$/.test(name));
  return { header, record, items, fields, isGoogle, isShopify };
}

export function hasName({ record }: Layout): boolean {
  return ['name', 'firstName', 'lastName', 'organization'].some((part) => record.columns.has(part));
}

function holdsItem({ section, columns }: Slot): boolean {
  return section === 'address'
    ? [...columns.keys()].some((part) => !/^(label|primary)$/.test(part))
    : columns.has('value');
}
