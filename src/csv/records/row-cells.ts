import { refusal } from '../../domain/errors';
import type { Slot } from '../columns/column';
import type { Layout } from '../columns/layout';
import type { Row } from '../file/rows';
import { damageOf, meansNothing, unprotect } from '../values/cells';
import { type Expected, isPlaceholder } from '../values/placeholders';
import { quoted } from '../values/text';

/** A value, and the column that it came from. */
export interface Cell {
  readonly text: string;
  readonly column: number;
}

export type Parts = Partial<Record<string, Cell>>;

const CODES = ['reference', 'postalCode'];
/** The letters of number plates, which European address lists still use. */
const COUNTRY_LETTERS = new Map(
  Object.entries({ A: 'AT', B: 'BE', D: 'DE', E: 'ES', F: 'FR', I: 'IT', L: 'LU' }),
);

/** The values that a row has for a slot. It refuses one that was damaged on its way here. */
export function partsOf(layout: Layout, slot: Slot, row: Row): Parts {
  const parts: Parts = {};
  for (const [part, columns] of slot.columns) {
    const column = columns.find((at) => textOf(layout, slot, part, row.cells[at]));
    if (column === undefined) continue;
    const cell = plainId(part, row.cells[column]);
    const damage = damageOf(cell, isCode(slot, part));
    if (damage)
      throw refusal(
        'input',
        layout.titles[column],
        damage.includes(cell) ? damage : `${quoted(cell)} ${damage}`,
      );
    parts[part] = { text: textOf(layout, slot, part, cell), column };
  }
  return parts;
}

/** The same for one part, as text, and whatever state it is in. */
export function peek(layout: Layout, slot: Slot | undefined, part: string, { cells }: Row): string {
  const texts = slot?.columns.get(part)?.map((at) => textOf(layout, slot, part, cells[at]));
  return texts?.find(Boolean) ?? '';
}

/** One set of parts for each of the values that Google joins with ` ::: `. Only the first can be the primary. */
export function itemsOf(layout: Layout, slot: Slot, row: Row): Parts[] {
  const parts = partsOf(layout, slot, row);
  const entries = Object.entries(parts) as [string, Cell][];
  if (!layout.isGoogle) return entries.length > 0 ? [parts] : [];
  const count = Math.max(0, ...entries.map(([, { text }]) => text.split(':::').length));
  return Array.from({ length: count }, (_, index) => {
    const pieces = entries.map(([part, { text, column }]): [string, Cell] => {
      const isShared = index > 0 && part === 'label' && !text.includes(':::');
      return [
        part,
        { text: isShared ? text.replace(/^\*\s*/, '') : (text.split(':::')[index]?.trim() ?? ''), column },
      ];
    });
    return Object.fromEntries(pieces.filter(([, { text }]) => text));
  });
}

function textOf({ isExport }: Layout, slot: Slot, part: string, cell: string | undefined): string {
  if (!cell) return '';
  const expected = expectedOf(part);
  if (expected !== 'name' && meansNothing(cell)) return '';
  const text = unprotect(plainId(part, cell), isCode(slot, part));
  if (!isExport && isPlaceholder(text, expected)) return '';
  return (part === 'country' && COUNTRY_LETTERS.get(text)) || text;
}

/** Data tools write the id 12 as 12.0. A postal code or phone number written so may have lost a leading zero. */
function plainId(part: string, cell: string): string {
  return part === 'reference' ? cell.replace(/^([1-9]\d*)\.0$/, '$1') : cell;
}

function isCode({ section }: Slot, part: string): boolean {
  return CODES.includes(part) || (section === 'phone' && part === 'value');
}

function expectedOf(part: string): Expected {
  if (part.endsWith('ame')) return 'name';
  if (part === 'country' || part === 'region' || part === 'reference') return 'code';
  return part === 'value' ? 'contact' : 'text';
}
