// How format 1 sorted columns into a record. Stored ids were derived from it, so never change what it returns.
import type { ContactKind } from '../contact-record';
import { type Meaning, meaningOf, normalizeHeader, type Section } from './headers';

export interface Slot {
  readonly section: Section;
  readonly columns: Map<string, number[]>;
}

export interface Layout {
  readonly record: Slot;
  readonly items: readonly Slot[];
  readonly ignored: readonly number[];
  readonly isGoogle: boolean;
}

/** Gives nothing for a file that format 1 refused. */
export function layoutOf(
  header: readonly string[],
  kind: ContactKind,
  map: readonly (readonly [string, string])[],
): Layout | undefined {
  const mapped = new Map(map.map(([title, field]) => [normalizeHeader(title), mappedTo(field, kind)]));
  const names = header.map(normalizeHeader);
  const meanings = header.map((title, index) =>
    mapped.has(names[index]) ? mapped.get(names[index]) : meaningOf(title, kind),
  );
  const record: Slot = { section: 'record', columns: new Map() };
  const slots = new Map<string, Slot>([['record', record]]);

  meanings.forEach((meaning, index) => {
    if (!meaning || (meaning.part === 'jobTitle' && kind !== 'employee')) return;
    const { section, part, group } = meaning;
    const key = section === 'record' ? section : `${section} ${group ?? `#${index}`}`;
    const slot: Slot = slots.get(key) ?? { section, columns: new Map() };
    slots.set(key, slot);
    const columns = [...(slot.columns.get(part) ?? []), index];
    columns.sort((a, b) => (meanings[a]?.rank ?? 0) - (meanings[b]?.rank ?? 0));
    slot.columns.set(part, part === 'region' || part === 'country' ? columns : columns.slice(0, 1));
  });
  if (!['name', 'firstName', 'lastName', 'organization'].some((part) => record.columns.has(part)))
    return undefined;

  const isGoogle = names.some((name) => /^((email|phone)\d+value|address\d+(formatted|street))$/.test(name));
  const items = [...slots.values()].filter((slot) => slot !== record && holdsItem(slot));
  for (const { section, columns } of items) {
    const type = columns.get('label')?.[0];
    if (type !== undefined && !isGoogle && section === 'email' && names[type].endsWith('type'))
      columns.delete('label');
  }
  const used = new Set([record, ...items].flatMap(({ columns }) => [...columns.values()].flat()));
  const ignored = header.flatMap((title, index) =>
    used.has(index) || /^Rejected (line|because)$/.test(title) ? [] : index,
  );
  return { record, items, ignored, isGoogle };
}

function mappedTo(field: string, kind: ContactKind): Meaning | undefined {
  const meaning: Meaning | undefined =
    normalizeHeader(field) === 'middlename'
      ? { section: 'record', part: 'middleName' }
      : meaningOf(field, kind);
  return meaning && meaning.part !== 'value' ? { ...meaning, rank: -1 } : meaning;
}

function holdsItem({ section, columns }: Slot): boolean {
  return section === 'address'
    ? [...columns.keys()].some((part) => !/^(label|primary)$/.test(part))
    : columns.has('value');
}
