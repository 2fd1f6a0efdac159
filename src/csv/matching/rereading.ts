import { countryCode } from '../../entities/fields/country';
import type { Row } from '../file/rows';
import { isPlaceholder } from '../values/placeholders';
import { phonesIn } from '../values/several';
import { wordsOf } from '../values/text';
import type { Details } from './item-lists';

const spaced = (text: string): string => ` ${wordsOf(text).join(' ')} `;

/** Tells which stored addresses or phones are the same as a row's, only read with more or less understanding. */
export class Rereading {
  private readonly texts: readonly string[];
  private readonly cells: ReadonlySet<string>;
  private readonly words: ReadonlySet<string>;

  constructor(
    private readonly fields: readonly string[],
    private readonly inputs: readonly Details[],
    rows: readonly Row[],
  ) {
    this.texts = rows.flatMap(({ cells }) => cells.flatMap((cell) => cell.split(':::')));
    this.words = new Set(['PO Box', ...this.texts].flatMap(wordsOf));
    this.cells = new Set(
      this.texts.flatMap((text) => [text, `PO Box ${text}`, ...this.split(text)]).map(spaced),
    );
  }

  /** A quick first test, since a record may have thousands of items: another street or number is another item. */
  mayRelate(item: Details, input: Details): boolean {
    const [stored, given] = [item, input].map(
      (one) => Reflect.get(one, this.fields[0]) as string | null | undefined,
    );
    return !stored || !given || wordsOf(stored).every((word) => this.words.has(word));
  }

  /** The stored items that `input` can replace with no text lost, the closest first. */
  earlierFormsOf<Item extends Details>(input: Details, stored: readonly Item[]): Item[] {
    const closeness = (item: Details): number =>
      this.piecesOf(item).reduce(
        (sum, piece, index) => sum + (this.holds(input, piece) ? 2 ** -index : 0),
        0,
      );
    return stored
      .filter((item) => this.lacksOnly(item, input) || (this.isMisread(item) && closeness(item) >= 1))
      .sort((a, b) => closeness(b) - closeness(a));
  }

  /** Whether both have the same street, and `input` has other cells of the row for all else that `item` has. */
  isRemapped(item: Details, input: Details): boolean {
    const pieces = this.piecesOf(item);
    return (
      pieces[0] === this.piecesOf(input)[0] &&
      pieces.every((piece) => this.cells.has(piece)) &&
      this.fields.every((field) => !Reflect.get(item, field) || Reflect.get(input, field))
    );
  }

  /** Whether a stored item has all of `input`, and more that an earlier import with a better map found. */
  isFullerForm(item: Details, input: Details): boolean {
    if (this.isMisread(item)) return false;
    if (this.lacksOnly(input, item)) return true;

    return (
      this.isWithin(input, item) &&
      this.piecesOf(item).every((piece) => wordsOf(piece).every((word) => this.words.has(word)))
    );
  }

  isWithin(item: Details, other: Details): boolean {
    return this.piecesOf(item).every((piece) => this.holds(other, piece));
  }

  /** Format 1 read the country "N/A" as Namibia. */
  isFromPlaceholder(country: string | null | undefined): boolean {
    return this.texts.some((text) => isPlaceholder(text, 'code') && countryCode(text) === country);
  }

  /** Whether `item` is `other` with some fields left empty, whatever their countries. */
  private lacksOnly(item: Details, other: Details): boolean {
    const agree = (a: unknown, b: unknown): boolean =>
      typeof a !== 'string' || (typeof b === 'string' && spaced(a) === spaced(b));
    return (
      this.fields.every((field) => agree(Reflect.get(item, field), Reflect.get(other, field))) &&
      (!other.label || agree(item.label, other.label))
    );
  }

  /** Whether all of an item came from these rows' cells, and all of it is in their inputs now. */
  private isMisread(item: Details): boolean {
    return this.piecesOf(item).every(
      (piece) => this.cells.has(piece) && this.inputs.some((input) => this.holds(input, piece)),
    );
  }

  private holds(item: Details, piece: string): boolean {
    return this.valuesOf(item).some((value) => spaced(value).includes(piece));
  }

  private piecesOf(item: Details): string[] {
    return this.valuesOf(item)
      .flatMap((value) => this.split(value))
      .filter((piece) => piece && !isPlaceholder(piece, 'code'))
      .map(spaced);
  }

  private split(text: string): string[] {
    return this.fields.includes('number')
      ? phonesIn(text.trim()).map(({ number }) => number)
      : text.split(',').map((piece) => piece.trim());
  }

  private valuesOf(item: Details): string[] {
    return this.fields
      .map((field): unknown => Reflect.get(item, field))
      .filter((value) => typeof value === 'string');
  }
}
