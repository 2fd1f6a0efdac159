import { stringify } from 'csv-stringify/sync';

/** Without it, Excel reads UTF-8 as the machine's code page. */
export const BYTE_ORDER_MARK = '\ufeff';

/** Also quotes the other delimiters, since a spreadsheet may split on them and so expose a formula. */
export function csvLines(rows: readonly (readonly string[])[]): string {
  return stringify(rows as string[][], { record_delimiter: '\r\n', quoted_match: /[;\t\r\n]/ });
}
