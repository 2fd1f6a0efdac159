import { refusal, UsageError } from '../errors';
import type { Entity } from '../shape/property-bags';
import type { PartShape, Shape } from '../shape/shape';
import { copyFields, isObject } from '../shape/values';
import type { CollectionState } from './collection-state';
import { EntityState, StateLink } from './entity-state';
import { comparator } from './item-order';
import { join, pathOf } from './path';
import { expose, guardCollectionFields } from './seal';

/** Entities that TypeORM made from rows. Without this mark, one that has no state yet would look new. */
const hydrated = new WeakSet<object>();

export function markHydrated(entity: object): void {
  hydrated.add(entity);
}

export function isHydrated(entity: object): boolean {
  return hydrated.has(entity);
}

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
  if (hydrated.has(entity)) {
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
  const state = new EntityState(shape, entity);
  state.stored = { values: copyFields(shape, entity), holder: undefined };
  for (const collection of state.collections) {
    const entities = entity[collection.shape.property];
    if (Array.isArray(entities)) fillLoaded(collection, entities as Entity[], whole);
    // TypeORM's `query` load strategy assigns relations after the load event.
    else if (!whole) collection.receive = (late) => receive(collection, late);
  }
  guardCollectionFields(state);
  for (const part of shape.parts) {
    const owned = entity[part.property];
    if (isObject(owned)) trackLoaded(part.shape, owned, whole).partOf = { owner: state, part };
  }
  return state;
}

/** Adds stored items to a collection that was not loaded, or was loaded in part. */
export function addLoaded(collection: CollectionState, items: readonly EntityState[]): void {
  const order = comparator(collection.shape);
  for (const item of items) {
    item.values = (item.stored as NonNullable<typeof item.stored>).values;
    item.stored = { values: item.values, holder: collection };
  }
  collection.stored = [...collection.stored, ...items].sort(order);
  collection.fill(collection.loaded ? [...collection.members, ...items].sort(order) : [...collection.stored]);
}

/** The roots that this one owns through `@OwnsOne`, where they are present. */
export function partsOf(owner: EntityState): EntityState[] {
  const parts: EntityState[] = [];
  for (const part of owner.shape.parts) {
    const entity = owner.current[part.property];
    if (entity !== undefined && entity !== null) parts.push(linkPart(owner, part, entity));
  }
  return parts;
}

function linkPart(owner: EntityState, part: PartShape, entity: unknown): EntityState {
  const path = (): string => join(pathOf(owner), part.name);
  if (!isInstance(part.shape, entity)) {
    throw refusal('input', path(), `must be an instance of ${part.shape.name}`);
  }
  const state = track(part.shape, entity);
  const link = state.partOf;
  if (link?.owner === owner && link.part === part) return state;
  if (link && link.owner.current[link.part.property] === entity) {
    throw refusal('one-owner', path(), `already belongs to ${link.owner.label}; use a clone()`);
  }
  state.partOf = { owner, part };
  return state;
}

function fillLoaded(collection: CollectionState, entities: readonly Entity[], whole: boolean): void {
  const items = entities.map((entity) => trackLoaded(collection.shape.item, entity, whole));
  addLoaded(collection, items);
  collection.whole = whole;
}

function receive(collection: CollectionState, entities: unknown): void {
  if (!Array.isArray(entities) || !entities.every((entity: object) => hydrated.has(entity))) {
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
  state.values = state.snapshot();
  expose(state);
  return state;
}
