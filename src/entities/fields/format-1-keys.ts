/**
 * The duplicate keys of format 1, as released: never change what they return. The ids of records imported under
 * that format were made from them, and reverting the migration to format 2 stores them again.
 */
import { createHash } from 'node:crypto';
import { isSupportedCountry, parseDigits, parsePhoneNumberFromString } from 'libphonenumber-js';

/** Longer than any valid field, so only input that will be refused is cut. */
const LONGEST_INPUT = 1000;
/** An entry of a B-tree index holds about 2,700 bytes. */
const LONGEST_KEY_BYTES = 1000;
const KEPT_CHARACTERS = 200;

const NOT_ALPHANUMERIC = /[^\p{L}\p{M}\p{N}]+/gu;
const BETWEEN_DIGITS = /(?<=\p{N})[^\p{L}\p{M}\p{N}]+(?=\p{N})/u;
const EXTENSION = /(?<=[\p{Nd})])[\s,;.(-]*(?:ext(?:ension|n)?|x|[#,;])[\s.:=]*(\p{Nd}+)[#)]?$/iu;

type Input<Name extends string> = { readonly [K in Name]?: unknown };

/** `12 Main St.` and `12  main st` both give `12mainst`, while `1-2 Main St` gives `1-2mainst`. */
export function addressKey(
  address: Input<'line1' | 'line2' | 'city' | 'region' | 'postalCode' | 'country'>,
): string {
  const { line1, line2, city, region, postalCode, country } = address;
  const places = [line1, line2, city, region].map((part) =>
    textOf(part).split(BETWEEN_DIGITS).map(letters).join('-'),
  );
  return bounded([...places, letters(textOf(postalCode)), textOf(country)].join('|'));
}

/** `+12125550123` where the number can be placed, else its digits; an extension follows as `x12`. */
export function phoneKey({ number, country }: Input<'number' | 'country'>): string {
  const text = textOf(number);
  const extension = EXTENSION.exec(text);
  const main = extension ? text.slice(0, extension.index) : text;
  const suffix = extension ? `x${parseDigits(extension[1])}` : '';
  // 1-800-FLOWERS differs from 1-800-CONTACT, and the parser would drop the letters.
  if (/\p{L}/u.test(main)) return bounded(letters(main) + suffix);

  const defaultCountry = typeof country === 'string' && isSupportedCountry(country) ? country : undefined;
  const digits = parseDigits(main);
  const isInternational = /^[^\p{Nd}]*\+/u.test(main);
  const parsed =
    isInternational || defaultCountry
      ? parsePhoneNumberFromString(isInternational ? `+${digits}` : digits, {
          defaultCountry,
          extract: false,
        })
      : undefined;
  return (parsed?.isPossible() ? parsed.number : digits) + suffix;
}

export function emailKey({ address }: Input<'address'>): string {
  return bounded(textOf(address).toLowerCase());
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value.slice(0, LONGEST_INPUT).normalize('NFKC') : '';
}

/** Going through upper case makes ß equal to SS, and ς to σ. */
function letters(text: string): string {
  return text.replace(NOT_ALPHANUMERIC, '').toLowerCase().toUpperCase().toLowerCase().normalize('NFC');
}

function bounded(key: string): string {
  if (key.length * 3 <= LONGEST_KEY_BYTES || Buffer.byteLength(key) <= LONGEST_KEY_BYTES) return key;
  const start = Array.from(key).slice(0, KEPT_CHARACTERS).join('');
  return `${start}#${createHash('sha256').update(key).digest('hex')}`;
}
