import { randomUUID } from 'node:crypto';
import { NotLoadedError, UsageError } from '../../domain/errors';
import type { RowChange } from '../../domain/pending/unsaved-rows';
import type { Entity, Values } from '../../domain/shape/property-bags';
import { equalValues, isObject } from '../../domain/shape/values';
import { StateLink } from '../../domain/state/entity-state';
import { type Column, foreignKeyPath, propertyOf, type Table } from '../../schema/table';
import type { Generated } from './generated-values';
import type { NewRows } from './new-rows';

/** The columns that an update of the row has to set. */
export function changedColumns(table: Table, row: RowChange): Column[] {
  const moved = row.holder !== row.state.stored?.holder;
  if (!moved && row.changed.length === 0) return [];
  return table.metadata.columns.filter((column) => {
    if (table.owners.some((link) => link.column === column)) return moved;
    if (!column.isUpdate || column.isPrimary || column.isVersion || column.asExpression) return false;
    const properties = [propertyOf(column), column.relationMetadata?.propertyName];
    if (!row.changed.some(({ property }) => properties.includes(property))) return false;
    if (!column.embeddedMetadata) return true;
    const [before, now] = [row.state.stored?.values ?? {}, row.values].map((values) =>
      embeddedValue(column, values),
    );
    // An embedded object is replaced whole, so a column that the new one lacks is cleared.
    return now === undefined
      ? column.isNullable && before !== undefined && before !== null
      : !equalValues(before, now);
  });
}

export type ValueReader = (row: RowChange) => unknown;

/** Reads a column's value as the driver wants it. `undefined` leaves it to the database. */
export function valueReader(
  table: Table,
  column: Column,
  generated: Generated,
  newRows: NewRows,
): ValueReader {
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
      if (newRows.isWaiting(row, relation)) return null;
      if (!byRelation && !column.isVirtual) return prepare(row.values[propertyName]);
      if (!byRelation) {
        const { foreignKeys } = row.state;
        if (foreignKeys !== 'not loaded') return prepare(foreignKeys?.[foreignKeyPath(column)]);
        throw new NotLoadedError(
          `This ${table.shape.name} is a clone of one that was loaded without "${relation.propertyName}". ` +
            `Load the original through aggregates(), or with that relation.`,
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
  if (embeddedMetadata) return ({ values }) => prepare(embeddedValue(column, values));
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

/** Null where any of the objects around the column is. */
function embeddedValue({ embeddedMetadata, propertyName }: Column, values: Values): unknown {
  const path = [...(embeddedMetadata?.parentPropertyNames ?? []), propertyName];
  return path.reduce<unknown>((value, property) => (isObject(value) ? value[property] : value), values);
}

function keyOfRelated(related: Entity, column: Column, generated: Generated): unknown {
  const state = StateLink.get(related);
  return state && column.isPrimary ? generated.keyOf(state) : column.getEntityValue(related);
}
