import type { CollectionShape } from '../shape/shape';
import type { CollectionState } from '../state/collection-state';
import type { Keeper, RuleDefinition } from './rule-definition';

export function rulesOf({ rules }: CollectionShape): readonly RuleDefinition[] {
  return rules as readonly RuleDefinition[];
}

/** One keeper per rule, built on first use and then told of every change. */
export function keepersOf(collection: CollectionState): readonly Keeper[] {
  return (collection.watchers ??= newKeepers(collection)) as readonly Keeper[];
}

export function newKeepers(collection: CollectionState): readonly Keeper[] {
  const { members, shape } = collection;
  return rulesOf(shape).map((rule) => {
    const keeper = rule.keep(collection);
    if (keeper.enter) for (const member of members) keeper.enter(member);
    return keeper;
  });
}
