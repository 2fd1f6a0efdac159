import { keyOf } from '../shape/keys';
import type { EntityState } from './entity-state';

/** The root that an item is, or was, stored under. */
export function homeOf(state: EntityState): EntityState | undefined {
  const owner = state.stored?.holder?.owner;
  return owner ? (homeOf(owner) ?? owner) : state.home;
}

/** Whether an item may be under this root: it is new, it is at home there, or it has been adopted. */
export function mayLiveIn(state: EntityState, root: EntityState): boolean {
  const home = homeOf(state);
  return !home || home === root || home === state.adoptedFrom;
}

/** The root that holds an item which has left its home, where one does. */
export function adopterOf({ root }: EntityState): EntityState | undefined {
  return root.shape.isRoot && !root.isItem ? root : undefined;
}

export function storedKey({ stored, shape }: EntityState): unknown {
  return stored && keyOf(shape, stored.values);
}
