import { LIMITS } from './limits';

/** Zero-width spaces, soft hyphens, direction marks, joiners, selectors and their like. Duplicate keys ignore them all. */
export const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;

/** The letters of the scripts that are spelled with joiners. */
const JOINING = String.raw`[[\p{L}\p{M}]--[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\u0300-\u036f\p{DI}]]`;

/** Those that change how their neighbours are drawn, and so can be seen after all. */
const SHAPING = [
  String.raw`(?<=${JOINING})[\u200c\u200d](?=${JOINING})`,
  // After a virama, a joiner shapes the last letter of a word too.
  String.raw`(?<=[\u094d\u09cd\u0d4d\u0dca])[\u200c\u200d]`,
  String.raw`(?<=[\p{Extended_Pictographic}\p{Emoji_Modifier}]\ufe0f?)\u200d(?=\p{Extended_Pictographic})`,
  String.raw`(?<=[\p{Extended_Pictographic}\p{sc=Han}])\p{Variation_Selector}|\ufe0f(?=\u20e3)`,
  String.raw`(?<=\p{sc=Mongolian})[\u180b-\u180f]`,
  String.raw`(?<=\u{1f3f4})[\u{e0020}-\u{e007e}]{1,7}\u{e007f}`,
];
const UNSEEN = new RegExp(String.raw`(${SHAPING.join('|')})|\p{DI}`, 'gv');

/**
 * Removes the characters that nobody can see. A Persian name or an emoji keeps the joiners that it is spelled with.
 * Enough of them to fill a line is no accident of pasting, and is left to be refused for its length.
 */
export function withoutInvisible(text: string): string {
  const count = text.match(INVISIBLE)?.length ?? 0;
  return count === 0 || count >= LIMITS.line ? text : text.replace(UNSEEN, '$1');
}
