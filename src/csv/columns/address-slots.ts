import { mostly } from '../values/shapes';
import { type Column, groupBy, placeOf, precedence, type Slot, slotOf } from './column';

const isLine = ({ part }: Column): boolean => /^line\d+$/.test(part);
const isDetail = ({ part }: Column): boolean => part === 'label' || part === 'primary';
const hasStreet = (group: readonly Column[]): boolean =>
  group.some(({ part }) => part === 'line1' || part === 'formatted');

/** What tells one address's columns from another's. It is empty for a bare "City". */
function nameOf({ label, prefix, concepts, number = 1 }: Column): string {
  const order = concepts.has('secondary') ? 'secondary' : concepts.has('primary') ? 'primary' : '';
  return [label, prefix, order, number > 1 && number].filter(Boolean).join(' ');
}

/** Sorts the columns into addresses, the primary first. */
export function addressSlots(all: readonly Column[]): Slot[] {
  const columns = all.filter(({ section }) => section === 'address');
  const groups = groupBy(
    columns.map((column) => numbered(column, columns)),
    nameOf,
  )
    .filter(isBelievable)
    .flatMap(splitRepeats);
  const order = (group: readonly Column[]): number =>
    group.some(({ concepts }) => concepts.has('primary')) ? -1 : Math.max(...group.map(precedence));

  return joinHalves(groups)
    .filter((group) => !group.every(isDetail))
    .sort((a, b) => order(a) - order(b))
    .map((group) => slotOf(group, group.find(({ label }) => label)?.label));
}

/** "Address 2" is a second line, but beside "City 2" a second address. */
function numbered(column: Column, all: readonly Column[]): Column {
  if (
    !isLine(column) ||
    column.number !== undefined ||
    column.concepts.has('line2') ||
    column.concepts.has('line')
  )
    return column;
  const number = Number(column.part.slice('line'.length));
  const second = { ...column, part: 'line1', number };
  const hasPlace = all.some(
    (other) => /^(city|postalCode)$/.test(other.part) && nameOf(other) === nameOf(second),
  );
  const hasOwnStreet = all.some((other) => other.part === 'line1' && nameOf(other) === nameOf(second));
  return number > 1 && hasPlace && !hasOwnStreet ? second : column;
}

/** One column with unknown words, such as "Sales Region", is no address, and nor is a lone "Billing Code". */
function isBelievable(group: readonly Column[]): boolean {
  const [{ prefix, part, concepts, values, isMapped }] = group;
  if (group.length === 1 && part === 'postalCode' && !concepts.has('postalCode'))
    return isMapped || mostly(values, 'postalCode');
  if (!prefix) return true;
  const parts = new Set(group.map((column) => column.part));
  return (
    (parts.size > 1 && ['line1', 'city', 'postalCode'].some((needed) => parts.has(needed))) ||
    (part === 'line1' && mostly(values, 'street'))
  );
}

/** A header that comes again, as in "Street, City, Street, City", begins another address. */
function splitRepeats(group: readonly Column[]): Column[][] {
  const same = (a: Column, b: Column): boolean =>
    a.part === b.part && !a.isMapped && !b.isMapped && [...a.concepts].join() === [...b.concepts].join();
  const repeated = group.filter((column) =>
    group.some((other) => other.index < column.index && same(column, other)),
  );
  const isAnother = repeated.some(({ part }) => part === 'line1') && repeated.length > 1;
  if (!isAnother) return [[...group]];
  return [group.filter((column) => !repeated.includes(column)), ...splitRepeats(repeated)];
}

/** Gives a bare "City" to the "Mailing Address" before it, and a "Mailing City" to a bare "Address". */
function joinHalves(groups: readonly Column[][]): Column[][] {
  const streets = groups.filter(hasStreet).map((group) => ({ own: group, joined: [...group] }));
  const rest = groups
    .filter((group) => !hasStreet(group))
    .map((group) =>
      group.filter((column) => {
        const fitting = streets.filter(({ own }) => fits(column, group, own));
        const street = fitting.findLast(({ own }) => own[0].index < column.index) ?? fitting[0];
        street?.joined.push(column);
        return !street;
      }),
    );
  // Beside whole addresses, one bare column is something else, such as the room that Outlook calls "Ort".
  const isStray = (group: readonly Column[]): boolean =>
    streets.length > 1 &&
    !group.some((column) => column.isMapped || nameOf(column)) &&
    group.filter(({ part }) => part !== 'poBox').length < 2;
  return [
    ...streets.map(({ joined }) => joined),
    ...rest.filter((group) => group.length > 0 && !isStray(group)),
  ].sort((a, b) => a[0].index - b[0].index);
}

function fits(column: Column, group: readonly Column[], street: readonly Column[]): boolean {
  const lacks = ({ part }: Column): boolean => !street.some((other) => other.part === part);
  if (!nameOf(column))
    return (
      lacks(column) &&
      !(
        column.part === 'poBox' &&
        street.some(({ part }) => part === 'city') &&
        !column.isMapped &&
        group.length > 1
      )
    );
  const isSamePlace = column.label !== undefined && placeOf(column.label) === placeOf(street[0].label);
  const isBareStreet =
    !nameOf(street[0]) && !street.some(({ part }) => part === 'city' || part === 'postalCode');
  return (
    (isSamePlace || isBareStreet) && (column.number ?? 1) === (street[0].number ?? 1) && group.every(lacks)
  );
}
