// Ids of format 1 were derived through `unprotect`, so what it returns is part of the data format.

/** A spreadsheet would run these as a formula. */
const FORMULA = /^[=+\-@＝＋－＠\t\r]/;
/** A spreadsheet would turn these into a number or a date. */
const NUMERIC = /^[\d(][\d\s().,/:+Ee-]*$/;
const HARMLESS_NUMBER = /^[1-9]\d{0,10}$/;
/** What database tools write for an empty value. */
const NOTHING = /^(NULL|\\N)$/;

/** Keeps a value text, in a spreadsheet and in the next import, with a leading apostrophe where it needs one. */
export function protect(value: string): string {
  const isRisky = FORMULA.test(value) || (NUMERIC.test(value) && !HARMLESS_NUMBER.test(value));
  return isRisky || value.startsWith("'") || looksLikeNoValue(value) ? `'${value}` : value;
}

/** The same for a cell as it was read, which must mean the same to the next import. */
export function protectCell(cell: string): string {
  const text = unprotect(cell, false);
  return cell.startsWith("'") || (looksLikeNoValue(text) && !FORMULA.test(text)) ? cell : protect(text);
}

function looksLikeNoValue(text: string): boolean {
  return meansNothing(text) || damageOf(text, true) !== undefined;
}

/** Undoes `protect`, and Excel's `="00123"`. An id, a postal code or a phone number `isCode`, and loses any apostrophe. */
export function unprotect(cell: string, isCode: boolean): string {
  if (cell.startsWith('=')) return /^="([^"]*)"$/.exec(cell)?.[1] ?? cell;
  if (!cell.startsWith("'")) return cell;
  const rest = cell.slice(1);
  return isCode || protect(rest) !== rest || NUMERIC.test(rest) ? rest : cell;
}

export function meansNothing(cell: string): boolean {
  return NOTHING.test(cell);
}

/** Says how a cell was damaged on its way here, if it was. A protected cell is taken as it is. */
export function damageOf(cell: string, isCode: boolean): string | undefined {
  if (cell.startsWith("'")) return undefined;
  if (cell.includes('\ufffd'))
    return 'has a character that was lost in a change of encoding; export the file again as UTF-8';
  if (/^#(NAME\?|VALUE!|REF!|NUM!|DIV\/0!|N\/A|ERROR!|#{3,})$/.test(cell))
    return `is the spreadsheet error ${cell}`;
  if (isCode && /^[+-]?\d([.,]\d+)?E\+\d+$|^\d{4,}[.,]0{1,2}$/i.test(cell)) {
    return `was turned into the number ${cell} by a spreadsheet; format the column as text and enter it again`;
  }
  return undefined;
}
