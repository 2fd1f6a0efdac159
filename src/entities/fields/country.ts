import { IsOptional } from 'class-validator';
import { getAlpha2Codes, getNames, getSupportedLanguages } from 'i18n-iso-countries';
import { Column } from 'typeorm';
import { Holds } from './text-column';

const ALPHA3_BY_ALPHA2 = getAlpha2Codes();
const LONGEST_NAME = 100;
const ALIASES = {
  GB: ['England', 'Scotland', 'Wales', 'Northern Ireland', 'Britain'],
  NL: ['Holland'],
};

/** A name that several countries go by, such as Congo, maps to `null`. */
type Index = Map<string, string | null>;

let english: Index | undefined;
let otherLanguages: Index | undefined;

/** The ISO 3166 alpha-2 code for a country's code, name or alias, in English or another language. */
export function countryCode(text: string): string | undefined {
  if (isCountryCode(text)) return text;
  if (text.length > LONGEST_NAME) return undefined;
  const name = fold(text);
  english ??= index([
    ALIASES,
    Object.fromEntries(Object.entries(ALPHA3_BY_ALPHA2).map(([code, alpha3]) => [code, [code, alpha3]])),
    getNames('en', { select: 'all' }),
  ]);
  if (english.has(name)) return english.get(name) ?? undefined;
  // Short Latin names in other languages are abbreviations, which a state's or a typo could match by chance.
  if (/^[a-z]{0,3}$/.test(name)) return undefined;
  otherLanguages ??= index(getSupportedLanguages().map((language) => getNames(language, { select: 'all' })));
  return otherLanguages.get(name) ?? undefined;
}

export function CountryColumn(): PropertyDecorator {
  const decorators = [
    Column({ name: 'country', type: 'varchar', length: 2, nullable: true }),
    IsOptional(),
    Holds('isCountry', "must be one country's name or ISO 3166 code", isCountryCode),
  ];
  return (prototype, property) => decorators.forEach((decorate) => decorate(prototype, property));
}

function isCountryCode(value: unknown): boolean {
  return typeof value === 'string' && Object.hasOwn(ALPHA3_BY_ALPHA2, value);
}

function index(sources: readonly Record<string, string | string[]>[]): Index {
  const codes: Index = new Map();
  for (const [code, names] of sources.flatMap((source) => Object.entries(source))) {
    for (const name of [names].flat().map(fold)) {
      codes.set(name, codes.has(name) && codes.get(name) !== code ? null : code);
    }
  }
  return codes;
}

function fold(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/^the /, '')
    .replaceAll('&', 'and')
    .replace(/[^\p{L}]/gu, '');
}
