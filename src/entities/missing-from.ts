import type { ContactItem } from './contact-item';

/** The items of `theirs` that have no duplicate in `ours`, as input. They claim the primary only if ours has none. */
export function missingFrom<Item extends ContactItem>(
  ours: readonly Item[],
  theirs: readonly Item[],
): Item[] {
  const known = new Set(ours.map((item) => item.duplicateKey));
  return theirs
    .filter((item) => !known.has(item.duplicateKey) && known.add(item.duplicateKey))
    .map((item) => ({ ...item, id: undefined, isPrimary: item.isPrimary && ours.length === 0 }));
}
