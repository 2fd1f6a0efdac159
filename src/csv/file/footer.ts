import type { Row } from './rows';

/** A footer has at most this many rows. */
export const FOOTER_ROWS = 20;

const SMALL_PRINT = new RegExp(
  [
    '©|^copyright\\b|all rights reserved|^confidential\\b|do not distribute|^end of (report|file|list)',
    '^(report )?(generated|exported|printed|created|run) (by|on|at|from|with)\\b|^(generated|exported|printed)\\b.*\\d',
    '^(erstellt|generiert|exportiert|gedruckt) (von|am)\\b|^(généré|exporté|imprimé) (par|le)\\b',
    '^(generado|exportado|impreso) (por|el)\\b|^(page|seite|página) \\d',
    '^\\(?\\d[\\d,.]* (records?|rows?|contacts?|customers?|datensätze|zeilen|lignes|enregistrements|registros|filas)\\b',
    '^(\\p{L}+, )?(\\p{L}+\\.? \\d\\d?,|\\d\\d? \\p{L}+) \\d{4},? \\d\\d?:\\d\\d|^\\d{1,4}[-/.]\\d\\d?[-/.]\\d{1,4},? \\d\\d?:\\d\\d',
  ].join('|'),
  'iu',
);
const TOTAL =
  /^(grand )?(totals?|sum|count|summe|gesamt(summe)?|anzahl)( (records|rows|contacts|customers|général|general))?:?\s*(\(?\d[\d,.]*( \p{L}+)?\)?)?$/iu;
const AMOUNT = /^[-(]?\p{Sc}?\s?\d{1,6}([.,\s]\d{3})*([.,]\d\d?)?\s?\p{Sc}?\)?$/u;

/**
 * The lines that a report prints below its table, among a file's last rows. They begin with small print or a
 * total, or after an empty line with such a line further down, since one name alone may be a record.
 */
export function footerOf(last: readonly Row[], width: number): Row[] {
  const texts = ({ cells }: Row): string[] => cells.filter(Boolean);
  const isTotal = (row: Row): boolean =>
    TOTAL.test(texts(row)[0]) && texts(row).every((text, index) => index === 0 || AMOUNT.test(text));
  // A comma in a line of small print splits it, where the exporter did not quote it.
  const isNotice = (row: Row): boolean =>
    (texts(row).length === 1 || (row.cells.length < width && !row.cells.includes(''))) &&
    SMALL_PRINT.test(texts(row).join(', '));
  const isSign = (row: Row): boolean => isNotice(row) || (width > 1 && isTotal(row));

  const tail = last.slice(last.findLastIndex((row) => !isSign(row) && texts(row).length > 1) + 1);
  const sign = tail.findIndex(isSign);
  if (sign < 0) return [];
  const gap = tail.findLastIndex((row, index) => index <= sign && row.followsGap);
  if (gap >= 0) return tail.slice(gap);
  return tail.slice(tail.findLastIndex((row) => !isSign(row)) + 1);
}
