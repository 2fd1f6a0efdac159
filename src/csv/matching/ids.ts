// These ids are stored, and so are part of the data format: a change here would make old files import twice.
import { createHash } from 'node:crypto';
import { countryCode } from '../../entities/fields/country';
import { addressKey, emailKey, phoneKey } from '../../entities/fields/format-1-keys';
import type { ContactRecord, Kind } from '../contact-record';
import { unprotect } from '../values/cells';
import { DigestMap } from './digest-map';

/** A digest of a record's name and contact details. */
export function contentOf(record: ContactRecord, kind: Kind): string {
  const keys = [
    record.addresses.map((address) => addressKey(withCode(address))),
    record.phones.map((phone) => phoneKey(withCode(phone))),
    record.emails.map(({ address }) => emailKey({ address: address.trim() })),
  ].map((list) => [...new Set(list)].sort());
  return digest([kind.name, fold(record.name), fold(kind.extra && record[kind.extra]), keys]).toString(
    'base64',
    0,
    18,
  );
}

/** The id of a record that comes with none. */
export function contentId(content: string, variant: number): string {
  return asUuid(digest([content, variant]));
}

/** The id of the `ContactInfo` that a row makes. It is the same however the row's columns are understood. */
export function rowId(cells: readonly string[], kind: Kind): string {
  const filled = cells.flatMap((cell, index) => (cell ? [index, unprotect(cell, true)] : []));
  return asUuid(digest([kind.name, filled]));
}

/** Whether an import made this id. The domain's own are random, of version 4. */
export function isDerived(id: string): boolean {
  return id[14] === '8';
}

/** A digest that is a number, since tables of every row in a file would not fit in memory as text. */
export function shortDigest(value: unknown): number {
  return Number(digest(value).readBigUInt64BE() >> 11n);
}

/** Numbers the rows of one file that have the same content. */
export class Variants {
  /** For each content, the digest of the other cells that it first came with. */
  private readonly first = new DigestMap();
  /** For a content that came with others too, their numbers. */
  private readonly later = new Map<number, Map<number, number>>();

  /** Two rows that differ only in `otherCells`, a date of birth say, may be two people, and so get two numbers. */
  numberOf(content: string, otherCells: readonly string[]): number {
    const [key, others] = [shortDigest(content), shortDigest(otherCells)];
    if (this.first.keepFirst(key, others) === others) return 0;
    const variants = this.later.get(key) ?? new Map<number, number>();
    this.later.set(key, variants);
    if (!variants.has(others)) variants.set(others, variants.size + 1);
    return variants.get(others) as number;
  }
}

function withCode<Item extends { readonly country?: string | null }>(item: Item): Item {
  return { ...item, country: item.country && countryCode(item.country.trim()) };
}

function fold(text: string | null | undefined): string {
  return addressKey({ line1: text?.trim() }).replace(/\|+$/, '') || (text?.trim() ?? '');
}

function digest(value: unknown): Buffer {
  return createHash('sha256').update(JSON.stringify(value)).digest();
}

/** Version 8 is the one for ids made by an application's own method. */
function asUuid(bytes: Buffer): string {
  bytes[6] = (bytes[6] & 0x0f) | 0x80;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
