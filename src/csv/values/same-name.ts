import { wordsOf } from './text';

const LEGAL_FORMS =
  /^(ltd|limited|inc|incorporated|llc|llp|plc|corp|corporation|co|company|pty|gmbh|ag|kg|ug|sa|sas|sarl|sl|bv|the|and)$/;
const TITLES = /^(mr|mrs|ms|miss|mx|dr|prof|herr|frau|mme|mlle|sra)$/;
const GENERATIONS = /^(jr|junior|sr|senior|ii|iii|iv|\d+)$/;

/**
 * Whether two records with one id may be one person or firm. One shared word is not enough, since a family shares a
 * surname. But a name that changed, as at a marriage, is believed where the first name and a contact detail agree.
 */
export function couldBeSameName(a: string, b: string, sharesDetail: boolean): boolean {
  const [fewer, more] = [a, b].map(namesIn).sort((x, y) => x.length - y.length);
  if (fewer.length === 0) return a.trim() === b.trim();
  const only = (pattern: RegExp, name: string): string =>
    wordsOf(name)
      .filter((word) => pattern.test(word))
      .join();
  if (only(GENERATIONS, a) !== only(GENERATIONS, b)) return false;
  if (fewer.length === 1 && only(TITLES, a) && only(TITLES, b) && only(TITLES, a) !== only(TITLES, b))
    return false;
  if (fewer.join('') === more.join('')) return true;

  const left = [...more];
  const take = (word: string): boolean => {
    const isInitial = (other: string): boolean =>
      Math.min(word.length, other.length) === 1 && word[0] === other[0];
    const at = left.includes(word) ? left.indexOf(word) : left.findIndex(isInitial);
    return at >= 0 && left.splice(at, 1).length > 0;
  };
  const hasWholeWord = fewer.some((word) => word.length > 1 && more.includes(word));
  if (fewer.length > 1 && hasWholeWord && fewer.toSorted((x, y) => y.length - x.length).every(take))
    return true;

  const given = fewer.slice(0, Math.max(1, fewer.length - 1));
  return sharesDetail && !`${a}${b}`.includes(',') && given.every((word, index) => word === more[index]);
}

function namesIn(name: string): string[] {
  const words = wordsOf(name.replace(/(?<=\b\p{L})\.(?=\p{L}\b)|['’]/gu, ''));
  const telling = words.filter((word) => !LEGAL_FORMS.test(word) && !TITLES.test(word));
  return telling.length > 0 ? telling : words;
}
