/** The words and numbers of a text, without case or accents. */
export function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFKD')
      .toLowerCase()
      .replaceAll('ß', 'ss')
      .replace(/[\u0300-\u036f\p{Cf}]/gu, '')
      .match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? []
  );
}

/** Equal for texts that differ only in case, accents, spacing or punctuation. */
export function squash(text: string): string {
  return wordsOf(text).join('');
}

/** A value as a message shows it. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60).replace(/[\ud800-\udbff]$/, '')}…` : text);
}
