import type { QueryRunner } from 'typeorm';
import { closeWindow } from '../../domain/changes/windows';
import { ConflictError, NotLoadedError } from '../../domain/errors';
import { merged } from '../../domain/shape/imprints';
import { keyText } from '../../domain/shape/keys';
import type { Values } from '../../domain/shape/property-bags';
import type { CollectionShape, PartShape } from '../../domain/shape/shape';
import { equalValues } from '../../domain/shape/values';
import { isInstance } from '../../domain/shape/variants';
import type { CollectionState } from '../../domain/state/collection-state';
import type { EntityState } from '../../domain/state/entity-state';
import { storedKey } from '../../domain/state/home';
import { isKnown, partsOf } from '../../domain/state/parts';
import { showCollection } from '../../domain/state/public-name';
import { addLoaded } from '../../domain/state/tracking';
import { stateOf } from '../../mapping/shape-of';
import { columnName, type Table } from '../../schema/table';
import { refuseOtherDatabase } from '../context/origins';
import { keyParameter } from './keys';
import { loadRoots } from './loader';
import { planFor, type Loadable } from './select-plan';

type Wanted = ReadonlySet<CollectionShape | PartShape>;

/**
 * Loads what stored roots lack, or have only in part, with one statement. It is refused if a root has moved on
 * to another version, and, unless `forRemoval`, if a collection was changed while part of it was missing.
 */
export async function loadLate(
  runner: QueryRunner,
  table: Table,
  roots: readonly EntityState[],
  links: ReadonlySet<Loadable>,
  forRemoval = false,
): Promise<void> {
  for (const root of roots) refuseOtherDatabase(root, table);
  const plan = planFor(table, links, false);
  const sql = `SELECT ${plan.selectList} FROM ${table.name} t0 ${plan.typesJoin} WHERE t0.${columnName(table.key)} = ANY($1)`;
  const keys = roots.map((root) => keyParameter(table, storedKey(root)));
  const copies = (await loadRoots(runner, plan, { sql, parameters: [keys] })).map(stateOf);
  const byKey = new Map(copies.map((copy) => [keyText(table.shape, copy.key), copy]));
  const wanted = new Set([...links].map((link) => link.shape));

  const pairs = roots.flatMap((root) => pairRoots(root, byKey.get(keyText(table.shape, storedKey(root)))));
  for (const [root, copy] of pairs) {
    graftParts(root, copy, wanted);
    graft(root, copy, wanted, forRemoval);
  }
}

/** Gives an item the collections that a fresh copy of it was loaded with. */
export function takeCollections(item: EntityState, copy: EntityState, links: ReadonlySet<Loadable>): void {
  graft(item, copy, new Set([...links].map((link) => link.shape)), false);
}

export function staleError(root: EntityState): ConflictError {
  return new ConflictError(
    `${root.label} was changed or removed by another writer after version ${String(root.storedVersion)} ` +
      `was loaded. Reload it and make the change again, or use aggregates().modify().`,
  );
}

/** Checks every version before anything is changed. */
function pairRoots(root: EntityState, copy: EntityState | undefined): [EntityState, EntityState][] {
  if (copy?.shape !== root.shape || copy.version !== root.storedVersion) throw staleError(root);
  const copies = partsOf(copy);
  const parts = partsOf(root).flatMap((part) => {
    const match = copies.find((other) => other.partOf?.part === part.partOf?.part);
    return match && part.stored && match.hasKey(part.key) ? pairRoots(part, match) : [];
  });
  return [[root, copy], ...parts];
}

function graftParts(root: EntityState, copy: EntityState, wanted: Wanted): void {
  for (const part of root.shape.parts) {
    const { property } = part;
    if (!wanted.has(part) || !root.stored || isKnown(part, root.stored.values)) continue;
    // TypeORM's `query` strategy sets the field after the load event, which looks the same as an assignment.
    const [present, fresh] = [root.entity[property], copy.entity[property]] as (object | null | undefined)[];
    const isSame =
      isInstance(part.shape, present) &&
      fresh &&
      stateOf(present).stored &&
      stateOf(present).hasKey(stateOf(fresh).key);
    const loaded = isSame ? present : fresh;
    if (present === root.stored.values[property]) root.entity[property] = loaded;
    root.stored = { ...root.stored, values: merged(root.stored.values, { [property]: loaded }) };
    if (loaded) stateOf(loaded).partOf = { owner: root, part };
  }
}

function graft(state: EntityState, copy: EntityState, wanted: Wanted, forRemoval: boolean): void {
  state.collections.forEach((collection, index) => {
    const source = copy.collections[index];
    if (!source.loaded) return;
    const { item: shape } = collection.shape;
    const known = new Map(
      collection.stored.map((item) => [keyText(shape, storedKey(item) ?? item.key), item]),
    );
    const missing: EntityState[] = [];
    const thin: [EntityState, Values][] = [];
    for (const item of source.stored) {
      const match = known.get(keyText(shape, item.key));
      if (!match) missing.push(item);
      else if (collection.shape.isLinks) continue;
      else if (lacksColumns(collection, match, item)) thin.push([match, item.current]);
      if (match) graft(match, item, wanted, forRemoval);
    }

    if (!wanted.has(collection.shape) || (collection.loaded && collection.whole)) return;
    const isPartial = missing.length > 0 || thin.length > 0;
    if (isPartial && !forRemoval && isChanged(collection)) {
      throw new NotLoadedError(
        `${collection.label} was loaded only in part, so a change to it cannot be checked. ` +
          `Load the root through aggregates() and make the change there.`,
      );
    }
    for (const [item, values] of thin) {
      item.stored = { values, holder: collection };
      item.restore(values);
    }
    if (collection.isWindow && !collection.loaded) closeWindow(collection, missing);
    else if (!collection.loaded || missing.length > 0) addLoaded(collection, missing);
    showCollection(collection);
    collection.whole = true;
  });
}

/** A column that a select left out is `undefined`, or has the value that the constructor gave it. */
function lacksColumns({ shape }: CollectionState, item: EntityState, copy: EntityState): boolean {
  const values = item.stored?.values ?? {};
  const ruled = shape.rules.flatMap((rule) => rule.properties);
  return item.shape.fields.some(
    ({ property, kind }) =>
      kind === 'value' &&
      (ruled.includes(property)
        ? !equalValues(values[property], copy.current[property])
        : values[property] === undefined && copy.current[property] !== undefined),
  );
}

function isChanged(collection: CollectionState): boolean {
  if (!collection.loaded) return false;
  const { members, stored } = collection;
  return (
    members.length !== stored.length ||
    members.some(
      (item) => item.stored?.holder !== collection || !equalValues(item.values, item.stored.values),
    )
  );
}
