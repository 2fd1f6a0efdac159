import { keepersOf } from '../rules/keepers';
import type { Lookup } from '../rules/rule-definition';
import type { CollectionState } from '../state/collection-state';
import type { EntityState } from '../state/entity-state';
import { comparator } from '../state/item-order';
import { journaled } from '../state/undo-journal';
import { inOrder, ownItems } from '../state/window';

/** What the rules must see before a window's changes can be finished and checked. */
export function lookupsFor(collection: CollectionState): Lookup[] {
  return keepersOf(collection).flatMap((keeper) => keeper.lookups?.() ?? []);
}

export function finishWindow(collection: CollectionState): void {
  journaled(() => keepersOf(collection).forEach((keeper) => keeper.finish?.()));
}

/** Makes a window the loaded collection, given all the stored items that it lacks. */
export function closeWindow(collection: CollectionState, missing: readonly EntityState[]): void {
  ownItems(collection, missing);
  if (collection.shape.isLarge) finishWindow(collection);
  collection.stored = collection.stored.toSorted(
    comparator(collection.shape, ({ stored }) => stored?.values ?? {}),
  );
  collection.fill(inOrder(collection));
}
