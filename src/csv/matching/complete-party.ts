import { extraOf, type Kind } from '../contact-record';
import { wordsOf } from '../values/text';
import { completeList } from './complete-list';
import type { Entry } from './entry';
import { itemLists } from './item-lists';
import type { Match } from './matcher';

/** Gives a stored owner what it lacks of an entry, all or none of it. What a person entered is not overwritten. */
export function completeParty(match: Match, entry: Entry, kind: Kind, mayTakeReference: boolean): void {
  const { party } = match;
  const { record } = entry.reading;
  const { extra } = kind;
  const changes = {
    ...(match.isReread && party.version === 1 && isBetterName(party.name, entry) && { name: record.name }),
    ...(mayTakeReference && match.isReread && !party.reference && { reference: record.reference }),
    ...(extra && record[extra] && !extraOf(party, kind) && { [extra]: record[extra] }),
  };
  party.atomically(() => {
    if (Object.keys(changes).length > 0) party.change(changes);
    for (const list of itemLists(party.contactInfo, record)) completeList(list, match, entry);
  });
}

/** The stored name came from this row, and the new one is not just a part of it. */
function isBetterName(stored: string, { rows, party }: Entry): boolean {
  if (stored === party.name) return false;
  const isWithin = (name: string, text: string): boolean =>
    wordsOf(name).every((word) => wordsOf(text).includes(word));
  return isWithin(stored, rows[0].cells.join(' ')) && !isWithin(party.name, stored);
}
