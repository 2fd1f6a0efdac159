import { homeOf } from '../changes/admission';
import { refusal } from '../errors';
import type { Values } from '../shape/property-bags';
import type { Field } from '../shape/shape';
import { equalField } from '../shape/values';
import type { CollectionState } from '../state/collection-state';
import type { EntityState } from '../state/entity-state';
import { pathOf } from '../state/path';
import { walk, walkStored } from '../state/walk';

/** A row to insert or update, as it was when the changes were captured. */
export interface RowChange {
  readonly state: EntityState;
  readonly holder: CollectionState | undefined;
  readonly values: Values;
  /** The fields that differ from the stored row. Empty for a new row. */
  readonly changed: readonly Field[];
}

/** How a root differs from what is stored. Later changes to the root leave this record alone. */
export interface PendingChanges {
  readonly root: EntityState;
  readonly inserts: readonly RowChange[];
  /** A stored root is always among these, since its version moves. */
  readonly updates: readonly RowChange[];
  readonly deletes: readonly EntityState[];
  /** The collections whose items changed, with the items they have now. */
  readonly collections: ReadonlyMap<CollectionState, readonly EntityState[]>;
}

const NO_FIELDS: readonly Field[] = [];

/** Returns `undefined` when there is nothing to write. */
export function pendingChanges(root: EntityState): PendingChanges | undefined {
  const inserts: RowChange[] = [];
  const updates: RowChange[] = [];
  const deletes: EntityState[] = [];
  const collections = new Map<CollectionState, readonly EntityState[]>();
  const touch = (collection: CollectionState | undefined): void => {
    if (collection && !collections.has(collection)) collections.set(collection, [...collection.members]);
  };

  walk(root, (state) => {
    const { stored, holder } = state;
    if (stored && stored.values === state.values && stored.holder === holder) return;
    const changed = stored ? changedFields(state, stored.values) : NO_FIELDS;
    if (stored && changed.length === 0 && stored.holder === holder) return;
    if (holder && (homeOf(state) ?? root) !== root) {
      throw refusal(
        'one-owner',
        pathOf(state),
        'was stored in another aggregate and cannot move; add a copy',
      );
    }
    (stored ? updates : inserts).push({ state, holder, values: state.snapshot(), changed });
    touch(holder);
    touch(stored?.holder);
  });
  walkStored(root, (state) => {
    if (state.root === root) return;
    deletes.push(state);
    touch(state.stored?.holder);
  });

  if (inserts.length + updates.length + deletes.length === 0) return undefined;
  if (root.stored && updates[0]?.state !== root) {
    updates.unshift({ state: root, holder: undefined, values: root.snapshot(), changed: NO_FIELDS });
  }
  return { root, inserts, updates, deletes, collections };
}

/** The changes that remove a root. */
export function removalOf(root: EntityState): PendingChanges {
  const deletes: EntityState[] = [];
  walkStored(root, (state) => deletes.push(state));
  return { root, inserts: [], updates: [], deletes, collections: new Map() };
}

/** As in TypeORM, `undefined` means "not loaded" and is never written. */
function changedFields(state: EntityState, stored: Values): Field[] {
  const { current } = state;
  return state.shape.fields.filter(
    (field) =>
      current[field.property] !== undefined &&
      !equalField(field, current[field.property], stored[field.property]),
  );
}
