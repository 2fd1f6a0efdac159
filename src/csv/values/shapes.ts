import { countryCode } from '../../entities/fields/country';
import { emailsIn, phonesIn } from './several';
import { wordsOf } from './text';

const EMAIL = /^[^\s@/]+@[^\s@]+\.\p{L}[^\s@]+$/u;
const PHONE = /^[+(]{0,2}\d[\d\s()./\p{Pd}]*(\s?(x|ext\.?)\s?\d+)?(\s?\(\p{L}+\))?$/iu;
/** Dates, amounts, coordinates, IP addresses, social security numbers and ZIP+4 codes. */
const OTHER_NUMBERS =
  /^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d+\.\d+|\d{1,3}(\.\d{1,3}){3}|\d{3}-\d\d-\d{4}|\d{5}-\d{4})$/;
/** The street words of the languages that write the house number first. */
const AFTER_NUMBER =
  /\b(st|street|rd|road|ave|avenue|blvd|boulevard|lane|ln|drive|dr|way|court|ct|place|pl|close|terrace|crescent|square|highway|hwy|parkway|rue|chemin|impasse|allee|quai|route)\b/;
const BEFORE_NUMBER =
  /(strasse|str|weg|platz|gasse|damm|ufer|straat|laan|gatan|vagen|vej)\b|\b(calle|avenida|avda|paseo|plaza|camino|carrera|carretera|via|viale|piazza|corso|rua|ul|ulica)\b/;
const POSTAL_CODE =
  /^(\d{5}(-\d{3,4})?|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|\d{4} ?[A-Z]{2}|\d\d-\d{3})$/;
const STATES =
  /^(A[BKLRZ]|BC|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ABDEINOST]|N[BCDEHJLMSVY]|NSW|O[HKNR]|PA|QC|QLD|RI|S[CDK]|T[NX]|UT|V[AT]|VIC|W[AIVY])$/;
const PO_BOX = /\b(p ?o box|postfach|apartado|boite postale) \d/;

const plain = (text: string): string => wordsOf(text).join(' ');

/** What a value can look like, whatever its header says. */
export const SHAPES = {
  email: (text) => emailsIn(text).every((piece) => EMAIL.test(piece)),
  phone: (text) =>
    phonesIn(text).every(
      ({ number }) => PHONE.test(number) && /^(\D*\d){7,18}\D*$/.test(number) && !OTHER_NUMBERS.test(number),
    ),
  street: (text) =>
    /\d/.test(text) &&
    wordsOf(text).length <= 14 &&
    !/@|:\/\//.test(text) &&
    [AFTER_NUMBER, BEFORE_NUMBER, PO_BOX].some((words) => words.test(plain(text).replace(/\b1 st\b/g, ''))),
  postalCode: (text) => POSTAL_CODE.test(text),
  state: (text) => STATES.test(text),
  country: (text) => countryCode(text) !== undefined,
  dialCode: (text) => /^(\+|00)?[1-9]\d{0,2}$/.test(text),
  houseNumber: (text) => /^\d{1,5}\s?(\p{L}|bis|ter|[-/]\s?\d{1,4})?$/iu.test(text),
  words: (text) => /\p{L}/u.test(text),
  flag: (text) =>
    /^(true|false|yes|no|y|n|0|1|ja|nein|wahr|falsch|oui|non|vrai|faux|s[ií]|verdadero|falso)$/i.test(text),
  status: (text) =>
    /^((in)?(active|aktiv|actif|activ[oa])|enabled|disabled|invited|declined|pending|open|closed|archived|alta|baja)$/i.test(
      text,
    ),
  salutation: (text) =>
    /^(mr|mrs|ms|miss|mx|dr|prof|sir|herr|frau|m|mme|mlle|monsieur|madame|sr|sra|srta|don|doña)\.?$/i.test(
      text,
    ),
} satisfies Record<string, (text: string) => boolean>;

export type Shape = keyof typeof SHAPES;

/** Whether there are values, and more than half of them have the shape. */
export function mostly(values: readonly string[], shape: Shape | ((text: string) => boolean)): boolean {
  return 2 * values.filter(typeof shape === 'string' ? SHAPES[shape] : shape).length > values.length;
}

/** Where the street's own words put a house number, if they tell. */
export function takesNumberFirst(street: string): boolean | undefined {
  if (BEFORE_NUMBER.test(plain(street))) return false;
  return AFTER_NUMBER.test(plain(street)) || undefined;
}
