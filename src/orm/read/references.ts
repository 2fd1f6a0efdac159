import { FindOptionsUtils, type QueryRunner } from 'typeorm';
import { keyText } from '../../domain/shape/keys';
import type { Entity } from '../../domain/shape/property-bags';
import type { Table } from '../../schema/table';

const known = new WeakMap<Table, readonly string[]>();

/** The eager relations to other aggregates, and the `@RelationId` fields. */
export function referencesToLoad(table: Table): readonly string[] {
  let properties = known.get(table);
  if (!properties) {
    const { shape, metadata } = table;
    const owned = [...shape.collections, ...shape.parts].map(({ property }) => property);
    properties = [...metadata.eagerRelations, ...metadata.relationIds]
      .map(({ propertyName }) => propertyName)
      .filter((property) => !owned.includes(property));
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
  const { shape, metadata, key } = table;
  const { property } = shape.key;
  const keys = entities.map((entity) => key.getEntityValue(entity, true) as unknown);
  // The caller sends the load event, once the references are in place.
  const builder = runner.manager.createQueryBuilder<Entity>(metadata.target, 'entity').callListeners(false);
  if (withDeleted) builder.withDeleted();
  for (const { propertyName, inverseEntityMetadata } of metadata.eagerRelations) {
    if (!referencesToLoad(table).includes(propertyName)) continue;
    builder.leftJoinAndSelect(`entity.${propertyName}`, `entity_${propertyName}`);
    FindOptionsUtils.joinEagerRelations(builder, `entity_${propertyName}`, inverseEntityMetadata);
  }
  // Set this late, it applies to the entity and not to the joins.
  const copies = await builder.withDeleted().where(`entity.${property} = ANY(:keys)`, { keys }).getMany();
  const byKey = new Map(copies.map((copy) => [keyText(shape, copy[property]), copy]));
  for (const entity of entities) {
    const copy = byKey.get(keyText(shape, entity[property]));
    if (copy) for (const reference of referencesToLoad(table)) entity[reference] = copy[reference];
  }
}
