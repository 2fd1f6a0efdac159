import { randomUUID } from 'node:crypto';
import type { EntityState } from '../../domain/entity-state';
import { UsageError } from '../../domain/errors';
import type { RowChange } from '../../domain/pending-changes';
import type { Entity } from '../../domain/shape';
import { StateLink } from '../../domain/state-link';
import { copyValue, isObject } from '../../domain/values';
import { type Column, propertyOf, type Table } from '../../schema/table';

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

/** The entities that a row's foreign keys point at. */
export function referencesOf(table: Table, { holder, values }: RowChange): EntityState[] {
  const references = holder ? [holder.owner] : [];
  for (const { propertyName } of table.metadata.relationsWithJoinColumns) {
    const related = values[propertyName];
    const state = isObject(related) ? StateLink.get(related) : undefined;
    if (state) references.push(state);
  }
  return references;
}

/** The columns that an update of the row has to set. */
export function changedColumns(table: Table, row: RowChange): Column[] {
  const moved = row.holder !== row.state.stored?.holder;
  if (!moved && row.changed.length === 0) return [];
  return table.metadata.columns.filter((column) => {
    if (table.owners.some((link) => link.column === column)) return moved;
    if (!column.isUpdate || column.isPrimary || column.isVersion || column.asExpression) return false;
    const properties = [propertyOf(column), column.relationMetadata?.propertyName];
    if (!row.changed.some(({ property }) => properties.includes(property))) return false;
    return (
      !column.embeddedMetadata ||
      row.values[properties[0] as string] === null ||
      column.getEntityValue(row.values) !== undefined
    );
  });
}

export type ValueReader = (row: RowChange) => unknown;

/** Reads a column's value as the driver wants it. `undefined` leaves it to the database. */
export function valueReader(table: Table, column: Column, generated: Generated): ValueReader {
  const { driver } = table.metadata.dataSource;
  const prepare = (value: unknown, as = column): unknown => driver.preparePersistentValue(value, as);
  const { propertyName, embeddedMetadata, relationMetadata: relation, referencedColumn } = column;

  const link = table.owners.find((owner) => owner.column === column);
  if (link) {
    return (row) => {
      const key = row.holder?.shape === link.shape ? generated.keyOf(row.holder.owner) : null;
      if (!column.isVirtual) generated.put(row, column, key);
      return prepare(key, link.owner.key);
    };
  }
  if (column.isVersion) return (row) => (generated.put(row, column, 1), 1);
  if (column.isGenerated && column.generationStrategy !== 'uuid') {
    return column.isPrimary ? () => undefined : ({ values }) => prepare(values[propertyName]);
  }
  if (relation && referencedColumn) {
    return (row) => {
      const related = row.values[relation.propertyName];
      // With both a relation and a column for its key, the one that was changed counts.
      const byRelation = row.state.stored
        ? row.changed.some(({ property }) => property === relation.propertyName)
        : isObject(related) || (column.isVirtual && related !== undefined);
      if (!byRelation) {
        return prepare(
          column.isVirtual ? row.state.foreignKeys?.[column.databaseName] : row.values[propertyName],
        );
      }
      const key = isObject(related) ? keyOfRelated(related, referencedColumn, generated) : related;
      if (key === undefined) {
        throw new UsageError(
          `${table.shape.name}.${relation.propertyName} refers to an entity that is not saved. Save that first.`,
        );
      }
      if (!column.isVirtual) generated.put(row, column, key);
      return prepare(key, referencedColumn);
    };
  }
  if (embeddedMetadata) {
    const outer = propertyOf(column);
    return ({ values }) => prepare(values[outer] === null ? null : column.getEntityValue(values));
  }
  if (column.generationStrategy === 'uuid' || (column.isPrimary && table.shape.key.kind === 'uuid')) {
    return (row) => {
      const given = row.values[propertyName];
      if (given !== undefined && given !== null) return prepare(given);
      const uuid = randomUUID();
      generated.put(row, column, uuid);
      return uuid;
    };
  }
  return ({ values }) => prepare(values[propertyName]);
}

function keyOfRelated(related: Entity, column: Column, generated: Generated): unknown {
  const state = StateLink.get(related);
  return state && column.isPrimary ? generated.keyOf(state) : column.getEntityValue(related);
}
