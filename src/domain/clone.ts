import type { EntityState } from './entity-state';
import { assignKey, hasNaturalKey } from './input';
import { partsOf, track } from './tracking';
import { copyField } from './values';

/** An unsaved deep copy with new keys. References to other aggregates still point at those. */
export function cloneState(source: EntityState): EntityState {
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
  for (const part of partsOf(source)) {
    if (part.partOf) entity[part.partOf.part.property] = cloneState(part).entity;
  }

  const copy = track(shape, entity);
  copy.foreignKeys = source.foreignKeys;
  partsOf(copy);
  source.collections.forEach((collection, index) => {
    const items = collection.members.map(cloneState);
    for (const item of items) item.values = item.snapshot();
    copy.collections[index].fill(items);
  });
  return copy;
}
