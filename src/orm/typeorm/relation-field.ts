import type { EntityMetadata } from 'typeorm';
import type { Entity } from '../../domain/shape/property-bags';
import type { Relation } from '../../schema/table';

/** Makes TypeORM keep a relation in another property than the one that it is named after, and know it by both. */
export function keepRelationIn(metadata: EntityMetadata, relation: Relation, property: string): void {
  relation.getEntityValue = (entity: Entity | null | undefined): unknown => entity?.[property];
  relation.setEntityValue = (entity, value): void => void (entity[property] = value as unknown);

  const find = metadata.findRelationWithPropertyPath.bind(metadata);
  metadata.findRelationWithPropertyPath = (path) => find(path) ?? (path === property ? relation : undefined);
  metadata.hasRelationWithPropertyPath = (path) => metadata.findRelationWithPropertyPath(path) !== undefined;
}

/** Runs synchronous work for which TypeORM joins only the eager relations that `keep` picks. */
export function withEagerRelations<T>(
  metadatas: readonly EntityMetadata[],
  keep: (relation: Relation) => boolean,
  work: () => T,
): T {
  const before = metadatas.map(({ eagerRelations }) => eagerRelations);
  for (const metadata of metadatas) metadata.eagerRelations = metadata.eagerRelations.filter(keep);
  try {
    return work();
  } finally {
    metadatas.forEach((metadata, index) => (metadata.eagerRelations = before[index]));
  }
}
