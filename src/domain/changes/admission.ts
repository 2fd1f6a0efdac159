import { refusal } from '../errors';
import { assignKey, hasNaturalKey } from '../shape/keys';
import { lazyKey, takeLazyValue } from '../shape/lazy';
import { isLeftOut, noteLeftOut } from '../shape/left-out';
import { refuseDeepNesting } from '../shape/nesting';
import type { Entity, Values } from '../shape/property-bags';
import { MAX_DEPTH, type CollectionRule, type CollectionShape } from '../shape/shape';
import { copyFields, isObject, isPlainObject } from '../shape/values';
import { isInstance, variantFor } from '../shape/variants';
import type { CollectionState } from '../state/collection-state';
import { StateLink, type EntityState } from '../state/entity-state';
import { homeOf, mayLiveIn } from '../state/home';
import { agreement } from '../state/references';
import { expose } from '../state/seal';
import { track } from '../state/tracking';
import { recordUndo } from '../state/undo-journal';
import { walk } from '../state/walk';
import { namesOwner, readInput } from './read-input';

const managedByCollection = new WeakMap<CollectionShape, ReadonlySet<string>>();

/** The properties that the collection's rules set. */
export function managedProperties(shape: CollectionShape): ReadonlySet<string> {
  let managed = managedByCollection.get(shape);
  if (!managed) {
    managed = new Set(shape.rules.flatMap((rule) => rule.manages ?? []));
    managedByCollection.set(shape, managed);
  }
  return managed;
}

/** Makes an instance or plain data ready to join a collection, or refuses it. */
export function admit(collection: CollectionState, input: unknown, path: () => string): EntityState {
  const shape = variantFor(collection.shape.item, input);
  if (isInstance(collection.shape.item, input)) return admitInstance(collection, input, path);
  if (!isPlainObject(input) && isObject(input) && StateLink.get(input)) {
    throw refusal('input', path(), `must be ${shape.name} data, not another kind of entity`);
  }
  const entity = shape.create();
  const managed = managedProperties(collection.shape);
  const values = readInput(shape, input, {
    path,
    managed,
    allowKey: hasNaturalKey(shape, entity),
    holder: collection,
  });
  return admitValues(collection, entity, values, path);
}

/** The same for values that have been read already. `entity` is a fresh instance. */
export function admitValues(
  collection: CollectionState,
  entity: Entity,
  values: Values,
  path: () => string,
): EntityState {
  // Tracked first, so that the values are its last properties, which `seal` needs to keep it compact.
  track(collection.shape.item, entity);
  return admitInstance(collection, Object.assign(entity, values), path);
}

/** The same for an item that another root has removed, and whose row is to move. */
export function admitAdopted(collection: CollectionState, input: unknown, path: () => string): EntityState {
  const { item } = collection.shape;
  const state = isInstance(item, input) ? StateLink.get(input) : undefined;
  if (!state?.values)
    throw refusal('input', path(), `must be a ${item.name} that another root has loaded and removed`);
  if (state.home && !state.stored)
    throw refusal(
      'one-owner',
      path(),
      'was deleted when its removal was saved; adopt it before that save, or add a copy',
    );
  walk(state, (member) => {
    const before = member.adoptedFrom;
    member.adoptedFrom = homeOf(member);
    recordUndo(() => (member.adoptedFrom = before));
  });
  return admitInstance(collection, state.entity, path, true);
}

function admitInstance(
  collection: CollectionState,
  entity: Entity,
  path: () => string,
  isAdoption = false,
): EntityState {
  const { item, inverse, ownerKey } = collection.shape;
  const state = track(item, entity);
  const { shape } = state;
  const { root } = collection.owner;
  if (state.isCopy)
    throw refusal('input', path(), 'is a generic copy, which would lose its items; add plain data');

  if (state === root || state === root.top) {
    throw refusal('cycle', path(), 'cannot be added to itself or to anything it owns');
  }
  const link = shape.lazyOwnerLinks.includes(inverse) ? lazyKey(inverse) : inverse;
  const named = state.values ? [] : [entity[link], ownerKey && entity[ownerKey]];
  const namesAnother = named.some((value) => value && !namesOwner(collection, value));
  const looksStored = state.stored
    ? !state.stored.holder
    : !state.values && shape.key.kind === 'increment' && state.key;
  if (state.holder || state.partOf || looksStored || namesAnother) {
    const owner = state.holder === collection ? 'this collection' : 'another owner';
    throw refusal(
      'one-owner',
      path(),
      `already belongs to ${owner}; ${isAdoption ? '' : 'add a copy, or '}remove it there first`,
    );
  }

  // An unsaved subtree may take a stored item: it is checked again when that subtree joins a root.
  const isLoose = !root.home && !root.stored && root.shape.ownerLinks.length > 0;
  const room = MAX_DEPTH - collection.owner.depth - 1;
  walk(state, (member) => {
    const [home, wanted] = [homeOf(member), homeOf(root) ?? root];
    if (home && !isLoose && (member === state && !isAdoption ? home !== wanted : !mayLiveIn(member, wanted)))
      throw refusal(
        'one-owner',
        path(),
        `was stored in another ${home.shape.name}; adopt() it, or add a copy`,
      );
    if (member.depth > room) throw refusal('max-depth', path(), `nests deeper than ${MAX_DEPTH} levels`);
  });

  if (!state.stored) state.values = completed(collection.shape, state);
  // It would otherwise show the key of the owner that it had, or none, until the save.
  if (ownerKey && state.current[ownerKey] !== collection.owner.key)
    state.write({ [ownerKey]: collection.owner.key });
  expose(state);
  return state;
}

/** A new item's values, with what the rules must see before the database has filled it in. */
function completed({ rules }: CollectionShape, { shape, current, entity }: EntityState): Values {
  refuseDeepNesting(shape, current, undefined);
  const values = copyFields(shape, current);
  const leftOut: string[] = [];
  for (const { lazy, property, name } of shape.fields)
    if (lazy && values[property] === undefined) values[property] = takeLazyValue(entity, name);
  if (shape.discriminator && shape.fieldsByProperty.has(shape.discriminator.property))
    values[shape.discriminator.property] = shape.discriminator.value;
  Object.assign(values, agreement(shape, values, undefined));
  assignKey(shape, values);
  for (const { property, optional, literalDefault } of shape.fields) {
    if (values[property] !== undefined && !isLeftOut(current, property)) continue;
    const compares = ({ spec, properties }: CollectionRule): boolean =>
      properties.includes(property) && !(spec.kind === 'one-primary' && spec.property === property);
    if (optional) {
      values[property] = null;
      leftOut.push(property);
    } else if (literalDefault !== undefined && rules.some(compares)) values[property] = literalDefault;
  }
  return leftOut.length > 0 ? Object.assign(values, noteLeftOut(leftOut)) : values;
}
