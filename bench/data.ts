import { addressKey, emailKey, phoneKey } from '../src/entities/fields/duplicate-keys';

export interface AddressData {
  readonly line1: string;
  readonly city: string;
  readonly postalCode: string;
  readonly country: string;
  readonly label: string;
}

export interface ContactData {
  readonly addresses: readonly AddressData[];
  readonly phones: readonly { readonly number: string; readonly country: string }[];
  readonly emails: readonly { readonly address: string }[];
}

type Items<T> = Iterable<T & { readonly isPrimary: boolean }>;

/** What every contender's loaded contact looks like. */
export interface LoadedContact {
  readonly id: string;
  readonly version: number;
  readonly addresses: Items<AddressData>;
  readonly phones: Items<ContactData['phones'][number]>;
  readonly emails: Items<ContactData['emails'][number]>;
}

/** One library at one setting. A contender may leave out work for which its setting makes no difference. */
export interface Contender {
  readonly library: string;
  readonly setting: string;
  loadOne?(id: string): Promise<LoadedContact>;
  loadMany?(ids: readonly string[]): Promise<readonly LoadedContact[]>;
  addPrimary?(id: string, address: Keyed<AddressData>): Promise<void>;
  /** Returns the new ids. */
  create?(contacts: readonly KeyedContact[]): Promise<string[]>;
}

/** The peers are handed their duplicate keys. This library works them out, and validates, in the measured time. */
export interface Keyed<T> {
  readonly input: T;
  readonly duplicateKey: string;
}

export type KeyedContact = {
  readonly [Kind in keyof ContactData]: readonly Keyed<ContactData[Kind][number]>[];
};

export function address(n: number): Keyed<AddressData> {
  const input = {
    line1: `${n} Example Street`,
    city: 'New York',
    postalCode: '10001',
    country: 'US',
    label: 'home',
  };
  return { input, duplicateKey: addressKey(input) };
}

export function contact(n: number, addresses = 3): KeyedContact {
  const line = String(n % 10_000).padStart(4, '0');
  const phones = ['212', '646'].map((area) => ({ number: `(${area}) 555-${line}`, country: 'US' }));
  const emails = ['home', 'work'].map((kind) => ({ address: `${kind}.${n}@example.com` }));
  return {
    addresses: Array.from({ length: addresses }, (_, index) => address(n * 3 + index)),
    phones: phones.map((input) => ({ input, duplicateKey: phoneKey(input) })),
    emails: emails.map((input) => ({ input, duplicateKey: emailKey(input) })),
  };
}

/** Reads every item, so that nothing lazy goes unpaid, into text that must be the same for all contenders. */
export function summarize({ id, version, addresses, phones, emails }: LoadedContact): string[] {
  const facts = [`${id} ${version}`];
  for (const { line1, city, postalCode, isPrimary } of addresses)
    facts.push(`${line1} ${city} ${postalCode} ${isPrimary}`);
  for (const { number, isPrimary } of phones) facts.push(`${number} ${isPrimary}`);
  for (const { address: email, isPrimary } of emails) facts.push(`${email} ${isPrimary}`);
  return facts;
}
