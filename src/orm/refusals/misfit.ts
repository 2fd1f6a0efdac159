import { type Column, typeOf } from '../../schema/table';

const TEXT_TYPES = ['text', 'character varying', 'character'];

/**
 * The cell that the server refused for its type or length. Its report names neither row nor column, but does quote
 * a value that it could not read. Each row ends with the values of `columns`.
 */
export function findMisfit(
  columns: readonly Column[],
  rows: readonly (readonly unknown[])[],
  { isTooLong, message }: { readonly isTooLong: boolean; readonly message: string },
): { readonly column: Column; readonly index: number } | undefined {
  const suspects = columns.flatMap((column, at) => {
    if (TEXT_TYPES.includes(typeOf(column)) !== isTooLong) return [];
    const index = rows.findIndex((row) => {
      const value = row[row.length - columns.length + at];
      if (typeof value !== 'string' && typeof value !== 'number') return false;
      return isTooLong ? isLongerThan(column, `${value}`) : message.includes(`"${value}"`);
    });
    return index < 0 ? [] : [{ column, index }];
  });
  // The quoted value may be right for one column and wrong for another.
  return isTooLong || suspects.length === 1 ? suspects[0] : undefined;
}

/** PostgreSQL counts code points, and drops the spaces past the limit. */
function isLongerThan({ length }: Column, text: string): boolean {
  return length !== '' && [...text].slice(Number(length)).some((character) => character !== ' ');
}
