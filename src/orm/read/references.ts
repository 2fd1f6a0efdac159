import { FindOptionsUtils, type QueryRunner } from 'typeorm';
import type { Entity } from '../../domain/shape/property-bags';
import { identityOf } from '../../domain/shape/values';
import { columnsOf, type Table, valueKeyOf } from '../../schema/table';
import { keyIn } from './keys';

const known = new WeakMap<Table, readonly string[]>();

/** The eager relations to other aggregates, and the `@RelationId` fields. */
export function referencesToLoad(table: Table): readonly string[] {
  let properties = known.get(table);
  if (!properties) {
    const { shape, metadata } = table;
    const owned = [
      ...shape.collections.map(({ name }) => name),
      ...shape.parts.map(({ property }) => property),
      ...shape.ownerLinks,
    ];
    const relations = metadata.eagerRelations
      .filter(({ propertyName }) => !owned.includes(propertyName))
      .map(valueKeyOf);
    // A relation id that is also a column has been read as one.
    const ids = metadata.relationIds
      .map(({ propertyName }) => propertyName)
      .filter((property) => columnsOf(table, property).length === 0);
    properties = [...relations, ...ids].filter((property) => shape.fieldsByProperty.has(property));
    known.set(table, properties);
  }
  return properties;
}

/** They are no part of the aggregate or its snapshot, so TypeORM loads them: one find per table. */
export async function loadReferences(
  runner: QueryRunner,
  table: Table,
  entities: readonly Entity[],
  withDeleted: boolean,
): Promise<void> {
  const { metadata, keys } = table;
  const keyOfRow = (entity: Entity): string => identityOf(keyIn(table, entity).map(identityOf));
  // The caller sends the load event, once the references are in place.
  const builder = runner.manager.createQueryBuilder<Entity>(metadata.target, 'entity').callListeners(false);
  if (withDeleted) builder.withDeleted();
  for (const relation of metadata.eagerRelations) {
    const { propertyName, inverseEntityMetadata } = relation;
    if (!referencesToLoad(table).includes(valueKeyOf(relation))) continue;
    builder.leftJoinAndSelect(`entity.${propertyName}`, `entity_${propertyName}`);
    FindOptionsUtils.joinEagerRelations(builder, `entity_${propertyName}`, inverseEntityMetadata);
  }
  // Set this late, it applies to the entity and not to the joins.
  builder.withDeleted();
  // For a composite key this finds too many at worst.
  keys.forEach((column, index) =>
    builder.andWhere(`entity.${column.propertyPath} = ANY(:keys${index})`, {
      [`keys${index}`]: entities.map((entity) => keyIn(table, entity)[index]),
    }),
  );
  const byKey = new Map((await builder.getMany()).map((copy) => [keyOfRow(copy), copy]));
  for (const entity of entities) {
    const copy = byKey.get(keyOfRow(entity));
    if (copy) for (const reference of referencesToLoad(table)) entity[reference] = copy[reference];
  }
}
