const BETWEEN_PHONES = /\s*(?:[,;|\n]|\s(?:or|and|oder|und|ou|et|o|y|&)\s)\s*/i;
const NAMED_PHONE = /(\p{L}+)\.?:\s*([+(\d][^:]*?)[\s,;/|]*(?=\p{L}+\.?:|$)/gu;
const SHORTEST_PHONE = 7;
const LONGEST_PHONE = 15;
/** A longer cell is no list of phones or emails, and is refused as it is. */
const LONGEST_LIST = 1000;

const digitsIn = (text: string): number => text.replace(/\D/g, '').length;
const areWhole = (pieces: readonly string[]): boolean =>
  pieces.every((piece) => digitsIn(piece) >= SHORTEST_PHONE);

/** The numbers in a cell, with any word that names one, as in "Phone: … Mobile: …". */
export function phonesIn(cell: string): { readonly number: string; readonly name?: string }[] {
  if (cell.length > LONGEST_LIST) return [{ number: cell }];
  const named = /^\p{L}+\.?:/u.test(cell) ? [...cell.matchAll(NAMED_PHONE)] : [];
  if (named.map(([all]) => all).join('') === cell && areWhole(named.map(([, , number]) => number)))
    return named.map(([, name, number]) => ({ number, name }));
  const listed = cell.split(BETWEEN_PHONES).filter(Boolean);
  return (listed.length > 0 && areWhole(listed) ? listed : [cell])
    .flatMap(sideBySide)
    .map((number) => ({ number }));
}

/** A slash or a space also stands inside one number, as in 030/5550101, so the digits must be too many for one. */
function sideBySide(text: string): string[] {
  const digits = digitsIn(text);
  if (digits < 2 * SHORTEST_PHONE) return [text];
  const isTooLong = digitsIn(text.replace(/^00|\(0\)/g, '')) > LONGEST_PHONE;
  for (const separator of [/\s+\/\s+/, /\s*\/\s*/, /\s+(?=\+)/]) {
    const pieces = text.split(separator);
    const areAlike = pieces.every((piece) => piece.length === pieces[0].length) && !/^(\+|0)/.test(text);
    if (pieces.length > 1 && areWhole(pieces) && (isTooLong || areAlike)) return pieces;
  }
  const halves = [...text.matchAll(/\s+/g)]
    .map(({ index }) => [text.slice(0, index), text.slice(index).trim()])
    .find(([first, second]) => first.replace(/\d/g, '0') === second.replace(/\d/g, '0'));
  return isTooLong && halves ? halves : [text];
}

/** The addresses in a cell, without `mailto:` and the name in `Ada <ada@example.com>`. */
export function emailsIn(cell: string): string[] {
  if (cell.length > LONGEST_LIST || !/[\s,;|<:/]/.test(cell)) return [cell];
  const pieces = cell
    .replace(/(?:"[^"]*"\s*|[^<>@,;"]*)<([^<>\s]+@[^<>\s]+)>/g, ' $1 ')
    .replace(/\bmailto:/gi, '')
    .replace(/(@[^\s@/]+)\s*\//g, '$1 ')
    .split(/[\s,;|]+/)
    .filter(Boolean);
  return pieces.length > 0 && pieces.every((piece) => /^[^@"]+@[^@]+$/.test(piece)) ? pieces : [cell];
}
