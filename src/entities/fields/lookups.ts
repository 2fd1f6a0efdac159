import { parsePhoneNumberFromString } from 'libphonenumber-js';
import { type FindOperator, In } from 'typeorm';
import { UsageError } from '../../domain/errors';
import { countryCode } from './country';
import { emailKey, phoneKey } from './duplicate-keys';

interface HasKey {
  readonly some: { readonly duplicateKey: string | FindOperator<string> };
}

/** A filter for the `ContactInfo`s with this email, however it is cased: `where: { contactInfo: hasEmail(text) }`. */
export function hasEmail(address: string): { readonly emails: HasKey } {
  return { emails: { some: { duplicateKey: emailKey({ address: textFor('hasEmail', address) }) } } };
}

/** A filter for the `ContactInfo`s with this phone number, however it is written. A number with no `+` needs `country`. */
export function hasPhone(number: string, country?: string): { readonly phones: HasKey } {
  const code = country === undefined ? undefined : countryCode(textFor('hasPhone', country));
  if (country !== undefined && !code)
    throw new UsageError("hasPhone() needs one country's name or ISO 3166 code.");
  const key = phoneKey({ number: textFor('hasPhone', number), country: code });

  // A number that was stored with no country has only its digits as its key.
  const [placed, extension] = key.split('x');
  const national = placed.startsWith('+') ? parsePhoneNumberFromString(placed)?.formatNational() : undefined;
  const spellings = [number, ...(national ? [extension ? `${national} x${extension}` : national] : [])];
  const keys = new Set([key, ...spellings.map((spelling) => phoneKey({ number: spelling }))]);
  return { phones: { some: { duplicateKey: In([...keys]) } } };
}

function textFor(caller: string, value: unknown): string {
  if (typeof value === 'string') return value.trim();
  throw new UsageError(`${caller}() takes text, not ${value === null ? 'null' : typeof value}.`);
}
