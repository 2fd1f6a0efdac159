import type { CollectionState } from './collection-state';
import type { EntityState } from './entity-state';
import { walkStored } from './walk';

/** Returns a stored root, and its items, to what the database holds. */
export function discardChanges(root: EntityState): void {
  const collections: CollectionState[] = [];
  walkStored(root, (state) => {
    if (state.stored) state.restore(state.values ? state.stored.values : knownValues(state));
    collections.push(...state.collections.filter((collection) => collection.loaded));
  });

  // An item that moved has to leave its new collection before the old one can take it back.
  for (const collection of collections) {
    for (const member of collection.stored) {
      const { holder } = member;
      if (holder && holder !== collection) holder.setMembers(holder.members.filter((m) => m !== member));
    }
  }
  for (const collection of collections) collection.setMembers([...collection.stored]);
}

/** A root loaded with TypeORM's listeners off has no stored value for most fields; those stay. */
function knownValues(root: EntityState): EntityState['current'] {
  return { ...root.snapshot(), ...root.stored?.values };
}
