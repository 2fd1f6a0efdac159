import { FindOptionsUtils, type EntityMetadata, type QueryRunner } from 'typeorm';
import { valueAt, type Entity } from '../../domain/shape/property-bags';
import { equalValues, identityOf, isObject } from '../../domain/shape/values';
import { StateLink } from '../../domain/state/entity-state';
import {
  columnsOf,
  pathOfColumn,
  valueKeyOf,
  type Column,
  type Relation,
  type Table,
} from '../../schema/table';
import { parameterOf } from './keys';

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
  const properties = referencesToLoad(table);
  const relations = table.metadata.eagerRelations.filter((relation) =>
    properties.includes(valueKeyOf(relation)),
  );
  // The caller sends the load event, once the references are in place.
  for (const [entity, copy] of await copiesWith(runner, table.metadata, entities, relations, withDeleted))
    for (const property of properties) entity[property] = copy[property];
}

/** Loads a plain relation into entities that are in use already. That is no change to them. */
export async function loadRelation(
  runner: QueryRunner,
  metadata: EntityMetadata,
  entities: readonly Entity[],
  relation: Relation,
  withDeleted: boolean,
): Promise<void> {
  const property = valueKeyOf(relation);
  const stored = entities.filter((entity) => !StateLink.get(entity) || StateLink.get(entity)?.stored);
  const pairs = stored.length > 0 ? await copiesWith(runner, metadata, stored, [relation], withDeleted) : [];
  const related = pairs.flatMap(([, copy]) => copy[property]).filter(isObject);
  await runner.broadcaster.broadcast('Load', relation.inverseEntityMetadata, related);

  for (const [entity, copy] of pairs) {
    const [state, patch] = [StateLink.get(entity), { [property]: copy[property] }];
    // It may have been set meanwhile, or its key column may have.
    const isCurrent = relation.joinColumns.every(
      ({ isVirtual, propertyName: key }) =>
        isVirtual || entity[key] === undefined || equalValues(entity[key], copy[key]),
    );
    if (entity[property] !== undefined || !isCurrent) continue;
    if (state) state.takeAsLoaded(patch);
    else Object.assign(entity, patch);
  }
}

/** Pairs each entity with a fresh copy that has these relations, and their eager ones. */
async function copiesWith(
  runner: QueryRunner,
  metadata: EntityMetadata,
  entities: readonly Entity[],
  relations: readonly Relation[],
  withDeleted: boolean,
): Promise<[Entity, Entity][]> {
  const keys = metadata.primaryColumns;
  const valueOf = (entity: Entity, column: Column): unknown =>
    parameterOf(column, valueAt(entity, pathOfColumn(column)));
  const keyOfRow = (entity: Entity): string =>
    identityOf(keys.map((column) => identityOf(valueOf(entity, column))));
  const builder = runner.manager.createQueryBuilder<Entity>(metadata.target, 'entity').callListeners(false);
  if (withDeleted) builder.withDeleted();
  for (const { propertyName, inverseEntityMetadata } of relations) {
    builder.leftJoinAndSelect(`entity.${propertyName}`, `entity_${propertyName}`);
    FindOptionsUtils.joinEagerRelations(builder, `entity_${propertyName}`, inverseEntityMetadata);
  }
  // Set this late, it applies to the entity and not to the joins.
  builder.withDeleted();
  // For a composite key this finds too many at worst.
  keys.forEach((column, index) =>
    builder.andWhere(`entity.${column.propertyPath} = ANY(:keys${index})`, {
      [`keys${index}`]: entities.map((entity) => valueOf(entity, column)),
    }),
  );

  const byKey = new Map((await builder.getMany()).map((copy) => [keyOfRow(copy), copy]));
  return entities.flatMap((entity): [Entity, Entity][] => {
    const copy = byKey.get(keyOfRow(entity));
    return copy ? [[entity, copy]] : [];
  });
}
