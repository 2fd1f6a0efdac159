import { assignKey, hasNaturalKey } from '../changes/read-input';
import type { Entity } from '../shape/property-bags';
import type { Field, Reference } from '../shape/shape';
import { copyField, identityOf, isObject } from '../shape/values';
import type { EntityState } from '../state/entity-state';
import { isHydrated, partsOf, track } from '../state/tracking';

/** Each copy, by its original. */
type Copies = Map<EntityState, EntityState>;

/** An unsaved deep copy with new keys. References within the aggregate lead to the copies; others stay. */
export function cloneState(root: EntityState): EntityState {
  const copies: Copies = new Map();
  const clone = copyOf(root, copies);
  const twins = new Map<unknown, Entity>();
  for (const [{ entity, shape, key }, copy] of copies) {
    twins.set(entity, copy.entity);
    if (key !== undefined) twins.set(`${shape.name} ${identityOf(key)}`, copy.entity);
  }

  for (const [source, copy] of copies) {
    for (const field of source.shape.fields) {
      if (field.reference) redirect(source, copy.entity, field, field.reference, twins);
    }
  }
  for (const copy of copies.values()) if (copy.holder) copy.values = copy.snapshot();
  partsOf(clone);
  return clone;
}

function copyOf(source: EntityState, copies: Copies): EntityState {
  const { shape } = source;
  const entity = shape.create();
  const keepKey = hasNaturalKey(shape, entity);
  for (const field of shape.fields) {
    const { property } = field;
    if (property === shape.key.property ? keepKey : !field.generated) {
      entity[property] = copyField(field, source.current[property]);
    }
  }
  assignKey(shape, entity);

  const copy = track(shape, entity);
  copies.set(source, copy);
  copy.foreignKeys = source.foreignKeys ?? (isHydrated(source.entity) ? 'not loaded' : undefined);
  for (const part of partsOf(source)) copyOf(part, copies);
  source.collections.forEach(({ members }, index) => {
    copy.collections[index].fill(members.map((member) => copyOf(member, copies)));
  });
  return copy;
}

function redirect(
  { current, stored, foreignKeys }: EntityState,
  copy: Entity,
  { property }: Field,
  { target, targetKey, keyProperty }: Reference,
  twins: ReadonlyMap<unknown, Entity>,
): void {
  let related = current[property];
  const hidden =
    related === undefined && isObject(foreignKeys) ? foreignKeys[`${property}.${targetKey}`] : undefined;
  const key = keyProperty ? current[keyProperty] : hidden;
  // A relation that was left as it was is out of date once its column names another row.
  const isOutdated = isObject(related) && related === stored?.values[property] && related[targetKey] !== key;
  if (keyProperty && isOutdated) related = copy[property] = undefined;

  const twin = twins.get(isObject(related) ? related : `${target.name} ${identityOf(key)}`);
  if (!twin) return;
  copy[property] = twin;
  if (keyProperty) copy[keyProperty] = twin[targetKey];
}
