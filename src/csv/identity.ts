import { createHash } from 'node:crypto';
import { countryCode } from '../entities/fields/country';
import { addressKey, emailKey, phoneKey } from '../entities/fields/format-1-keys';
import type { ContactRecord, Kind } from './contact-record';

/**
 * Gives ids to records that come with none, so that importing them again finds them. The id is made from all that
 * is stored of the record, and is part of the data format: a change here would make old files import twice.
 */
export class ContentIds {
  /** For each content seen in this file, the digest of the other cells that it came with, or several, numbered. */
  private readonly seen = new Map<string, string | Map<string, number>>();

  constructor(private readonly kind: Kind) {}

  /** Two rows that differ only in `ignoredCells`, a date of birth say, may be two people, and so get two ids. */
  idFor(record: ContactRecord, ignoredCells: readonly string[]): string {
    const keys = [
      record.addresses.map((address) => addressKey(withCode(address))),
      record.phones.map((phone) => phoneKey(withCode(phone))),
      record.emails.map(({ address }) => emailKey({ address: address.trim() })),
    ].map((list) => [...new Set(list)].sort());
    const content = digest([
      this.kind.name,
      fold(record.name.trim()),
      fold(this.kind.extra && record[this.kind.extra]?.trim()),
      keys,
    ]).toString('base64', 0, 18);

    return asUuid(digest([content, this.variantOf(content, digest(ignoredCells).toString('base64', 0, 12))]));
  }

  private variantOf(content: string, others: string): number {
    const known = this.seen.get(content);
    if (known === undefined) this.seen.set(content, others);
    if (known === undefined || known === others) return 0;
    const variants = typeof known === 'string' ? new Map([[known, 0]]) : known;
    this.seen.set(content, variants);
    if (!variants.has(others)) variants.set(others, variants.size);
    return variants.get(others) as number;
  }
}

/** A changed name usually keeps a word. With none in common, two records with one id are probably two people. */
export function couldBeSameName(a: string, b: string): boolean {
  const words = (name: string): string[] => [fold(name), ...name.split(/[\s,-]+/).map(fold)];
  const known = new Set(words(a));
  return fold(a) === fold(b) || words(b).some((word) => word.length > 1 && known.has(word));
}

function withCode<Item extends { readonly country?: string | null }>(item: Item): Item {
  return { ...item, country: item.country && countryCode(item.country.trim()) };
}

function fold(text: string | null | undefined): string {
  return addressKey({ line1: text }).replace(/\|+$/, '') || (text ?? '');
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
