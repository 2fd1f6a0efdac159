import { groupBy } from '../columns/column';
import type { Mapped } from '../columns/column-map';
import { headerWords, normalizeHeader } from '../columns/header-words';
import { type Layout, valuesOf } from '../columns/layout';
import { meaningOf } from '../columns/meaning';
import type { Kind } from '../contact-record';
import type { Row } from '../file/rows';
import { mostly, SHAPES } from '../values/shapes';
import { quoted, wordsOf } from '../values/text';
import { readRecord } from './read-record';
import { unlessRefused } from './reject-reason';

/** A column that is ignored although its values look like contact details. */
export interface ImportWarning {
  readonly header: string;
  readonly looksLike: 'email' | 'phone' | 'address';
  /** What to map the header to in order to keep the column. Mapping it to `ignore` silences the warning. */
  readonly field: string;
  /** The same in words, with a value from the column and the `--map` flags. */
  readonly message: string;
}

const NOUNS = { email: 'emails', phone: 'phone numbers', address: 'parts of an address' };
/** Headers that explain why their values are five or ten digits. */
const OTHER_NUMBER =
  /\b(id|amount|total|balance|salary|revenue|price|spent|limit|income|tax|vat|account|order|invoice|bank|date|time|at)\b/;
/** A column of these loses nothing when another has the same in other words. */
const SPELLINGS = /^address\.(region|country|formatted)$/;

/** Tries the layout on the sample, and warns of the contact details that would not be stored. */
export function warningsOf(
  layout: Layout,
  sample: readonly Row[],
  kind: Kind,
  mapped: Mapped,
): ImportWarning[] {
  const lost = sample.map((row) => withoutKept(layout, row, kind));
  const guesses = layout.titles.map((title, index) => {
    const isSettled =
      index < layout.start ||
      mapped.get(normalizeHeader(title)) === null ||
      SPELLINGS.test(layout.fields[index] ?? '');
    const values = isSettled ? [] : valuesOf(lost, index);
    return { title, values, field: guessField(title, values, kind) };
  });
  // A town has no shape of its own, but it stands next to a postal code or after a street.
  const fieldAt = (index: number): string | undefined =>
    guesses[index]?.field ?? layout.fields[index]?.replace('address.', '');
  if (!layout.fields.includes('address.city') && !guesses.some(({ field }) => field === 'city')) {
    const towns = guesses.filter(
      ({ title, field, values }) =>
        !field &&
        headerWords(title).every(({ concept }) => !concept) &&
        mostly(values, (text) => /^\p{L}[\p{L} .'-]{2,30}$/u.test(text)),
    );
    const near = (offset: number, field: string): (typeof towns)[number] | undefined =>
      towns.find((town) => fieldAt(guesses.indexOf(town) + offset) === field);
    const town = near(-1, 'line1') ?? near(-1, 'postalCode') ?? near(1, 'postalCode');
    if (town) town.field = 'city';
  }

  const found = guesses.flatMap(({ field, ...guess }) => (field ? { ...guess, field } : []));
  const addressCount = layout.items.filter(({ section }) => section === 'address').length;
  const isAnother = found.some(
    ({ field }) => layout.fields.includes(`address.${field}`) && field !== 'line2',
  );
  const alike = groupBy(found, ({ field }) => field);
  return found.map((guess) => {
    const { title, values } = guess;
    const looksLike = guess.field === 'email' || guess.field === 'phone' ? guess.field : 'address';
    // Mapped to a field that another column fills, it would only take that one's place.
    const turn = Math.max(...alike.map((group) => group.indexOf(guess)));
    const field =
      looksLike === 'address' && (isAnother || turn > 0)
        ? `Address ${Math.max(addressCount, 1) + turn + Number(isAnother)} ${guess.field}`
        : guess.field;
    const example = values.find((value) => looksLike === 'address' || SHAPES[looksLike](value)) ?? values[0];
    const message =
      `The column ${quoted(title)} is ignored, but its values look like ${NOUNS[looksLike]}, such as ${quoted(example)}. ` +
      `Keep it with ${flag(title, field)}, or silence this with ${flag(title, 'ignore')}.`;
    return { header: title, looksLike, field, message };
  });
}

/** The row with only the cells that its record does not hold, in this column or another. */
function withoutKept(layout: Layout, row: Row, kind: Kind): Row {
  const used = unlessRefused(() => readRecord(layout, [row], kind, undefined).used);
  const isKept = (index: number): boolean => used?.has(index) ?? layout.fields[index] !== undefined;
  const kept = row.cells.filter((_, index) => isKept(index)).map((cell) => ` ${wordsOf(cell).join(' ')} `);
  const isCopy = (cell: string): boolean =>
    cell
      .split(/[,\n()<>]/)
      .every((piece) =>
        kept.some((text) => text.includes(` ${wordsOf(piece).join(' ')} `) || !piece.trim()),
      ) ||
    (wordsOf(cell).length > 3 &&
      !cell.includes('@') &&
      SHAPES.words(cell) &&
      wordsOf(cell).every((word) => kept.some((text) => text.includes(` ${word} `))));
  return {
    ...row,
    cells: row.cells.map((cell, index) => (!cell || isKept(index) || isCopy(cell) ? '' : cell)),
  };
}

function guessField(title: string, values: readonly string[], kind: Kind): string | undefined {
  if (values.length === 0 || mostly(values, 'flag')) return undefined;
  // A column of odds and ends is worth a warning for some of them.
  const often = (test: (text: string) => boolean): boolean => 4 * values.filter(test).length >= values.length;
  const words = headerWords(title);
  const isOtherNumber =
    words.some(({ concept }) => concept === 'id' || concept === 'organization') ||
    OTHER_NUMBER.test(words.map(({ text }) => text).join(' '));
  const saysPhone = words.some(({ concept }) => concept === 'phone' || concept === 'mobile');
  if (often(SHAPES.email)) return 'email';
  if (
    often(
      (text) =>
        SHAPES.phone(text) && (saysPhone || (!isOtherNumber && !/^[1-9](\d{6,7}|\d{12,})$/.test(text))),
    )
  )
    return 'phone';
  if (often(SHAPES.street)) return 'line1';

  const meaning = meaningOf(title, kind.name);
  if (
    meaning?.section === 'address' &&
    !/^(label|primary|line1|country)$/.test(meaning.part) &&
    !mostly(values, 'status') &&
    !isOtherNumber
  )
    return meaning.part;
  if (!isOtherNumber && mostly(values, 'postalCode')) return 'postalCode';
  if (/lang|sprache|idioma|locale|nationali|citizen|currency|birth|initial|\brep\b/i.test(title))
    return undefined;
  if (mostly(values, (text) => text.length > 3 && SHAPES.country(text))) return 'country';
  if (mostly(values, 'state')) return 'region';
  return mostly(values, (text) => /^([A-Z]{2}|USA)$/.test(text) && SHAPES.country(text))
    ? 'country'
    : undefined;
}

/** The flag as it can be pasted into a shell. A header is found without its punctuation, so the risky signs can go. */
function flag(title: string, field: string): string {
  return `--map "${title.replace(/["$`\\!%\p{Cc}]/gu, ' ').trim()}=${field}"`;
}
