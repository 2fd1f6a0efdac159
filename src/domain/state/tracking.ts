import { refusal, UsageError } from '../errors';
import { withImprints } from '../shape/imprints';
import type { Entity } from '../shape/property-bags';
import type { CollectionShape, Shape } from '../shape/shape';
import { isPresent } from '../shape/values';
import { isInstance, variantOf } from '../shape/variants';
import type { CollectionState } from './collection-state';
import { EntityState, StateLink, type Stored } from './entity-state';
import { Hydrated } from './hydration';
import { comparator } from './item-order';
import { admitLink, isLinkable, linkTo } from './links';
import { showCollection } from './public-name';
import { expose, guardCollectionFields } from './seal';
import { watchUnread } from './unread-columns';

/** How the entities in a collection's field become its members. */
interface MemberKind {
  /** With `loadRelationIds`, TypeORM puts keys in the field. */
  isEntity(shape: CollectionShape, value: unknown): boolean;
  /** Whether TypeORM has loaded this list, and nobody has assigned it. */
  isLoaded(entities: readonly object[]): boolean;
  loaded(shape: CollectionShape, entity: Entity, whole: boolean): EntityState;
  /** For what a constructor has put there. */
  initial(collection: CollectionState, entity: unknown): EntityState;
}

const ITEMS: MemberKind = {
  isEntity: ({ item }, value) => isInstance(item, value),
  isLoaded: (entities) => entities.every((entity) => Hydrated.get(entity)),
  loaded: ({ item }, entity, whole) => trackItem(item, entity, whole),
  initial: initialItem,
};

const LINKS: MemberKind = {
  isEntity: isLinkable,
  isLoaded: (entities) => Hydrated.get(entities) !== undefined,
  loaded: linkTo,
  initial: (collection, entity) => admitLink(collection, entity, () => collection.shape.name),
};

function kindOf({ shape }: CollectionState): MemberKind {
  return shape.isLinks ? LINKS : ITEMS;
}

/** Drops what a constructor put in the owned fields, which would pass for loaded data. */
export function clearOwned(shape: Shape, entity: Entity): void {
  if (StateLink.get(entity)) {
    StateLink.set(entity, undefined);
    for (const { property, name } of shape.collections)
      for (const key of [property, name]) Reflect.deleteProperty(entity, key);
  }
  for (const { property } of shape.collections) if (entity[property]) entity[property] = undefined;
  for (const { property } of shape.parts) if (entity[property]) entity[property] = undefined;
}

/** The entity's state, which is made on first use. */
export function track(declared: Shape, entity: Entity): EntityState {
  const known = StateLink.get(entity);
  if (known) return known;
  const shape = variantOf(declared, entity) ?? declared;
  if (Hydrated.get(entity)) {
    // Loaded with listeners off, so it may have changed since. Only the key and version count as known.
    const state = trackLoaded(shape, entity, false);
    state.stored = {
      values: {
        ...Object.fromEntries(
          shape.fields.flatMap(({ primary, property }) => (primary ? [[property, entity[property]]] : [])),
        ),
        [shape.version]: entity[shape.version],
      },
      holder: undefined,
    };
    return state;
  }

  const state = new EntityState(shape, entity);
  for (const collection of state.collections) {
    const { name, property, isShown } = collection.shape;
    // Only a copy that was made property by property has the public name before it has a state.
    if (isShown && name !== property && Object.hasOwn(entity, name)) state.isCopy = true;
    else
      collection.fill(
        ((entity[property] ?? []) as readonly unknown[]).map((item) =>
          kindOf(collection).initial(collection, item),
        ),
      );
  }
  guardCollectionFields(state);
  return state;
}

/** Takes an entity, and what its fields hold, as stored. */
export function trackLoaded(declared: Shape, entity: Entity, whole: boolean): EntityState {
  const known = StateLink.get(entity);
  if (known) return known;
  const shape = variantOf(declared, entity) ?? declared;
  const state = newLoadedState(shape, entity);
  state.stored = { values: withImprints(shape, state.ownValues()), holder: undefined };
  for (const collection of state.collections) {
    const entities = entity[collection.shape.property];
    if (areItems(collection, entities)) fillLoaded(collection, entities, whole);
    // TypeORM's `query` load strategy assigns relations after the load event.
    else if (!whole) collection.receive = (late) => receive(collection, late);
    if (collection.shape.isLarge && !collection.loaded) collection.widen([]);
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

/** Makes an entity what a fresh load of its row is. The items move over from that copy. */
export function takeOver(entity: Entity, copy: EntityState): void {
  const { shape } = copy;
  clearOwned(shape, entity);
  const owned = shape.collections.flatMap(({ name, property }) => [name, property]);
  for (const { property } of shape.fields) if (entity[property] !== undefined) entity[property] = undefined;
  for (const name of Object.keys(copy.entity)) if (!owned.includes(name)) entity[name] = copy.entity[name];
  Hydrated.set(entity, Hydrated.get(copy.entity));

  trackLoaded(shape, entity, false).collections.forEach((collection, index) => {
    const source = copy.collections[index];
    if (!source.loaded) return;
    addLoaded(collection, source.stored);
    collection.whole = source.whole;
    showCollection(collection);
  });
}

/** Adds stored items to a collection that was not loaded, or was loaded in part. */
export function addLoaded(collection: CollectionState, items: readonly EntityState[]): void {
  const order = comparator(collection.shape);
  for (const item of items) takeAsStored(collection, item);
  const members = collection.loaded ? sorted(collection.members.concat(items), order) : undefined;
  collection.stored = sorted(collection.stored.concat(items), order);
  collection.fill(members ?? collection.stored.slice());
}

/** Rows mostly come in order, and a sort costs a copy even then. */
function sorted(items: EntityState[], order: (a: EntityState, b: EntityState) => number): EntityState[] {
  for (let index = 1; index < items.length; index++)
    if (order(items[index - 1], items[index]) > 0) return items.sort(order);
  return items;
}

export function takeAsStored(collection: CollectionState, item: EntityState): void {
  // One that owns collections was tracked before its own load listeners ran.
  item.values ??= item.collections.length > 0 ? item.ownValues() : (item.stored as Stored).values;
  item.stored = { values: item.values, holder: collection };
}

function fillLoaded(collection: CollectionState, entities: readonly Entity[], whole: boolean): void {
  const { item } = collection.shape;
  // TypeORM's `withDeleted` joins soft-deleted rows too.
  const isLive = (entity: Entity): boolean =>
    item.deletedAt === undefined || !isPresent(entity[item.deletedAt]);
  collection.fillLater = () =>
    addLoaded(
      collection,
      entities.filter(isLive).map((entity) => kindOf(collection).loaded(collection.shape, entity, whole)),
    );
  if (!whole) collection.found = entities;
  collection.whole = whole;
  collection.receive = undefined;
}

function trackItem(declared: Shape, entity: Entity, whole: boolean): EntityState {
  const shape = variantOf(declared, entity) ?? declared;
  if (shape.collections.length > 0 || StateLink.get(entity)) return trackLoaded(shape, entity, whole);
  const state = newLoadedState(shape, entity);
  state.values = state.ownValues();
  return state;
}

function areItems(collection: CollectionState, value: unknown): value is Entity[] {
  return (
    Array.isArray(value) && (value.length === 0 || kindOf(collection).isEntity(collection.shape, value[0]))
  );
}

function receive(collection: CollectionState, entities: unknown): void {
  const isInUse = collection.isWindow && collection.members.length + collection.stored.length > 0;
  if (isInUse || !Array.isArray(entities) || !kindOf(collection).isLoaded(entities as object[])) {
    throw new UsageError(
      `${collection.label} is not loaded and cannot be assigned. Load it, then replace().`,
    );
  }
  fillLoaded(collection, entities as Entity[], false);
  showCollection(collection);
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
