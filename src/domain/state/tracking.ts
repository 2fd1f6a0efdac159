import { refusal, UsageError } from '../errors';
import { hiddenSlot } from '../shape/hidden-slot';
import { withImprints } from '../shape/imprints';
import type { ColumnPath, Entity } from '../shape/property-bags';
import type { Shape } from '../shape/shape';
import { isObject } from '../shape/values';
import type { CollectionState } from './collection-state';
import { EntityState, StateLink, type Stored } from './entity-state';
import { comparator } from './item-order';
import { expose, guardCollectionFields } from './seal';
import { watchUnread } from './unread-columns';

/** How an entity was made from a row. */
export interface Hydration {
  readonly origin: object;
  /** The columns that the select left out. */
  readonly unread: readonly ColumnPath[];
}

/** Without this mark, an entity that was loaded and has no state yet would look new. */
export const Hydrated = hiddenSlot<Hydration>();

export function isInstance(shape: Shape, value: unknown): value is Entity {
  return isObject(value) && Object.getPrototypeOf(value) === shape.type.prototype;
}

/** Drops what a constructor put in the owned fields, which would pass for loaded data. */
export function clearOwned(shape: Shape, entity: Entity): void {
  if (StateLink.get(entity)) {
    StateLink.set(entity, undefined);
    for (const { property } of shape.collections) Reflect.deleteProperty(entity, property);
  }
  for (const { property } of shape.collections) if (entity[property]) entity[property] = undefined;
  for (const { property } of shape.parts) if (entity[property]) entity[property] = undefined;
}

/** The entity's state, which is made on first use. */
export function track(shape: Shape, entity: Entity): EntityState {
  const known = StateLink.get(entity);
  if (known) return known;
  if (Hydrated.get(entity)) {
    // Loaded with listeners off, so it may have changed since. Only the key and version count as known.
    const state = trackLoaded(shape, entity, false);
    state.stored = {
      values: { [shape.key.property]: state.key, version: entity.version },
      holder: undefined,
    };
    return state;
  }

  const state = new EntityState(shape, entity);
  for (const collection of state.collections) {
    const initial = (entity[collection.shape.property] ?? []) as readonly unknown[];
    collection.fill(initial.map((item) => initialItem(collection, item)));
  }
  guardCollectionFields(state);
  return state;
}

/** Takes an entity, and what its fields hold, as stored. */
export function trackLoaded(shape: Shape, entity: Entity, whole: boolean): EntityState {
  const known = StateLink.get(entity);
  if (known) return known;
  const state = newLoadedState(shape, entity);
  state.stored = { values: withImprints(shape, state.ownValues()), holder: undefined };
  for (const collection of state.collections) {
    const entities = entity[collection.shape.property];
    if (areItems(collection, entities)) fillLoaded(collection, entities, whole);
    // TypeORM's `query` load strategy assigns relations after the load event.
    else if (!whole) collection.receive = (late) => receive(collection, late);
  }
  guardCollectionFields(state);
  for (const part of shape.parts) {
    const owned = entity[part.property];
    if (isInstance(part.shape, owned)) trackLoaded(part.shape, owned, whole).partOf = { owner: state, part };
  }
  return state;
}

function newLoadedState(shape: Shape, entity: Entity): EntityState {
  const state = new EntityState(shape, entity);
  const hydration = Hydrated.get(entity);
  const unread = hydration?.unread;
  if (unread?.length) state.unread = watchUnread(entity, unread);
  state.origin = hydration?.origin;
  return state;
}

/** Adds stored items to a collection that was not loaded, or was loaded in part. */
export function addLoaded(collection: CollectionState, items: readonly EntityState[]): void {
  const order = comparator(collection.shape);
  for (const item of items) {
    // One that owns collections was tracked before its own load listeners ran.
    item.values ??= item.collections.length > 0 ? item.ownValues() : (item.stored as Stored).values;
    item.stored = { values: item.values, holder: collection };
  }
  collection.stored = [...collection.stored, ...items].sort(order);
  collection.fill(collection.loaded ? [...collection.members, ...items].sort(order) : [...collection.stored]);
}

function fillLoaded(collection: CollectionState, entities: readonly Entity[], whole: boolean): void {
  collection.fillLater = () =>
    addLoaded(
      collection,
      entities.map((entity) => trackItem(collection.shape.item, entity, whole)),
    );
  collection.whole = whole;
  collection.receive = undefined;
}

function trackItem(shape: Shape, entity: Entity, whole: boolean): EntityState {
  if (shape.collections.length > 0 || StateLink.get(entity)) return trackLoaded(shape, entity, whole);
  const state = newLoadedState(shape, entity);
  state.values = state.ownValues();
  return state;
}

/** With `loadRelationIds`, TypeORM puts keys in the field. */
function areItems({ shape }: CollectionState, value: unknown): value is Entity[] {
  return Array.isArray(value) && (value.length === 0 || isInstance(shape.item, value[0]));
}

function receive(collection: CollectionState, entities: unknown): void {
  if (!Array.isArray(entities) || !entities.every((entity: object) => Hydrated.get(entity))) {
    throw new UsageError(
      `${collection.label} is not loaded and cannot be assigned. Load it, then replace().`,
    );
  }
  fillLoaded(collection, entities as Entity[], false);
}

function initialItem(collection: CollectionState, entity: unknown): EntityState {
  const { item: shape, name } = collection.shape;
  if (!isInstance(shape, entity)) throw refusal('input', name, `must hold instances of ${shape.name}`);
  const state = track(shape, entity);
  if (state.holder || state.stored) throw refusal('one-owner', name, 'holds an item of another owner');
  state.values ??= state.ownValues();
  expose(state);
  return state;
}
