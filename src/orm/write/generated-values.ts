import type { RowChange } from '../../domain/pending/unsaved-rows';
import type { Entity } from '../../domain/shape/property-bags';
import { copyValue } from '../../domain/shape/values';
import type { EntityState } from '../../domain/state/entity-state';
import { type Column, propertyOf } from '../../schema/table';

/** The values that the database or the writer gave each row, by property. */
export class Generated extends Map<EntityState, Entity> {
  put({ state, values }: RowChange, column: Column, value: unknown): void {
    let patch = this.get(state);
    if (!patch) this.set(state, (patch = {}));
    if (!column.embeddedMetadata) patch[column.propertyName] = value;
    else {
      patch[propertyOf(column)] ??= copyValue(values[propertyOf(column)]);
      column.setEntityValue(patch, value);
    }
  }

  keyOf(state: EntityState): unknown {
    return this.get(state)?.[state.shape.key.property] ?? state.key;
  }
}
